// Runs files of conformance cases on the built module: npm run conformance -- CASES.jsonl...
//
// A case is a line of JSON with a program, its arguments, and one of: `expect`, fields that `--json` must report;
// `stdout`, the exact output; or `error`, a pattern that the error must match. Cases that are too long for an
// interpreter are listed as skipped.

import { readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import type { Report } from "../page/protocol.ts";
import { Tapelift } from "../page/tapelift.ts";
import { sortArguments } from "../tools/arguments.ts";
import { MODULE } from "../tools/paths.ts";

interface Case {
  name: string;
  file: string;
  source?: string;
  hex?: string;
  lang?: string;
  args: string[];
  stdin?: string;
  expect?: Partial<Report>;
  stdout?: string;
  error?: string;
}

type Outcome = { report: Report } | { error: string } | { skipped: string };

const MOST_MILLISECONDS = 1000;

/** With any more skipped, the module has become slow or stuck, which is a failure too. */
const MOST_SKIPPED_SHARE = 0.05;

function run(tapelift: Tapelift, test: Case): Outcome {
  const bytes = test.hex === undefined ? Buffer.from(test.source ?? "") : Buffer.from(test.hex, "hex");
  const words = test.args.filter((word) => word !== "--quiet");
  const document = {
    ...tapelift.ask("open", { name: test.file, language: test.lang }, bytes).value,
    ...sortArguments(words),
  };
  let loaded = tapelift.ask("load", document).value;
  if (loaded.readsStdin) loaded = tapelift.ask("load", { ...document, input: test.stdin ?? "" }).value;
  if (loaded.fault) throw new Error(loaded.fault);
  if (!loaded.canRun) return { error: loaded.problems.map(({ rendered }) => rendered).join("\n") };

  const deadline = performance.now() + MOST_MILLISECONDS;
  for (;;) {
    const { step, end } = tapelift.ask("advance", { goal: Number.MAX_SAFE_INTEGER }).value;
    if (end?.startsWith("error")) return { error: end };
    if (end)
      return { report: tapelift.ask("report", { mostBytes: test.args.includes("--quiet") ? 0 : 1 << 24 }).value };
    if (performance.now() > deadline) return { skipped: `it was at step ${step} after ${MOST_MILLISECONDS} ms` };
  }
}

/** Cases use Python's way to ignore case. */
const pattern = (text: string) => (text.startsWith("(?i)") ? RegExp(text.slice(4), "i") : RegExp(text));

/** What is wrong with a run that was not skipped, if anything. */
function fault(test: Case, outcome: { report: Report } | { error: string }): string | undefined {
  const show = (value: unknown) => String(JSON.stringify(value)).slice(0, 200);
  if (test.error !== undefined) {
    const isRight =
      "error" in outcome && !outcome.error.includes("panicked") && pattern(test.error).test(outcome.error);
    return isRight ? undefined : `wanted an error like /${test.error}/, got ${show(outcome)}`;
  }
  if ("error" in outcome) return outcome.error;
  for (const [field, wanted] of Object.entries(test.expect ?? { output: test.stdout })) {
    const got = outcome.report[field as keyof Report];
    if (!isDeepStrictEqual(got, wanted)) return `${field}: wanted ${show(wanted)}, got ${show(got)}`;
  }
  return undefined;
}

const module = await WebAssembly.compile(readFileSync(MODULE));
const lines = process.argv.slice(2).flatMap((path) => readFileSync(path, "utf8").split("\n").filter(Boolean));
let [passed, failed, skipped] = [0, 0, 0];
for (const test of lines.map((line): Case => JSON.parse(line))) {
  let outcome: Outcome;
  try {
    outcome = run(await Tapelift.start(module), test);
  } catch (error) {
    outcome = { error: `error: ${(error as Error).message}` };
  }
  const problem = "skipped" in outcome ? undefined : fault(test, outcome);
  if ("skipped" in outcome) {
    skipped++;
    console.log(`SKIP ${test.name}: ${outcome.skipped}`);
  } else if (problem === undefined) {
    passed++;
  } else {
    failed++;
    console.log(`FAIL ${test.name}: ${problem}`);
  }
}
console.log(`conformance on WebAssembly: ${passed} passed, ${failed} failed, ${skipped} skipped`);
if (failed > 0 || passed === 0 || skipped > MOST_SKIPPED_SHARE * lines.length) process.exitCode = 1;
