// Draws a picture on a canvas, where the camera puts it. The context's unit is the CSS pixel.

import type { Camera, Point } from "./camera.ts";
import { applyTheme, inkOn, themed } from "./colours.ts";
import type { Overlay, Picture, Viewport } from "./protocol.ts";

/** A picture, with the squares that it was asked for. */
export interface Frame extends Picture {
  viewport: Viewport;
  pixels: Uint8ClampedArray;
}

type Context = CanvasRenderingContext2D;

/** Pixels along a cell's side, from which lines are drawn between cells. */
const SMALLEST_RULED = 9;
const PIXELS_PER_TICK = 56;

const squares = document.createElement("canvas");
const enlarged = document.createElement("canvas");
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });

export function contextOf(canvas: HTMLCanvasElement): Context {
  const context = canvas.getContext("2d");
  if (!context) throw new Error("the browser cannot draw on a canvas");
  return context;
}

const style = (context: Context, name: string) => getComputedStyle(context.canvas).getPropertyValue(name);

export function drawPaper(context: Context, camera: Camera): void {
  context.fillStyle = style(context, "--paper");
  context.fillRect(0, 0, camera.size.x, camera.size.y);
}

export function drawFrame(context: Context, camera: Camera, frame: Frame): void {
  const pixels = applyTheme(frame.pixels);
  drawSquares(context, camera, frame.viewport, pixels);
  if (camera.scale.y >= SMALLEST_RULED) drawGaps(context, camera);
  drawNames(context, camera, frame, pixels);
  for (const overlay of frame.overlays) drawOverlay(context, camera, overlay);
}

function drawSquares(context: Context, camera: Camera, viewport: Viewport, pixels: Uint8ClampedArray): void {
  const { columns, rows } = viewport;
  const image = new ImageData(columns, rows);
  image.data.set(pixels);
  [squares.width, squares.height] = [columns, rows];
  contextOf(squares).putImageData(image, 0, 0);

  const corner = camera.toPixel({ x: viewport.left, y: viewport.top });
  const [width, height] = [viewport.stride * camera.scale.x, viewport.every * camera.scale.y];
  // Small squares would come out uneven. So they are enlarged by a whole factor, and then smoothly shrunk to size.
  const [across, down] = [Math.ceil(width * devicePixelRatio), Math.ceil(height * devicePixelRatio)];
  const isSmall = Math.max(across, down) <= 6;
  if (isSmall) {
    [enlarged.width, enlarged.height] = [columns * across, rows * down];
    contextOf(enlarged).imageSmoothingEnabled = false;
    contextOf(enlarged).drawImage(squares, 0, 0, enlarged.width, enlarged.height);
  }
  context.imageSmoothingEnabled = isSmall;
  context.drawImage(isSmall ? enlarged : squares, corner.x, corner.y, columns * width, rows * height);
}

function drawGaps(context: Context, camera: Camera): void {
  const { size, scale } = camera;
  const first = camera.toPixel(camera.toCell({ x: 0, y: 0 }));
  const snap = (pixel: number) => Math.round(pixel * devicePixelRatio) / devicePixelRatio;
  context.fillStyle = style(context, "--cell-gap");
  for (let x = first.x; x < size.x; x += scale.x) context.fillRect(snap(x), 0, 1, size.y);
  for (let y = first.y; y < size.y; y += scale.y) context.fillRect(0, snap(y), size.x, 1);
}

function drawNames(context: Context, camera: Camera, { names, viewport }: Frame, pixels: Uint8ClampedArray): void {
  const longest = names.reduce((most, name) => Math.max(most, name.length), 1);
  const size = Math.max(9, Math.min(camera.scale.y * 0.55, (camera.scale.x * 1.5) / longest));
  context.font = `${size}px ${style(context, "--mono")}`;
  context.textAlign = "center";
  context.textBaseline = "middle";
  names.forEach((name, index) => {
    if (!name) return;
    const [column, row] = [index % viewport.columns, Math.floor(index / viewport.columns)];
    const { x, y } = camera.toPixel({ x: viewport.left + column + 0.5, y: viewport.top + row + 0.55 });
    context.fillStyle = inkOn(pixels.subarray(4 * index, 4 * index + 3));
    context.fillText(name, x + 0.5, y, camera.scale.x - 2);
  });
}

function drawOverlay(context: Context, camera: Camera, overlay: Overlay): void {
  const { size, scale } = camera;
  context.fillStyle = context.strokeStyle = themed(overlay.colour);
  context.lineWidth = 1;
  if (overlay.kind === "border") {
    context.fillRect(0, camera.toPixel({ x: 0, y: overlay.y }).y - 1, size.x, 2);
  } else if (overlay.kind === "rule") {
    const { left, top, width, height } = overlay.area;
    const { x, y } = camera.toPixel({ x: left, y: top });
    context.strokeRect(x + 0.5, y + 0.5, width * scale.x, height * scale.y);
  } else {
    const { x, y } = camera.toPixel({ x: overlay.x + 0.5, y: overlay.y + 0.5 });
    context.beginPath();
    if (overlay.heading) {
      const [radius, angle] = [Math.max(5, scale.y * 0.45), Math.atan2(overlay.heading[1], overlay.heading[0])];
      for (const turn of [0, 2.4, -2.4]) {
        context.lineTo(x + radius * Math.cos(angle + turn), y + radius * Math.sin(angle + turn));
      }
    } else {
      context.ellipse(x, y, Math.max(1.2, scale.x * 0.3), Math.max(1.2, scale.y * 0.3), 0, 0, 2 * Math.PI);
    }
    context.fill();
  }
}

/** Numbers the steps up to `lastStep` down the left side of a diagram. */
export function drawAxis(context: Context, camera: Camera, lastStep: number): void {
  const least = Math.max(1, PIXELS_PER_TICK / camera.scale.y);
  const power = 10 ** Math.floor(Math.log10(least));
  const gap = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  const [top, bottom] = [camera.toCell({ x: 0, y: 0 }).y, camera.toCell(camera.size).y];
  context.font = `11px ${style(context, "--mono")}`;
  context.textAlign = "left";
  context.textBaseline = "middle";
  for (let step = Math.max(0, Math.ceil(top / gap) * gap); step <= Math.min(bottom, lastStep); step += gap) {
    const label = step >= 1e6 && gap * 1000 >= step ? compact.format(step) : step.toLocaleString("en");
    const { y } = camera.toPixel({ x: 0, y: step + 0.5 });
    context.fillStyle = style(context, "--paper");
    context.fillRect(8, y - 9, context.measureText(label).width + 8, 17);
    context.fillStyle = style(context, "--muted");
    context.fillText(label, 12, y);
  }
}

/** Outlines the cell that is pointed at. */
export function drawCursor(context: Context, camera: Camera, cell: Point): void {
  const { x, y } = camera.toPixel({ x: cell.x + 0.5, y: cell.y + 0.5 });
  const [width, height] = [Math.max(8, camera.scale.x), Math.max(8, camera.scale.y)];
  for (const [colour, thickness] of [["--paper", 4] as const, ["--accent", 2] as const]) {
    context.strokeStyle = style(context, colour);
    context.lineWidth = thickness;
    context.strokeRect(x - width / 2, y - height / 2, width, height);
  }
}
