// The pane in which a document is edited: its text, language, input and options, and the tab for its IR.

import { byId, make, setText } from "./dom.ts";
import { Editor } from "./editor.ts";
import type { Document, Language, Loaded } from "./protocol.ts";

/** Programs in these languages are drawn on a grid, which wrapped lines would spoil. */
const GRID_LANGUAGES = ["didigm", "osu"];

export class SourcePane {
  readonly editor: Editor;
  /** Called when the user has changed the document. */
  onEdit = () => {};
  /** Called when the IR comes into sight. */
  onShowIr = () => {};
  private readonly name = byId("name", HTMLElement);
  private readonly language = byId("language", HTMLSelectElement);
  private readonly input = byId("input", HTMLTextAreaElement);
  private readonly options = byId("options", HTMLInputElement);
  private readonly ir = byId("ir", HTMLElement);
  private readonly tabs = [byId("program-tab", HTMLButtonElement), byId("ir-tab", HTMLButtonElement)] as const;

  constructor(private readonly languages: Language[]) {
    this.editor = new Editor(byId("editor", HTMLElement), () => this.onEdit());
    this.language.append(...languages.map(([name]) => new Option(name)));
    this.language.addEventListener("input", () => this.changeExtension());
    for (const field of [this.language, this.input, this.options]) field.addEventListener("input", () => this.onEdit());
    for (const tab of this.tabs) {
      tab.addEventListener("click", () => this.choose(tab));
      tab.addEventListener("keydown", ({ key }) => {
        if (key === "ArrowLeft" || key === "ArrowRight") this.choose(this.tabs[this.showsIr ? 0 : 1]);
      });
    }
  }

  get document(): Document {
    const [name, source] = [this.name.textContent ?? "", this.editor.text];
    return {
      name,
      language: this.language.value,
      source,
      input: this.input.value || null,
      options: this.options.value,
    };
  }

  set document({ name, language, source, input, options }: Document) {
    this.name.textContent = name;
    this.language.value = language;
    // The module drops a byte-order mark, and its offsets must be the editor's.
    this.editor.text = source.replace(/^\ufeff/, "");
    this.input.value = input ?? "";
    this.options.value = options;
  }

  get showsIr(): boolean {
    return !this.ir.hidden;
  }

  showIr(text: string): void {
    setText(this.ir, text);
  }

  showLoaded({ problems, input, readsStdin }: Loaded): void {
    this.editor.wrapLines(!GRID_LANGUAGES.includes(this.language.value));
    this.editor.markProblems(problems);
    this.editor.markRules([]);
    const items = problems.map(({ isError, message, rendered, range }) => {
      const severity = isError ? "error" : "warning";
      const button = make(
        "button",
        severity,
        make("b", "", `${this.editor.placeOf(range.from)} ${severity}: `),
        message,
      );
      button.title = rendered;
      button.addEventListener("click", () => {
        this.choose(this.tabs[0]);
        this.editor.select(range);
      });
      return make("li", "", button);
    });
    byId("problems", HTMLElement).replaceChildren(...items);
    // What a program reads is not known until it parses.
    if (problems.some((problem) => problem.isError)) return;
    byId("input-label", HTMLElement).textContent = readsStdin ? "Standard input" : "Input";
    this.input.placeholder = readsStdin ? "" : (input ?? "this language takes none");
    this.input.disabled = input === null && this.input.value === "";
  }

  private changeExtension(): void {
    const [, [extension] = []] = this.languages[this.language.selectedIndex] ?? [];
    this.name.textContent = `${this.name.textContent?.replace(/\.[^.]*$/, "")}.${extension}`;
  }

  private choose(chosen: HTMLButtonElement): void {
    for (const tab of this.tabs) {
      tab.ariaSelected = String(tab === chosen);
      tab.tabIndex = tab === chosen ? 0 : -1;
      byId(tab.getAttribute("aria-controls") ?? "", HTMLElement).hidden = tab !== chosen;
    }
    chosen.focus();
    if (this.showsIr) this.onShowIr();
  }
}
