// All that is written round the canvas: the step, the legend, the cell that is pointed at, and the output.

import type { Point } from "./camera.ts";
import { darkTheme, themed } from "./colours.ts";
import { byId, make, setText } from "./dom.ts";
import type { Editor } from "./editor.ts";
import type { Display } from "./player.ts";
import type { Findings, Picture, Progress, Report } from "./protocol.ts";
import type { Stage } from "./stage.ts";

const ENDINGS: Record<string, string> = { halted: "Halted", escaped: "Escaped", "step limit": "Reached --steps" };
const MOST_COUNTS = 4;
const LONGEST_VALUE = 160;

const element = (id: string) => byId(id, HTMLElement);
const button = (id: string) => byId(id, HTMLButtonElement);
const count = (number: number) => number.toLocaleString("en");

export class RunPane implements Display {
  private legend: Picture["legend"] = [];
  private isPlane = false;

  constructor(
    private readonly stage: Stage,
    private readonly editor: Editor,
  ) {
    darkTheme.addEventListener("change", () => this.drawLegend());
  }

  /** Forgets the last run. */
  clear(): void {
    for (const id of ["output", "counts", "caption"]) element(id).replaceChildren();
    setText(element("step"), "0");
    this.showState("Loading");
    this.showLegend([]);
    this.showFindings(null, null);
    this.showNotice("", "");
  }

  showProgress({ step, end, warning, caption, isPlane }: Progress, isPlaying: boolean): void {
    const ending = end === null ? undefined : ENDINGS[end];
    const isFault = end !== null && ending === undefined;
    this.isPlane = isPlane;
    this.showState(isFault ? "Stopped" : (ending ?? (isPlaying ? "Running" : "Paused")));
    this.showNotice(isFault ? "error" : "warning", isFault ? end : warning ? `warning: ${warning}` : "");
    setText(element("step"), count(step));
    setText(element("caption"), caption === end ? "" : (caption ?? ""));
    // These stay focusable, so that the keyboard does not lose its place at either end of the run.
    button("run").ariaDisabled = "false";
    button("forward").ariaDisabled = String(end !== null);
    button("back").ariaDisabled = String(step === 0);
  }

  showFault(message: string): void {
    this.showState("Stopped");
    this.showNotice("error", `error: ${message}`);
    for (const id of ["run", "forward", "back"]) button(id).ariaDisabled = "true";
  }

  showLegend(legend: Picture["legend"]): void {
    if (JSON.stringify(legend) === JSON.stringify(this.legend)) return;
    this.legend = legend;
    this.drawLegend();
  }

  showReport({ output, lacksStart, counts }: Report): void {
    const pane = element("output");
    const isAtEnd = pane.scrollTop + pane.clientHeight >= pane.scrollHeight - 2;
    pane.classList.toggle("wrapped", !this.isPlane);
    pane.classList.toggle("note", output === undefined);
    setText(pane, output === undefined ? "The state is too large to print here." : (lacksStart ? "…" : "") + output);
    if (isAtEnd && lacksStart) pane.scrollTop = pane.scrollHeight;
    const entries = Object.entries(counts ?? {}).map(([symbol, cells]) => `${count(cells)} of '${symbol}'`);
    setText(element("counts"), entries.length <= MOST_COUNTS ? entries.join(", ") : "");
  }

  showFindings(findings: Findings | null, subject: { cell: Point; step: number } | null): void {
    const card = element("cell");
    this.editor.markRules(findings?.ranges ?? []);
    card.hidden = !findings || !subject;
    if (!findings || !subject) return;
    const [{ cell, step }, { values, rules, ranges }] = [subject, findings];
    if (ranges[0]) this.editor.reveal(ranges[0].from);
    const row = (name: string, value: string) => {
      const shown = value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE)}…` : value;
      return [make("dt", "", name), make("dd", "", shown)];
    };
    const fired = rules === null ? "unknown, since the state is too large" : rules.join("\n") || "none fired here";
    card.replaceChildren(
      make("h2", "", `Cell ${this.isPlane ? `[${cell.x}, ${cell.y}]` : cell.x} after step ${count(step)}`),
      make("dl", "", ...values.flatMap(([name, value]) => row(name, value)), ...row("rule", fired)),
    );
    // The card keeps out of the way of the cell.
    const { camera } = this.stage;
    card.classList.toggle("high", camera.toPixel(cell).y > camera.size.y / 2);
  }

  private showState(state: string): void {
    setText(element("state"), state);
    element("state").dataset.state = state;
    setText(element("run-label"), state === "Running" ? "Pause" : "Run");
    button("run").classList.toggle("running", state === "Running");
  }

  private showNotice(kind: string, text: string): void {
    element("notice").className = kind;
    setText(element("notice"), text);
  }

  private drawLegend(): void {
    const entries = this.legend.map(([name, colour]) => {
      const swatch = make("span", "swatch");
      swatch.hidden = colour === null;
      if (colour) swatch.style.background = themed(colour);
      return make("li", "", swatch, name);
    });
    element("legend").replaceChildren(...entries);
  }
}
