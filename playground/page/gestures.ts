// What the mouse, fingers and keys do on the canvas.

import type { Point } from "./camera.ts";
import type { Stage } from "./stage.ts";

/** How much a key or a button zooms. */
export const ZOOM_STEP = 1.6;

/** Pixels that a press must move to be a drag. */
const DRAG_DISTANCE = 4;
const PIXELS_PER_KEY = 64;

const ARROWS: Record<string, Point> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

const pixelOf = (event: MouseEvent): Point => ({ x: event.offsetX, y: event.offsetY });
const distance = (one: Point, other: Point) => Math.hypot(one.x - other.x, one.y - other.y);

export function listenForGestures(stage: Stage): void {
  listenToPointers(stage);
  stage.canvas.addEventListener("keydown", (event) => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey && press(stage, event)) event.preventDefault();
  });
  stage.canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
    // A pinch on a touchpad comes as small movements with Ctrl held.
    stage.zoom(2 ** (-pixels / (event.ctrlKey ? 80 : 300)), pixelOf(event));
  });
}

function listenToPointers(stage: Stage): void {
  const { canvas } = stage;
  const pressed = new Map<number, Point>();
  let isDragging = false;
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, pixelOf(event));
    isDragging = pressed.size > 1;
    stage.point(isDragging ? null : pixelOf(event));
  });
  canvas.addEventListener("pointermove", (event) => {
    const [before, now] = [pressed.get(event.pointerId), pixelOf(event)];
    if (!before) return stage.point(now);
    isDragging ||= distance(before, now) >= DRAG_DISTANCE;
    if (!isDragging) return;
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    pressed.set(event.pointerId, now);
    stage.point(null);
    stage.pan({ x: (now.x - before.x) / pressed.size, y: (now.y - before.y) / pressed.size });
    if (other) {
      const between = { x: (now.x + other.x) / 2, y: (now.y + other.y) / 2 };
      stage.zoom(distance(now, other) / Math.max(1, distance(before, other)), between);
    }
  });
  canvas.addEventListener("lostpointercapture", (event) => pressed.delete(event.pointerId));
  // A finger leaves at the end of each tap, and the cell is to stay chosen.
  canvas.addEventListener("pointerleave", (event) => event.pointerType !== "touch" && stage.point(null));
}

/** Does what a key asks, and says whether it asked for anything. */
function press(stage: Stage, { key, shiftKey }: KeyboardEvent): boolean {
  const arrow = ARROWS[key];
  if (arrow && shiftKey) stage.pan({ x: -arrow.x * PIXELS_PER_KEY, y: -arrow.y * PIXELS_PER_KEY });
  else if (arrow) stage.moveCursor(arrow);
  else if (key === "+" || key === "=") stage.zoom(ZOOM_STEP);
  else if (key === "-") stage.zoom(1 / ZOOM_STEP);
  else if (key === "0") stage.fit();
  else if (key === "Escape") stage.point(null);
  else return false;
  return true;
}
