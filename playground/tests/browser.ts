// Opens the built site in Chromium, which is `$CHROMIUM` or is found on PATH, and acts on it as a user does.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, type TestContext } from "node:test";
import { type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { toFragment } from "../page/link.ts";
import type { Document } from "../page/protocol.ts";
import { serve } from "../tools/serve.ts";

function findChromium(): string {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const paths = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  return process.env.CHROMIUM ?? paths.find(existsSync) ?? assert.fail("install Chromium, or set CHROMIUM to its path");
}

const [site, browser] = await Promise.all([serve(0), chromium.launch({ executablePath: findChromium() })]);
after(() => Promise.all([browser.close(), site.stop()]));

/** A first visit. The test fails if the page throws, opens an alert, or asks another site for anything. */
export async function visit(test: TestContext, fragment = "", options: BrowserContextOptions = {}): Promise<Page> {
  const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"], ...options });
  const [page, troubles] = [await context.newPage(), [] as string[]];
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("console", (message) => message.type() === "error" && troubles.push(message.text()));
  page.on("dialog", (dialog) => troubles.push(dialog.message()) && dialog.dismiss());
  context.on(
    "request",
    (request) =>
      request
        .url()
        .replace(/^blob:/, "")
        .startsWith(site.url) || troubles.push(request.url()),
  );
  test.after(async () => {
    await context.close();
    assert.deepEqual(troubles, []);
  });
  await page.goto(site.url + fragment);
  return page;
}

/** A first visit, by a link to a program. */
export async function visitProgram(
  test: TestContext,
  parts: Pick<Document, "language" | "source"> & Partial<Document>,
) {
  return visit(test, await toFragment({ name: "test", input: null, options: "", ...parts }));
}

/** Waits until an element's text is `wanted`, or matches it. */
export async function shows(page: Page, selector: string, wanted: string | RegExp): Promise<void> {
  const isWanted = (text: string) => (typeof wanted === "string" ? text === wanted : wanted.test(text));
  const deadline = Date.now() + 60_000;
  for (;;) {
    const text = (await page.locator(selector).allTextContents()).join("\n");
    if (isWanted(text)) return;
    if (Date.now() > deadline) assert.fail(`${selector} shows ${JSON.stringify(text)}, not ${wanted}`);
    await page.waitForTimeout(25);
  }
}

export async function chooseExample(page: Page, name: string): Promise<void> {
  await page.getByRole("button", { name: "Examples" }).click();
  await page.getByRole("dialog").getByText(name, { exact: true }).last().click();
}

export const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();

/** The editor's text. */
export const LINES = ".cm-line";
