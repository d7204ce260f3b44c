// The built site in real Chromium. Results are compared with those of `$TAPELIFT`, or else of the debug build.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import type { Page } from "playwright-core";
import { readIndex } from "../tools/examples.ts";
import { PROJECT } from "../tools/paths.ts";
import { chooseExample, LINES, press, shows, visit, visitProgram } from "./browser.ts";

const TAPELIFT = resolve(process.env.TAPELIFT ?? join(PROJECT, "target/debug/tapelift"));
const BEAVER = { language: "turing", name: "beaver.tm", source: "1RB1LB_1LA1RZ" };

/** What the command that the page shows prints in `folder`. */
async function runShownCommand(page: Page, folder: string): Promise<string> {
  const script = `tapelift() { "$0" "$@"; }; ${await page.textContent("#command")}`;
  return execFileSync("sh", ["-c", script, TAPELIFT], { cwd: folder, encoding: "utf8" });
}

async function download(page: Page, button: string): Promise<[name: string, bytes: Buffer]> {
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, button)]);
  return [file.suggestedFilename(), readFileSync(await file.path())];
}

test("the first screen is running, and each language's example gives the command line's result", async (t) => {
  const page = await visit(t);
  await shows(page, "#state", "Running");
  await page.getByLabel("Speed").selectOption("Full speed");
  const index = readIndex();
  const firstOfEach = index.filter(({ group }, place) => index[place - 1]?.group !== group);
  assert.ok(firstOfEach.length >= 10);
  for (const { name, path, words } of firstOfEach) {
    await chooseExample(page, name);
    await shows(page, "#command", RegExp(`^tapelift run ${name}`));
    await shows(page, "#state", /Halted|Escaped|Reached --steps/);
    const wanted = execFileSync(TAPELIFT, ["run", path, ...words], { encoding: "utf8" });
    await shows(page, "#output", wanted);
    assert.equal(await runShownCommand(page, dirname(path)), wanted);
  }
});

test("errors and warnings are marked at their places", async (t) => {
  // The emoji takes four bytes in the module, and two units in the editor.
  const page = await visitProgram(t, { language: "celltail", source: 'I="😀";\nN,a,N:N,a,N;' });
  await shows(page, "#output", "😀\n");
  await page.getByRole("textbox", { name: "Program" }).fill('I="😀";\nN,a,N:N,oops,N;');
  await shows(page, ".cm-lintRange-error", "oops");
  await shows(page, "#problems", /^2:9 error: `oops` is not bound/);
  await shows(page, "#state", "Stopped");

  await page.getByRole("textbox", { name: "Program" }).fill('I="😀";\nN,a,N:N,a,N;\nN,1,N:N,2,N;');
  await shows(page, ".cm-lintRange-warning", /^N,1,N/);
  await shows(page, "#state", "Halted");
});

test("a shared link restores the program and its input, and a reload keeps an edit", async (t) => {
  const page = await visit(t);
  await chooseExample(page, "sort.ct");
  await page.getByLabel("Input").fill("9,-2,5");
  await press(page, "Copy link");
  await shows(page, "#toast", "Link copied");
  const link = new URL(await page.evaluate(() => navigator.clipboard.readText()));

  const other = await visit(t, link.hash);
  await shows(other, "#output", "-2, 5, 9, \n");
  await shows(other, LINES, (await page.locator(LINES).allTextContents()).join("\n"));
  await other.getByRole("textbox", { name: "Program" }).fill('I="kept";');
  await other.reload();
  await shows(other, LINES, 'I="kept";');
  await chooseExample(other, "hello.osu");
  await press(other, "Examples");
  await other.getByText("The program that you edited last.").click();
  await shows(other, "#output", "kept\n");

  await other.goto(other.url() + link.hash.slice(0, -9));
  await shows(other, "#toast", /damaged/);
  await shows(other, LINES, 'I="kept";');
});

test("an endless program can be stopped, even within a step", async (t) => {
  const page = await visitProgram(t, {
    language: "amtu",
    source: readFileSync(join(PROJECT, "examples/amtu/counter.amtu"), "utf8"),
  });
  await page.getByLabel("Speed").selectOption("Full speed");
  await shows(page, "#step", /\d,\d{3}/);
  await press(page, "Pause");
  await shows(page, "#state", "Paused");
  await page.waitForTimeout(300);
  const step = await page.textContent("#step");
  await page.waitForTimeout(300);
  assert.equal(await page.textContent("#step"), step);

  // In the first step, each of 20,000 cells makes 1,000 calls, and each call tries 1,000 rows.
  const rows = Array.from({ length: 1000 }, (_, number) => `fn f ${-number}: 0;\n`).join("");
  const source = `I="${"a".repeat(20_000)}";\n${rows}fn f x: x;\nN,a,N:N,${Array(1000).fill("(f a)").join("+")},N;`;
  const stuck = await visitProgram(t, { language: "celltail", source });
  await shows(stuck, "#state", "Running");
  await stuck.waitForTimeout(500);
  await press(stuck, "Pause");
  await shows(stuck, "#notice", /a step that took too long/);
  await press(stuck, "Reset");
  await shows(stuck, "#state", "Paused");
});

test("a swelling program ends at the memory limit", async (t) => {
  const page = await visitProgram(t, { language: "celltail", source: "I=1;\n_,a,_:N,(a,a)+(a,a),N;" });
  await page.getByLabel("Speed").selectOption("Full speed");
  await shows(page, "#notice", /would outgrow the memory limit of 64\.0 MiB/);
});

test("markup in a program, its input, its output and its link stays text", async (t) => {
  const markup = `<img src=x onerror="alert('$(exit 1)')"><b>`;
  const [name, input] = [`-${markup}.ct`, `${markup}\x1b[2J`];
  const source = `# ${markup}\nI=STDIN C;\nN,0,N:N,1,N;\n`;
  const page = await visitProgram(t, { name, language: "celltail", source, input });
  await shows(page, "#output", `${input}\n`);
  await shows(page, "#name", name);
  const folder = mkdtempSync(join(tmpdir(), "playground-"));
  t.after(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), source);
  assert.equal(await runShownCommand(page, folder), `${input}\n`);
  assert.ok(!(await page.textContent("#command"))?.includes("\x1b"));

  await page.getByLabel("Options").fill(`--save ${markup}`);
  await shows(page, "#notice", /'--save' is not an option here/);
  assert.doesNotMatch((await page.textContent("#command")) ?? "", /--save/);
  await page.getByLabel("Options").fill("<b>bold</b>");
  await shows(page, "#notice", /'<b>bold<\/b>' is not an option/);
  assert.equal(await page.locator("main img[src=x], footer img, #output b, #name b, #notice b").count(), 0);
});

test("the keyboard steps both ways, and pointing at a cell marks its rule", async (t) => {
  const page = await visitProgram(t, BEAVER);
  await shows(page, "#state", "Halted");
  await page.locator("#canvas").focus();
  await page.keyboard.press(",");
  await page.keyboard.press(",");
  await shows(page, "#step", "4");
  await shows(page, "#output", execFileSync(TAPELIFT, ["run", BEAVER.source, "--steps", "4"], { encoding: "utf8" }));
  await shows(page, ".fired", "1LA");

  // The cursor appears in the middle of the tape, below the last row, and so on that row.
  for (const key of ["ArrowUp", "ArrowUp", "ArrowUp", "ArrowUp", "ArrowUp", "ArrowDown"])
    await page.keyboard.press(key);
  await shows(page, "#cell h2", /after step 1$/);
  const column = Number((await page.textContent("#cell h2"))?.split(" ")[1]);
  for (let moves = Math.abs(column); moves > 0; moves--)
    await page.keyboard.press(column < 0 ? "ArrowRight" : "ArrowLeft");
  await shows(page, "#cell dd", /^'1'\nbeaver.tm:1:1/);
  await shows(page, ".fired", "1RB");

  await page.keyboard.press("r");
  await shows(page, "#step", "0");
  await shows(page, "#state", "Paused");
  await page.keyboard.press(".");
  await shows(page, "#step", "1");
  await page.keyboard.press("Space");
  await shows(page, "#state", "Halted");
  await page.getByRole("tab", { name: "beaver.tm" }).press("ArrowRight");
  await shows(page, "#ir", execFileSync(TAPELIFT, ["build", BEAVER.source, "--emit", "ir"], { encoding: "utf8" }));
});

test("the plane is drawn where the mouse finds it, after a drag and a zoom", async (t) => {
  const page = await visitProgram(t, { language: "life", source: "x = 3, y = 3\n3o$3o$3o!", options: "--steps 0" });
  await shows(page, "#counts", "9 of '1'");
  const box = (await page.locator("#canvas").boundingBox()) ?? assert.fail();
  const [x, y] = [Math.round(box.width / 2), Math.round(box.height / 2)];
  const isInked = (x: number) => {
    const red = (canvas: HTMLCanvasElement, [x = 0, y = 0]: number[]) =>
      canvas.getContext("2d")?.getImageData(x, y, 1, 1).data[0];
    return page
      .locator("#canvas")
      .evaluate(red, [x, y])
      .then((value = 255) => value < 100);
  };
  await page.mouse.move(box.x + x, box.y + y);
  await shows(page, "#cell", /^Cell \[1, 1\] after step 0holds'1'/);
  assert.deepEqual([await isInked(x), await isInked(x + 200)], [true, false]);

  await page.mouse.down();
  await page.mouse.move(box.x + x + 200, box.y + y, { steps: 3 });
  await page.mouse.up();
  await page.mouse.wheel(0, -300);
  // That has doubled the cells' size, from 36 pixels.
  await page.mouse.move(box.x + x + 200 - 72, box.y + y);
  await shows(page, "#cell", /^Cell \[0, 1\]/);
  assert.deepEqual([await isInked(x), await isInked(x + 200)], [false, true]);
});

test("files are opened, dropped and saved", async (t) => {
  const page = await visit(t);
  const glider = "x = 3, y = 3\nbo$2bo$3o!\n";
  const [chooser] = await Promise.all([
    page.waitForEvent("filechooser"),
    shows(page, "#state", "Running").then(() => press(page, "Open")),
  ]);
  await chooser.setFiles({ name: "glider.rle.gz", mimeType: "application/gzip", buffer: gzipSync(glider) });
  await shows(page, "#counts", "5 of '1'");
  assert.deepEqual(await download(page, "Save"), ["glider.rle", Buffer.from(glider)]);
  const [name, bytes] = await download(page, "Save the picture");
  assert.deepEqual([name, bytes.toString("latin1", 1, 4)], ["glider.png", "PNG"]);

  for (const name of ["notes.txt", "beaver.tm"]) {
    const dataTransfer = await page.evaluateHandle(
      ([name = "", text = ""]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([text], name));
        return transfer;
      },
      [name, BEAVER.source],
    );
    await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
    await shows(page, "#toast", /cannot tell the language of 'notes.txt'/);
  }
  await shows(page, "#state", "Halted");
  await shows(page, LINES, BEAVER.source);
});

test("on a phone in the dark, nothing is wider than the screen and the canvas is dark", async (t) => {
  const page = await visit(t, "", { viewport: { width: 360, height: 700 }, colorScheme: "dark", hasTouch: true });
  await shows(page, "#legend", /'1'/);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  const corner = (canvas: HTMLCanvasElement) => [...(canvas.getContext("2d")?.getImageData(2, 2, 1, 1).data ?? [])];
  assert.ok((await page.locator("#canvas").evaluate(corner)).slice(0, 3).every((channel) => channel < 64));
  // By then the diagram has grown past the middle of the canvas.
  await shows(page, "#step", /\d{3}/);
  await page.locator("#canvas").tap();
  await shows(page, "#cell h2", /^Cell/);
});
