// The canvas: its camera, the picture on it, and the cell that is pointed at.

import { Camera, type Point } from "./camera.ts";
import { darkTheme } from "./colours.ts";
import { contextOf, drawAxis, drawCursor, drawFrame, drawPaper, type Frame } from "./drawing.ts";
import type { Area, Progress } from "./protocol.ts";

export class Stage {
  readonly camera = new Camera();
  /** The cell that is pointed at. */
  cursor: Point | null = null;
  /** Called when the camera, the cursor or the theme has changed. */
  onChange = () => {};
  private frame: Frame | null = null;
  private progress: Progress | null = null;
  /** Every cell that has been worth seeing. A camera that followed the present extent would shake. */
  private seen: Area | null = null;
  private isFollowing = true;
  private isDrawPending = false;

  constructor(readonly canvas: HTMLCanvasElement) {
    new ResizeObserver(() => {
      this.camera.size = { x: Math.max(1, canvas.clientWidth), y: Math.max(1, canvas.clientHeight) };
      this.change();
    }).observe(canvas);
    darkTheme.addEventListener("change", () => this.change());
  }

  /** Forgets the last run. */
  clear(): void {
    this.frame = this.progress = this.seen = this.cursor = null;
    this.fit();
  }

  /** Takes note of how far the run has got, before a picture of that is asked for. */
  follow(progress: Progress): void {
    this.progress = progress;
    this.seen = union(this.seen ?? progress.extent, progress.extent);
    this.aim();
  }

  show(frame: Frame): void {
    this.frame = frame;
    this.draw();
  }

  /** Shows everything, and goes on doing so as it grows. */
  fit(): void {
    this.isFollowing = true;
    this.change();
  }

  pan(pixels: Point): void {
    this.isFollowing = false;
    this.camera.pan(pixels);
    this.change();
  }

  zoom(factor: number, about = this.middle()): void {
    this.isFollowing = false;
    this.camera.zoom(factor, about);
    this.change();
  }

  /** Points at the cell under a pixel, or at none. */
  point(pixel: Point | null): void {
    const cell = pixel && this.camera.toCell(pixel);
    this.cursor = cell && this.exists(cell) ? cell : null;
    this.change();
  }

  /** Moves the cursor by some squares. If there is none, it appears in the middle. */
  moveCursor(squares: Point): void {
    if (!this.progress) return;
    const { stride, every } = this.camera.viewport();
    const from = this.cursor;
    const cell = from ? { x: from.x + squares.x * stride, y: from.y + squares.y * every } : this.middleCell();
    if (!this.progress.isPlane) cell.y = Math.min(Math.max(cell.y, 0), this.progress.step);
    this.cursor = cell;
    const { x, y } = this.camera.toPixel(cell);
    this.isFollowing &&= x >= 0 && y >= 0 && x < this.camera.size.x && y < this.camera.size.y;
    this.camera.reveal(cell);
    this.change();
  }

  /** What the canvas shows, without the cursor, as a PNG. */
  picture(): Promise<Blob | null> {
    this.cursor = null;
    this.draw();
    return new Promise((resolve) => this.canvas.toBlob(resolve));
  }

  /** Whether a cell is on the plane, or in a step that has been done. */
  exists(cell: Point): boolean {
    return this.progress !== null && (this.progress.isPlane || (cell.y >= 0 && cell.y <= this.progress.step));
  }

  private middle(): Point {
    return { x: this.camera.size.x / 2, y: this.camera.size.y / 2 };
  }

  private middleCell(): Point {
    return this.camera.toCell(this.middle());
  }

  private aim(): void {
    if (!this.isFollowing || !this.seen || !this.progress) return;
    const { isPlane, step } = this.progress;
    this.camera.fit(isPlane ? this.seen : { ...this.seen, top: 0, height: step + 1 }, isPlane);
  }

  private change(): void {
    this.aim();
    if (!this.isDrawPending) requestAnimationFrame(() => this.draw());
    this.isDrawPending = true;
    this.onChange();
  }

  private draw(): void {
    const { canvas, camera, frame, progress, cursor } = this;
    this.isDrawPending = false;
    canvas.width = Math.round(camera.size.x * devicePixelRatio);
    canvas.height = Math.round(camera.size.y * devicePixelRatio);
    const context = contextOf(canvas);
    context.scale(devicePixelRatio, devicePixelRatio);
    drawPaper(context, camera);
    if (!frame || !progress) return;
    drawFrame(context, camera, frame);
    if (!progress.isPlane) drawAxis(context, camera, progress.step);
    if (cursor && this.exists(cursor)) drawCursor(context, camera, cursor);
  }
}

function union(one: Area, other: Area): Area {
  const [left, top] = [Math.min(one.left, other.left), Math.min(one.top, other.top)];
  const width = Math.max(one.left + one.width, other.left + other.width) - left;
  const height = Math.max(one.top + one.height, other.top + other.height) - top;
  return { left, top, width, height };
}
