// A document as the fragment of a link, which the browser sends to no server: JSON, deflated, in Base64.

import type { Document } from "./protocol.ts";

const PREFIX = "#program=";

/** A short link could otherwise inflate to any size. */
const MOST_BYTES = 1 << 24;

export const isLink = (fragment: string) => fragment.startsWith(PREFIX);

export async function toFragment(document: Document): Promise<string> {
  const json = new Blob([JSON.stringify(document)]);
  if (json.size > MOST_BYTES) throw new Error("this program is too large for a link");
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** The document in a link, or null if the link is damaged. */
export async function fromFragment(fragment: string): Promise<Document | null> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      size += chunk.length;
      size > MOST_BYTES ? controller.error() : controller.enqueue(chunk);
    },
  });
  try {
    const binary = atob(fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
    const packed = new Blob([Uint8Array.from(binary, (character) => character.charCodeAt(0))]).stream();
    return asDocument(
      await new Response(packed.pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit)).json(),
    );
  } catch {
    return null;
  }
}

/** Checks a value that has come from outside the page. */
export function asDocument(value: unknown): Document | null {
  const { name, language, source, input, options } = Object(value);
  const isSound = [name, language, source, input ?? "", options].every((field) => typeof field === "string");
  return isSound ? { name, language, source, input: input ?? null, options } : null;
}
