// Builds the site into `dist`. With `--serve`, it then serves it.

import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import type { Catalogue } from "../page/catalogue.ts";
import { Tapelift } from "../page/tapelift.ts";
import { sortArguments } from "./arguments.ts";
import { buildModule, linkedCrates } from "./cargo.ts";
import { readIndex } from "./examples.ts";
import { bundledPackages, licences } from "./licences.ts";
import { MODULE, PLAYGROUND, SITE } from "./paths.ts";
import { serve } from "./serve.ts";

const FIRST_EXAMPLE = "rule110.2c";

/** Asks the module for its languages, and for the language of each example. Those that need a compiler are left out. */
async function catalogue(): Promise<Catalogue> {
  const tapelift = await Tapelift.start(await WebAssembly.compile(readFileSync(MODULE)));
  const examples = readIndex().flatMap(({ group, name, path, description, words }) => {
    const document = { ...tapelift.ask("open", { name }, readFileSync(path)).value, ...sortArguments(words) };
    const { canRun, fault } = tapelift.ask("load", document).value;
    if (!canRun && !fault?.includes("too large for the interpreter")) throw new Error(`${name} cannot run: ${fault}`);
    return canRun ? [{ group, description, document }] : [];
  });
  const first = examples.find(({ document }) => document.name === FIRST_EXAMPLE)?.document;
  if (!first) throw new Error(`docs/examples.md does not list ${FIRST_EXAMPLE}`);
  return { languages: tapelift.ask("languages", {}).value, examples, first };
}

mkdirSync(SITE, { recursive: true });
copyFileSync(buildModule(), MODULE);
const { metafile } = await build({
  absWorkingDir: PLAYGROUND,
  entryPoints: ["main.ts", "worker.ts", "style.css", "index.html", "icon.svg"].map((name) => `page/${name}`),
  loader: { ".html": "copy", ".svg": "copy" },
  define: { CATALOGUE: JSON.stringify(await catalogue()) },
  target: ["chrome117", "firefox117", "safari17"],
  outdir: SITE,
  bundle: true,
  minify: true,
  metafile: true,
});
const packages = [...bundledPackages(Object.keys(metafile.inputs)), ...linkedCrates()];
writeFileSync(join(SITE, "licences.txt"), licences(packages));

if (process.argv.includes("--serve")) console.log(`The playground is at ${(await serve()).url}`);
