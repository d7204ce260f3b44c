// Documents that the browser keeps between visits.

import { asDocument } from "./link.ts";
import type { Document } from "./protocol.ts";

/** `shown` is what a reload brings back. `edited` outlives the opening of an example, a file or a link. */
type Slot = "shown" | "edited";

/** Each tab has its own `shown` too, so that a reload never brings another tab's program. */
const stores = (slot: Slot) => (slot === "shown" ? [sessionStorage, localStorage] : [localStorage]);

export function recall(slot: Slot): Document | null {
  try {
    const json = stores(slot).reduce<string | null>((found, store) => found ?? store.getItem(`tapelift.${slot}`), null);
    return asDocument(JSON.parse(json ?? "null"));
  } catch {
    return null;
  }
}

/** Says whether the browser had room and leave to keep it. */
export function remember(slot: Slot, document: Document): boolean {
  try {
    for (const store of stores(slot)) store.setItem(`tapelift.${slot}`, JSON.stringify(document));
    return true;
  } catch {
    return false;
  }
}
