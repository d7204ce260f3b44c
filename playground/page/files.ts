// Files in and out: choosing, dropping and saving.

import { byId, make, onClick } from "./dom.ts";
import { Interpreter, type WorkerCode } from "./interpreter.ts";
import type { Document } from "./protocol.ts";

const MOST_MIB = 16;

/** Calls `open` with each file that the user chooses, or drops on the page. */
export function listenForFiles(open: (file: File) => void): void {
  const chooser = byId("chooser", HTMLInputElement);
  onClick("open", () => chooser.click());
  chooser.addEventListener("change", () => {
    if (chooser.files?.[0]) open(chooser.files[0]);
    chooser.value = "";
  });
  const showTarget = (isShown: boolean) => document.body.classList.toggle("dropping", isShown);
  addEventListener("dragover", (event) => {
    if (showTarget(event.dataTransfer?.types.includes("Files") ?? false)) event.preventDefault();
  });
  addEventListener("dragleave", () => showTarget(false));
  addEventListener("drop", (event) => {
    showTarget(false);
    if (!event.dataTransfer?.files[0]) return;
    event.preventDefault();
    open(event.dataTransfer.files[0]);
  });
}

/** Decodes a file as the command line does, or throws the same error. */
export async function readDocument(file: File, code: WorkerCode): Promise<Document> {
  const tooLarge = new Error(`${file.name} is over this page's limit of ${MOST_MIB} MiB`);
  if (file.size > MOST_MIB << 20) throw tooLarge;
  const [bytes, interpreter] = [new Uint8Array(await file.arrayBuffer()), new Interpreter(code)];
  const { value } = await interpreter.ask("open", { name: file.name }, bytes).finally(() => interpreter.end());
  if (value.source.length > MOST_MIB << 20) throw tooLarge;
  return value;
}

export function save(name: string, contents: Blob): void {
  const link = make("a", "");
  link.href = URL.createObjectURL(contents);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
