// Starts the page, with the program of a link, or else of the last visit, or else an example.

import type { Catalogue } from "./catalogue.ts";
import { setUpControls } from "./controls.ts";
import { byId, toast } from "./dom.ts";
import { listenForFiles, readDocument } from "./files.ts";
import { listenForGestures } from "./gestures.ts";
import { fetchWorkerCode } from "./interpreter.ts";
import { fromFragment, isLink } from "./link.ts";
import { setUpMenu } from "./menu.ts";
import { Playground } from "./playground.ts";
import type { Document } from "./protocol.ts";
import { recall } from "./storage.ts";

/** `tools/build.ts` defines it. */
declare const CATALOGUE: Catalogue;

async function linkedDocument(): Promise<Document | null> {
  if (!isLink(location.hash)) return null;
  const linked = await fromFragment(location.hash);
  if (CATALOGUE.languages.some(([name]) => name === linked?.language)) return linked;
  toast("This link is damaged or cut short, so its program was not opened.");
  return null;
}

async function start(): Promise<void> {
  const code = await fetchWorkerCode();
  const playground = new Playground(code, CATALOGUE.languages);
  const open = (document: Document | null) => document && playground.open(document);
  setUpControls(playground);
  setUpMenu(CATALOGUE.examples, open);
  listenForGestures(playground.stage);
  listenForFiles((file) => readDocument(file, code).then(open, (error: Error) => toast(`error: ${error.message}`)));
  addEventListener("hashchange", () => linkedDocument().then(open));
  open((await linkedDocument()) ?? recall("shown") ?? CATALOGUE.first);
}

start().catch((error: Error) => {
  byId("notice", HTMLElement).textContent = `error: the playground cannot start: ${error.message}`;
});
