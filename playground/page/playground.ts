// The life of a document on the page: it is opened or edited, kept, loaded into a new worker, and run.

import { byId, setText, toast } from "./dom.ts";
import { Interpreter, type WorkerCode } from "./interpreter.ts";
import { Player } from "./player.ts";
import type { Document, Language } from "./protocol.ts";
import { RunPane } from "./run-pane.ts";
import { SourcePane } from "./source-pane.ts";
import { Stage } from "./stage.ts";
import { remember } from "./storage.ts";

/** How long after the last key an edited program is loaded. */
const TYPING_MILLISECONDS = 300;

export class Playground {
  readonly source: SourcePane;
  readonly stage = new Stage(byId("canvas", HTMLCanvasElement));
  private readonly runPane: RunPane;
  private readonly speed = byId("speed", HTMLSelectElement);
  private interpreter: Interpreter | null = null;
  private player: Player | null = null;
  /** Whether a program runs once it is loaded. Pausing turns this off. */
  private runsAtOnce = true;
  private typingTimer: number | undefined;
  private hasWarnedOfStorage = false;

  constructor(
    private readonly code: WorkerCode,
    languages: Language[],
  ) {
    this.source = new SourcePane(languages);
    this.runPane = new RunPane(this.stage, this.source.editor);
    this.source.onEdit = () => this.edit();
    this.source.onShowIr = () => this.showIr();
    this.stage.onChange = () => this.player?.wake();
  }

  open(document: Document): void {
    this.source.document = document;
    this.runsAtOnce = true;
    this.keep(false);
    this.load();
  }

  toggle(): void {
    // Just after an edit there is no player yet, and the next one is to run.
    this.runsAtOnce = this.player?.toggle() ?? true;
  }

  move(steps: number): void {
    this.runsAtOnce = false;
    this.player?.move(steps);
  }

  reset(): void {
    this.runsAtOnce = false;
    this.load();
  }

  private edit(): void {
    this.stop();
    this.keep(true);
    this.typingTimer = window.setTimeout(() => this.load(), TYPING_MILLISECONDS);
  }

  private keep(isEdited: boolean): void {
    const { document } = this.source;
    // A link in the address bar would now bring back another program.
    if (location.hash) history.replaceState(null, "", location.pathname + location.search);
    const isKept = remember("shown", document) && (!isEdited || remember("edited", document));
    if (!isKept && !this.hasWarnedOfStorage) toast("The browser will not keep this text. Save it before you leave.");
    this.hasWarnedOfStorage = !isKept;
  }

  private stop(): void {
    clearTimeout(this.typingTimer);
    this.interpreter?.end();
    this.interpreter = this.player = null;
  }

  private async load(): Promise<void> {
    this.stop();
    this.stage.clear();
    this.runPane.clear();
    const interpreter = new Interpreter(this.code);
    // Unless a speed is chosen, a run keeps gathering pace, so that both its first steps and its end can be seen.
    const speed = (step: number) => Number(this.speed.value) || Math.max(10, step / 2);
    const player = new Player(interpreter, this.stage, this.runPane, speed);
    [this.interpreter, this.player] = [interpreter, player];
    if (this.runsAtOnce) player.play();
    try {
      const { value: loaded } = await interpreter.ask("load", this.source.document);
      this.source.showLoaded(loaded);
      setText(byId("command", HTMLElement), loaded.command);
      if (this.source.showsIr) this.showIr();
      if (loaded.canRun) player.begin();
      else this.runPane.showFault(loaded.fault ?? loaded.problems[0]?.message.split("\n")[0] ?? "");
    } catch (error) {
      this.runPane.showFault((error as Error).message);
    }
  }

  private async showIr(): Promise<void> {
    this.source.showIr("");
    const ir = this.interpreter?.ask("ir", {}).then(({ value }) => value);
    this.source.showIr((await ir?.catch((error: Error) => error.message)) ?? "");
  }
}
