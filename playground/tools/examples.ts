// Reads the index of examples in the manual, so that each description is written once.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { shellWords } from "./arguments.ts";
import { PROJECT } from "./paths.ts";

export interface IndexEntry {
  /** The heading that it is under. */
  group: string;
  name: string;
  path: string;
  description: string;
  /** What follows the file in `tapelift run`. */
  words: string[];
}

/** A row such as "| [`sort.ct`](../examples/celltail/sort.ct) | Sorts numbers. | `3,1,2` |". */
const ROW = /^\| \[`(.+?)`\]\(.*?(examples\/.+?)\) \| (.+?) \|(?: `(.+)`)? \|$/;

export function readIndex(): IndexEntry[] {
  const entries: IndexEntry[] = [];
  let group = "";
  for (const line of readFileSync(join(PROJECT, "docs/examples.md"), "utf8").split(/\r?\n/)) {
    if (line.startsWith("## ")) group = plain(line.slice(3));
    if (!line.startsWith("| [")) continue;
    const [, name, path, description, args = ""] = line.match(ROW) ?? [];
    if (!name || !path || !description) throw new Error(`cannot read this row of docs/examples.md: ${line}`);
    entries.push({ group, name, path: join(PROJECT, path), description: plain(description), words: shellWords(args) });
  }
  return entries;
}

/** Markdown without its escapes and backticks. */
function plain(markdown: string): string {
  return markdown.replace(/\\(.)|`/g, "$1");
}
