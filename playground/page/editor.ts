// The source editor, with its marks for problems and for the rules that fired.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { Compartment, StateEffect, StateField, Transaction } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers } from "@codemirror/view";
import type { Problem, Range } from "./protocol.ts";

const firedMark = Decoration.mark({ class: "fired" });
const setFired = StateEffect.define<Range[]>();

const firedRules = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, transaction) {
    const ranges = transaction.effects.find((effect) => effect.is(setFired))?.value;
    if (!ranges) return transaction.docChanged ? Decoration.none : marks;
    return Decoration.set(
      ranges.filter(({ from, to }) => from < to).map(({ from, to }) => firedMark.range(from, to)),
      true,
    );
  },
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  private readonly view: EditorView;
  private readonly wrapping = new Compartment();

  /** `onEdit` is called for the user's own changes. */
  constructor(parent: HTMLElement, onEdit: () => void) {
    const isEdit = (transaction: Transaction) => transaction.docChanged && !transaction.annotation(Transaction.remote);
    this.view = new EditorView({
      parent,
      extensions: [
        lineNumbers(),
        history(),
        firedRules,
        this.wrapping.of([]),
        // Ctrl+Enter runs the program, and a dropped file is opened by the page.
        keymap.of([{ key: "Mod-Enter", run: () => true }, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
        EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
        EditorView.contentAttributes.of({ "aria-label": "Program" }),
        EditorView.updateListener.of((update) => update.transactions.some(isEdit) && onEdit()),
      ],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(text: string) {
    const changes = { from: 0, to: this.view.state.doc.length, insert: text };
    const addToHistory = Transaction.addToHistory.of(changes.to > 0);
    this.view.dispatch({ changes, selection: { anchor: 0 }, annotations: [Transaction.remote.of(true), addToHistory] });
    this.view.scrollDOM.scrollTo(0, 0);
  }

  wrapLines(isWanted: boolean): void {
    this.view.dispatch({ effects: this.wrapping.reconfigure(isWanted ? EditorView.lineWrapping : []) });
  }

  markProblems(problems: Problem[]): void {
    const diagnostics = problems.map(({ range, isError, message }) => {
      return { ...range, message, severity: isError ? ("error" as const) : ("warning" as const) };
    });
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  markRules(ranges: Range[]): void {
    this.view.dispatch({ effects: setFired.of(ranges) });
  }

  /** Scrolls the editor, and not the page, until the line of `offset` is in sight. */
  reveal(offset: number): void {
    const [{ top, bottom }, scroller] = [this.view.lineBlockAt(offset), this.view.scrollDOM];
    if (top < scroller.scrollTop || bottom > scroller.scrollTop + scroller.clientHeight) {
      scroller.scrollTop = top - scroller.clientHeight / 2;
    }
  }

  /** `LINE:COLUMN`, as the command line counts them. */
  placeOf(offset: number): string {
    const line = this.view.state.doc.lineAt(offset);
    return `${line.number}:${[...line.text.slice(0, offset - line.from)].length + 1}`;
  }

  select({ from, to }: Range): void {
    const inText = (offset: number) => Math.min(offset, this.view.state.doc.length);
    this.view.dispatch({ selection: { anchor: inText(from), head: inText(to) }, scrollIntoView: true });
    this.view.focus();
  }
}
