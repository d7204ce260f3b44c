// A diagram's rows are kept, thrown away and found again as the viewport moves. They must stay those of the run.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import type { Progress } from "../page/protocol.ts";
import { Tapelift } from "../page/tapelift.ts";
import { MODULE } from "../tools/paths.ts";

const STEPS = 600;

/** Whether each cell is live at each step of Rule 30, by the rule's formula. Bit `STEPS - x` is cell `x`. */
function rule30(): (x: number, step: number) => boolean {
  const rows = [1n << BigInt(STEPS)];
  for (const row of rows) if (rows.length <= STEPS) rows.push((row >> 1n) ^ (row | (row << 1n)));
  return (x, step) => x <= STEPS && (((rows[step] ?? 0n) >> BigInt(STEPS - x)) & 1n) === 1n;
}

test("every square of a diagram is its cell, after any moves of the run and of the viewport", async () => {
  const tapelift = await Tapelift.start(await WebAssembly.compile(readFileSync(MODULE)));
  tapelift.ask("load", { name: "test", language: "wolfram", source: "rule=30", input: null, options: "" });
  const [isLive, columns, rows] = [rule30(), 32, 16];
  const moves = [
    { step: 10, left: -16, top: -4, every: 1 },
    { step: STEPS, left: -16, top: 0, every: 64 },
    { step: STEPS, left: 100, top: 256, every: 1 },
    { step: STEPS, left: 108, top: 260, every: 1 },
    { step: STEPS, left: -280, top: 260, every: 2 },
    { step: 270, left: -280, top: 260, every: 2 },
    { step: 270, left: 0, top: 0, every: 4 },
  ];
  for (const { step, left, top, every } of moves) {
    for (let progress: Progress | undefined; progress?.step !== step || progress.isRewinding; ) {
      progress = tapelift.ask("advance", { goal: step }).value;
    }
    const paint = () => tapelift.ask("paint", { left, top, columns, rows, stride: 1, every, hasNames: false });
    while (paint().value.isPartial);
    const { bytes } = paint();
    const draw = (square: (column: number, row: number) => string) =>
      Array.from({ length: rows }, (_, row) =>
        Array.from({ length: columns }, (_, column) => square(column, row)).join(""),
      );
    const got = draw((column, row) => {
      const [red, , , opacity] = bytes.subarray(4 * (row * columns + column));
      return opacity === 0 ? " " : red === 255 ? "." : "#";
    });
    const wanted = draw((column, row) => {
      const at = top + row * every;
      return at < 0 || at > step ? " " : isLive(left + column, at) ? "#" : ".";
    });
    assert.deepEqual(got, wanted);
  }
});
