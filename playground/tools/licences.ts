// The licences of all the code in the site, as one text.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PLAYGROUND, PROJECT } from "./paths.ts";

export interface Package {
  name: string;
  version: string;
  license: string;
  folder: string;
}

/** The npm packages that hold any of a bundle's `inputs`. */
export function bundledPackages(inputs: string[]): Package[] {
  const folders = new Set(inputs.flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  return [...folders].sort().map((relative) => {
    const folder = join(PLAYGROUND, relative);
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    return { name, version, license, folder };
  });
}

/** Each distinct licence text once, under the packages that it comes with. */
export function licences(packages: Package[]): string {
  const owners = new Map<string, string[]>();
  for (const { name, version, license, folder } of [own(), ...packages]) {
    // The Apache licence names no owner, so a package that lacks its text can share another's.
    const alike = license.startsWith("Apache-2.0") ? packages.filter((other) => other.license === license) : [];
    const texts = [folder, ...alike.map((other) => other.folder)].map(textsIn).find((found) => found.length > 0);
    if (!texts) throw new Error(`${name} comes with no licence file`);
    for (const text of texts) {
      owners.set(text, [...(owners.get(text) ?? []), `${name} ${version} (${license})`]);
    }
  }
  const sections = [...owners].map(([text, names]) => `${names.join("\n")}\n\n${text}`);
  const preface =
    "This site holds tapelift and the packages below. It also holds parts of Rust's standard library,\n" +
    "by the Rust Project Contributors, under the Apache License 2.0, whose text is below.";
  return `${[preface, ...sections].join(`\n\n${"=".repeat(80)}\n`)}\n`;
}

function textsIn(folder: string): string[] {
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copy|notice|unlicense)/i.test(file));
  return files.map((file) => readFileSync(join(folder, file), "utf8").trim());
}

function own(): Package {
  const manifest = readFileSync(join(PROJECT, "Cargo.toml"), "utf8");
  const field = (name: string) => manifest.match(new RegExp(`^${name} = "(.*)"`, "m"))?.[1] ?? "";
  return { name: field("name"), version: field("version"), license: field("license"), folder: PROJECT };
}
