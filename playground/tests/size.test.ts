import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { SITE } from "../tools/paths.ts";

test("the download is under 1.5 MB compressed", (context) => {
  const files = readdirSync(SITE, { withFileTypes: true }).filter((entry) => entry.isFile());
  const bytes = files.reduce((sum, { name }) => sum + gzipSync(readFileSync(join(SITE, name))).length, 0);
  context.diagnostic(`${bytes} bytes with gzip`);
  assert.ok(files.some(({ name }) => name === "tapelift.wasm"));
  assert.ok(bytes < 1_500_000, `${bytes} bytes`);
});
