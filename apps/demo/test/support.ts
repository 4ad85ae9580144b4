import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { unzipSync } from "fflate";
import { afterAll, beforeAll, describe, expect, onTestFinished } from "vitest";
import { CHROMIUM, openSite } from "../../../tools/browser/site";

export { LONG_STUDY, linkFor } from "../../../tools/browser/studies";

if (!CHROMIUM) console.warn("Skipping the demo's tests in a browser: there is no chromium on the PATH.");

const BIN = process.env.OSTWALD_BIN ?? fileURLToPath(new URL("../../cli/dist/bin.js", import.meta.url));
const DATA = new URL("../../../../shared/data/", import.meta.url);
export const noData = !existsSync(DATA);
if (noData) console.warn("Skipping the demo's tests on real files: ../shared/data is absent.");
export const measured = (path) => readFileSync(new URL(path, DATA));

/** Its answer is known: the one size grows from 50 µm by the rate times an hour. */
export const QUICK_STUDY = `ostwald: 1
study: population-balance
title: Steady growth
coordinate: length
initial: { monodisperse: { number: 1e9 /m3, size: 50 um } }
growth: 1 um/min # the same at all sizes
time: { end: 1 h }
`;

/**
 * Tests that share a browser. `visit` opens a page with empty storage, and fails the test on an error in the console, an
 * alert, or a request for anything but the app's own files.
 */
export function inBrowser(title, define) {
  describe.skipIf(!CHROMIUM)(title, () => {
    let site: Awaited<ReturnType<typeof openSite>>;
    beforeAll(async () => {
      site = await openSite();
    }, 120_000);
    afterAll(() => site?.close(), 60_000);
    define(async function visit(hash = "", options = {}) {
      const context = await site.browser.newContext({ viewport: { width: 1440, height: 900 }, ...options });
      const page = await context.newPage();
      const faults = [];
      page.setDefaultTimeout(90_000);
      page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
      page.on("pageerror", (error) => faults.push(error.stack));
      page.on("dialog", (dialog) => {
        if (dialog.type() !== "confirm") faults.push(`a dialog: ${dialog.message()}`);
        return dialog.accept();
      });
      context.on("request", (request) => {
        const isOwn = request.url().startsWith(site.address) || request.url().startsWith("blob:");
        if (!isOwn || request.method() !== "GET") faults.push(`${request.method()} ${request.url()}`);
      });
      onTestFinished(async () => {
        await context.close();
        expect(faults).toEqual([]);
      }, 60_000);
      await page.goto(site.address + hash);
      return page;
    });
  });
}

export const go = (page, hash) => page.evaluate((address) => location.assign(address), hash);
export const button = (page, name) => page.getByRole("button", { name, exact: typeof name === "string" });
export const field = (page, name) => page.getByLabel(name, { exact: true });
export const yamlOf = async (page) => (await page.locator(".cm-line").allTextContents()).join("\n");
export const shownValue = (page, name) => page.locator(`.summary dt[title="${name}"] + dd`).textContent();
export const alertOf = (page) => page.getByRole("alert").textContent();

/** Waits for the run, and fails with the page's own message if it has one. On a busy machine any study may be slow. */
export async function solved(page) {
  const status = page.locator('.workbench[aria-busy="false"] .status', { hasText: /Solved|Not solved|Press Run/ });
  const text = await status.textContent();
  if (text.includes("Press Run"))
    return button(page, "Run")
      .click()
      .then(() => solved(page));
  expect([text, ...(await page.getByRole("alert").allTextContents())]).toEqual([expect.stringMatching(/^Solved/)]);
}

/** Waits until the study follows its edits. On a slow machine the first run, which loads the solver, counts as long. */
export async function following(page) {
  await solved(page);
  if ((await page.locator(".status").textContent()).includes("follows")) return;
  await button(page, "Run").click();
  await page.getByText("It follows your edits").waitFor();
}

export async function downloadOf(page, control) {
  const [download] = await Promise.all([page.waitForEvent("download"), control.click()]);
  return readFileSync(await download.path());
}

export async function fromMenu(page, name) {
  await button(page, "Download").click();
  return downloadOf(page, page.locator(".menu li button", { hasText: name }));
}

export const resultOf = async (page) => JSON.parse(await fromMenu(page, "result.json"));

/** Drops files on an element, as from a file manager. */
export async function drop(target, files) {
  const encoded = Object.entries(files).map(([name, content]) => [name, Buffer.from(content).toString("base64")]);
  await target.evaluate((element, entries) => {
    const dataTransfer = new DataTransfer();
    for (const [name, base64] of entries) {
      dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (sign) => sign.charCodeAt(0))], name));
    }
    element.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, encoded);
}

/** Downloads the study with its files, and gives the command line's result for it. */
export async function commandLineResult(page) {
  const files = unzipSync(await fromMenu(page, ".zip"));
  const folder = mkdtempSync(join(tmpdir(), "ostwald-demo-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
  const study = Object.keys(files).at(-1);
  const { status, stderr } = spawnSync(process.execPath, [BIN, "run", study, "--out", "out"], {
    cwd: folder,
    encoding: "utf8",
  });
  expect(status, stderr).toBe(0);
  return JSON.parse(readFileSync(join(folder, "out", "result.json"), "utf8"));
}

export function expectNear(actual, expected, tolerance) {
  expect(Math.abs(actual / expected - 1), `${actual} against ${expected}`).toBeLessThan(tolerance);
}
