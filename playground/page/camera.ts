// Which cells the canvas shows. In a space-time diagram, `y` is the step.

import type { Area, Viewport } from "./protocol.ts";

export interface Point {
  x: number;
  y: number;
}

/** Pixels along a cell's side. */
const LARGEST_FITTED = 36;
const LARGEST = 96;
const SMALLEST = 2 ** -40;
const SMALLEST_NAMED = 11;

/** Beyond this, a number cannot tell one cell from the next. */
const FARTHEST = 2 ** 52;

/** Pixels left free round a fitted picture, and beside a diagram for the numbers of its steps. */
const MARGIN = 20;
const AXIS_WIDTH = 52;

/** Squares are smaller than a CSS pixel only while there are at most this many. */
const MOST_SQUARES = 600_000;

/** A viewport moves by this many squares at a time, so that most small movements need no new picture. */
const BLOCK = 16;

const clamp = (value: number, least: number, most: number) => Math.min(Math.max(value, least), most);

export class Camera {
  /** The canvas's size in CSS pixels. */
  size: Point = { x: 1, y: 1 };
  /** Pixels for each cell. A long diagram is squeezed, so `y` may be less than `x`. */
  scale: Point = { x: 1, y: 1 };
  /** The cell at the top left corner. */
  private corner: Point = { x: 0, y: 0 };

  toPixel({ x, y }: Point): Point {
    return { x: (x - this.corner.x) * this.scale.x, y: (y - this.corner.y) * this.scale.y };
  }

  /** The cell under a pixel. */
  toCell({ x, y }: Point): Point {
    return { x: Math.floor(this.corner.x + x / this.scale.x), y: Math.floor(this.corner.y + y / this.scale.y) };
  }

  /** Shows all of `area`: a plane in the middle, and a diagram from the top. */
  fit(area: Area, isPlane: boolean): void {
    const axis = isPlane ? 0 : AXIS_WIDTH;
    const fitting = (room: number, cells: number) => clamp((room - 2 * MARGIN) / cells, SMALLEST, LARGEST_FITTED);
    const [across, down] = [fitting(this.size.x - axis, area.width), fitting(this.size.y, area.height)];
    const square = Math.min(across, down);
    this.scale = { x: isPlane ? square : Math.max(square, across * 0.6), y: square };
    const centre = { x: area.left + area.width / 2, y: area.top + area.height / 2 };
    this.place(
      { x: centre.x, y: isPlane ? centre.y : area.top },
      { x: (this.size.x + axis) / 2, y: isPlane ? this.size.y / 2 : MARGIN },
    );
  }

  /** Moves the picture by some pixels. */
  pan({ x, y }: Point): void {
    this.place(this.corner, { x, y });
  }

  /** Magnifies the picture about a pixel. */
  zoom(factor: number, about: Point): void {
    const fixed = { x: this.corner.x + about.x / this.scale.x, y: this.corner.y + about.y / this.scale.y };
    const scaled = (scale: number) => clamp(scale * factor, SMALLEST, LARGEST);
    // Cells of a squeezed diagram stop widening once they are plain to see, so that they become square again.
    const widest = Math.max(this.scale.x, scaled(this.scale.y), 2 * SMALLEST_NAMED);
    this.scale = { x: Math.min(scaled(this.scale.x), widest), y: scaled(this.scale.y) };
    this.place(fixed, about);
  }

  /** Pans as little as it must to show `cell`. */
  reveal(cell: Point): void {
    const { x, y } = this.toPixel(cell);
    const shift = (at: number, room: number, side: number) => clamp(at, 0, room - side) - at;
    this.pan({ x: shift(x, this.size.x, this.scale.x), y: shift(y, this.size.y, this.scale.y) });
  }

  /** Squares that cover the canvas, none of them smaller than a pixel of the screen. */
  viewport(): Viewport {
    const density = clamp(Math.sqrt(MOST_SQUARES / this.size.x / this.size.y), 1, Math.max(1, devicePixelRatio));
    const cover = (axis: "x" | "y") => {
      const cells = 2 ** Math.max(0, Math.ceil(-Math.log2(this.scale[axis] * density)));
      const first = Math.floor(this.corner[axis] / cells / BLOCK);
      const end = Math.ceil((this.corner[axis] + this.size[axis] / this.scale[axis]) / cells / BLOCK);
      return [first * BLOCK * cells, Math.max(1, end - first) * BLOCK, cells] as const;
    };
    const [[left, columns, stride], [top, rows, every]] = [cover("x"), cover("y")];
    return { left, top, columns, rows, stride, every, hasNames: this.scale.y >= SMALLEST_NAMED };
  }

  private place(cell: Point, pixel: Point): void {
    const corner = (axis: "x" | "y") => clamp(cell[axis] - pixel[axis] / this.scale[axis], -FARTHEST, FARTHEST);
    this.corner = { x: corner("x"), y: corner("y") };
  }
}
