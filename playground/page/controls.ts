// The buttons and the keys that work anywhere on the page.

import { byId, onClick, toast } from "./dom.ts";
import { save } from "./files.ts";
import { ZOOM_STEP } from "./gestures.ts";
import { toFragment } from "./link.ts";
import type { Playground } from "./playground.ts";

export function setUpControls(playground: Playground): void {
  const { source, stage } = playground;
  onClick("run", () => playground.toggle());
  onClick("back", () => playground.move(-1));
  onClick("forward", () => playground.move(1));
  onClick("reset", () => playground.reset());
  onClick("zoom-in", () => stage.zoom(ZOOM_STEP));
  onClick("zoom-out", () => stage.zoom(1 / ZOOM_STEP));
  onClick("fit", () => stage.fit());
  onClick("save", () => {
    // With a type of text, a browser may add `.txt` to the name.
    save(source.document.name, new Blob([source.document.source], { type: "application/octet-stream" }));
  });
  onClick("save-picture", async () => {
    const picture = await stage.picture();
    if (picture) save(`${source.document.name.replace(/\.[^.]*$/, "")}.png`, picture);
  });
  onClick("share", async () => {
    try {
      history.replaceState(null, "", await toFragment(source.document));
      await copy(location.href, "Link copied", "The link is in the address bar.");
    } catch (error) {
      toast(`error: ${(error as Error).message}`);
    }
  });
  onClick("copy-command", () => {
    copy(byId("command", HTMLElement).textContent ?? "", "Command copied", "The browser did not allow copying.");
  });
  addEventListener("keydown", (event) => {
    if (press(playground, event)) event.preventDefault();
  });
}

async function copy(text: string, success: string, failure: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    toast(success);
  } catch {
    toast(failure);
  }
}

/** Does what a key asks, and says whether it asked for anything. */
function press(playground: Playground, { key, ctrlKey, metaKey, altKey, target }: KeyboardEvent): boolean {
  const isIn = (selector: string) => target instanceof Element && target.closest(selector) !== null;
  if (key === "Enter" && (ctrlKey || metaKey)) playground.toggle();
  else if (ctrlKey || metaKey || altKey || isIn("input, textarea, select, dialog, [contenteditable]")) return false;
  else if (key === " " && !isIn("button, a")) playground.toggle();
  else if (key === ".") playground.move(1);
  else if (key === ",") playground.move(-1);
  else if (key === "r") playground.reset();
  else return false;
  return true;
}
