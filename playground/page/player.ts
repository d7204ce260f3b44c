// Drives one run. In each frame it moves the run on, and then asks for whatever the page shows that is out of date.

import type { Point } from "./camera.ts";
import type { Interpreter } from "./interpreter.ts";
import type { Findings, Picture, Progress, Report } from "./protocol.ts";
import type { Stage } from "./stage.ts";

/** Where the player shows what it learns, besides the stage. */
export interface Display {
  showProgress(progress: Progress, isPlaying: boolean): void;
  showLegend(legend: Picture["legend"]): void;
  showReport(report: Report): void;
  /** `subject` is null if the findings are about the whole step. */
  showFindings(findings: Findings | null, subject: { cell: Point; step: number } | null): void;
  showFault(message: string): void;
}

/** Steps in a second, at some step. */
export type Speed = (step: number) => number;

const LONGEST_OUTPUT = 1 << 16;
const MILLISECONDS_BETWEEN_REPORTS = 200;

/** How long a pause waits for a step to end. */
const PATIENCE_MILLISECONDS = 2000;

export class Player {
  private isPlaying = false;
  private progress: Progress | null = null;
  private goal = 0;
  /** The fraction of a step that time has passed for. */
  private owed = 0;
  private lastAdvance = 0;
  private lastReport = { step: -1, time: 0 };
  /** What was asked for last, so that it is not asked for again. */
  private painted = "";
  private probed = "";
  private isPicturePartial = false;
  /** Whether `wake` may start making frames: the program is loaded, has not failed, and no frame is on its way. */
  private isIdle = false;
  private needsFrame = false;

  constructor(
    private readonly interpreter: Interpreter,
    private readonly stage: Stage,
    private readonly display: Display,
    private readonly speed: Speed,
  ) {}

  /** Begins, once the program is loaded. What the user asked for before that is then done. */
  begin(): void {
    this.isIdle = true;
    this.wake();
  }

  /** Runs on, or from the start if the run has ended. */
  play(): void {
    if (this.progress?.end) this.goal = 0;
    this.isPlaying = true;
    this.lastAdvance = performance.now();
    this.wake();
  }

  /** Stops at the step that is shown. If a step will not end, the run is given up. */
  async pause(): Promise<void> {
    this.move(0);
    if (await this.interpreter.isStuckFor(PATIENCE_MILLISECONDS)) {
      this.fail(`gave up on a step that took too long; Reset starts again`);
    }
  }

  /** Runs or pauses, and says whether it now runs. */
  toggle(): boolean {
    this.isPlaying ? this.pause() : this.play();
    return this.isPlaying;
  }

  /** Pauses, and goes some steps forwards or back. */
  move(steps: number): void {
    this.goal = Math.max(0, (this.isPlaying ? (this.progress?.step ?? 0) : this.goal) + steps);
    this.isPlaying = false;
    this.wake();
  }

  /** Makes frames until nothing is out of date. */
  async wake(): Promise<void> {
    if (this.progress) this.display.showProgress(this.progress, this.isPlaying);
    this.needsFrame = true;
    if (!this.isIdle) return;
    this.isIdle = false;
    try {
      while (this.needsFrame) {
        await new Promise(requestAnimationFrame);
        this.needsFrame = false;
        await this.frame();
      }
      this.isIdle = true;
    } catch (error) {
      this.fail((error as Error).message);
    }
  }

  private fail(message: string): void {
    this.interpreter.end();
    this.progress = null;
    this.display.showFault(message);
  }

  private async frame(): Promise<void> {
    // A run that went on while its diagram was being filled in would never let that catch up.
    const progress = this.isPlaying && this.isPicturePartial && this.progress ? this.progress : await this.advance();
    this.display.showProgress(progress, this.isPlaying);
    this.needsFrame ||= this.isPlaying || progress.isRewinding || progress.step !== this.goal;
    if (progress.isRewinding) return;
    this.stage.follow(progress);
    await this.paint(progress);
    await this.report(progress);
    await this.probe(progress);
  }

  private async advance(): Promise<Progress> {
    const [now, last] = [performance.now(), this.progress];
    if (this.isPlaying && last && !last.end && !last.isRewinding) {
      // The goal is counted from the present step, so that a slow run builds no debt.
      this.owed += (Math.min(now - this.lastAdvance, 250) / 1000) * this.speed(last.step);
      this.goal = last.step + Math.floor(this.owed);
      this.owed %= 1;
    }
    this.lastAdvance = now;
    const { goal } = this;
    const { value: progress } = await this.interpreter.ask("advance", { goal });
    if (progress.end && goal === this.goal) {
      this.isPlaying = false;
      this.goal = progress.step;
    }
    this.progress = progress;
    return progress;
  }

  private async paint({ step }: Progress): Promise<void> {
    const viewport = this.stage.camera.viewport();
    const wanted = JSON.stringify([step, viewport]);
    if (wanted === this.painted && !this.isPicturePartial) return;
    const { value: picture, bytes } = await this.interpreter.ask("paint", viewport);
    this.painted = wanted;
    this.isPicturePartial = picture.isPartial;
    this.needsFrame ||= picture.isPartial;
    this.stage.show({ ...picture, viewport, pixels: new Uint8ClampedArray(bytes.buffer) });
    this.display.showLegend(picture.legend);
  }

  private async report({ step }: Progress): Promise<void> {
    const isRecent = performance.now() - this.lastReport.time < MILLISECONDS_BETWEEN_REPORTS;
    if (step === this.lastReport.step || (this.isPlaying && isRecent)) return;
    this.display.showReport((await this.interpreter.ask("report", { mostBytes: LONGEST_OUTPUT })).value);
    this.lastReport = { step, time: performance.now() };
  }

  /** Explains the cell that is pointed at, or else the step at which the run rests. */
  private async probe(progress: Progress): Promise<void> {
    const { cursor } = this.stage;
    const cell = cursor && this.stage.exists(cursor) ? cursor : null;
    const step = cell && !progress.isPlane ? cell.y : progress.step;
    const isWanted = cell !== null || (step === this.goal && !this.isPlaying && !progress.end);
    const wanted = isWanted ? JSON.stringify([step, cell]) : "";
    if (wanted === this.probed) return;
    const place: [number, number] | null = cell && [cell.x, progress.isPlane ? cell.y : 0];
    const findings = isWanted ? (await this.interpreter.ask("probe", { step, cell: place })).value : null;
    this.display.showFindings(findings, cell && { cell, step });
    if (isWanted && !findings) this.needsFrame = true;
    this.probed = findings ? wanted : "";
  }
}
