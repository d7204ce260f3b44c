// The arguments of `tapelift run`, sorted into the page's boxes.

import type { Document } from "../page/protocol.ts";

/** Splits a line as a shell does, where only single quotes are used. */
export function shellWords(line: string): string[] {
  return (line.match(/(?:'[^']*'|[^\s'])+/g) ?? []).map((word) => word.replaceAll("'", ""));
}

/** Tells INPUT and the language from the options, each of which must take a value. */
export function sortArguments(words: string[]): Pick<Document, "input" | "options"> & { language?: string } {
  const chosen: { language?: string } = {};
  const [inputs, options, rest] = [[] as string[], [] as string[], [...words]];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === "--") inputs.push(...rest.splice(0));
    else if (word === "--lang") chosen.language = rest.shift();
    else if (/^--[a-z]/.test(word)) options.push(word, ...rest.splice(0, 1));
    else inputs.push(word);
  }
  if (inputs.length > 1) throw new Error(`more than one INPUT in: ${words.join(" ")}`);
  return { ...chosen, input: inputs[0] ?? null, options: options.join(" ") };
}
