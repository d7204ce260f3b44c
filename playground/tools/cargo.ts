// Builds the WebAssembly module with `$CARGO`, and lists the crates that go into it.

import { execFileSync } from "node:child_process";
import { dirname, join } from "node:path";
import { MOST_MEMORY_GIB } from "../page/tapelift.ts";
import type { Package } from "./licences.ts";
import { PLAYGROUND } from "./paths.ts";

const TARGET = "wasm32-unknown-unknown";

/** As much stack as a native main thread has, which the parsers' limits on nesting assume. */
const STACK_BYTES = 8 << 20;

interface Metadata {
  target_directory: string;
  packages: { name: string; version: string; license: string; manifest_path: string }[];
}

function cargo(...args: string[]): string {
  const options = { cwd: PLAYGROUND, encoding: "utf8", maxBuffer: 1 << 26 } as const;
  return execFileSync(process.env.CARGO ?? "cargo", args, { ...options, stdio: ["ignore", "pipe", "inherit"] });
}

function metadata(): Metadata {
  return JSON.parse(cargo("metadata", "--locked", "--format-version=1", `--filter-platform=${TARGET}`));
}

/** Gives the path of the built module. */
export function buildModule(): string {
  const linker = [`--max-memory=${MOST_MEMORY_GIB * 2 ** 30}`, `-zstack-size=${STACK_BYTES}`];
  cargo("rustc", "--locked", "--release", `--target=${TARGET}`, "--", ...linker.map((flag) => `-Clink-arg=${flag}`));
  return join(metadata().target_directory, TARGET, "release", "tapelift_playground.wasm");
}

export function linkedCrates(): Package[] {
  const tree = cargo("tree", "--locked", `--target=${TARGET}`, "--edges=normal,no-proc-macro", "--prefix=none");
  const [, ...dependencies] = tree.split("\n").map((line) => line.split(" ", 2).join(" "));
  return metadata()
    .packages.filter(({ name, version }) => dependencies.includes(`${name} v${version}`))
    .map(({ name, version, license, manifest_path }) => ({ name, version, license, folder: dirname(manifest_path) }));
}
