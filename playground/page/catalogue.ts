// What the build gathers for the page from the rest of the project.

import type { Document, Language } from "./protocol.ts";

export interface Example {
  /** The language, as the manual names it. */
  group: string;
  description: string;
  document: Document;
}

export interface Catalogue {
  languages: Language[];
  examples: Example[];
  /** What a new visitor sees. */
  first: Document;
}
