// Where things are.

import { join } from "node:path";

export const PLAYGROUND = join(import.meta.dirname, "..");
export const PROJECT = join(PLAYGROUND, "..");

/** The built site. */
export const SITE = join(PLAYGROUND, "dist");
export const MODULE = join(SITE, "tapelift.wasm");
