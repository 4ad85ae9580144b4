import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

/** OSTWALD_BIN points the tests at another build of the command, such as an installed one. */
export const BIN = process.env.OSTWALD_BIN ?? fileURLToPath(new URL("../dist/bin.js", import.meta.url));

export const STUDY = `ostwald: 1
study: population-balance
coordinate: volume
initial: { density: exp(-x) }
time: { end: 1 }
`;

/** A scratch folder that holds `files`, and the built command run in it. */
export function workspace(files = {}, prefix = "ostwald-cli-") {
  const folder = mkdtempSync(join(tmpdir(), prefix));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const write = (name, text) => writeFileSync(join(folder, name), text);
  for (const [name, text] of Object.entries(files)) write(name, text);
  return {
    folder,
    write,
    read: (name) => readFileSync(join(folder, name), "utf8"),
    list: (name = ".") => readdirSync(join(folder, name)).sort(),
    ostwald: (args, options = {}) =>
      spawnSync(process.execPath, [BIN, ...args], { cwd: folder, encoding: "utf8", timeout: 60_000, ...options }),
  };
}

/** Waits until `isMet` gives something, and gives that. */
export async function until(isMet, pause = 20) {
  for (const deadline = Date.now() + 90_000; Date.now() < deadline; ) {
    const found = isMet();
    if (found) return found;
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
  throw new Error(`this never came true: ${isMet}`);
}

/** A result without its timing, which alone may differ between runs. */
export function untimed(json) {
  return { ...JSON.parse(json), seconds: 0 };
}

/** A sweep whose points take some tens of milliseconds each, and read a file. */
export function sweepFiles(points) {
  return {
    "seeds.csv": "Lower size (um),Upper size (um),Number\n10,20,5\n20,40,3\n",
    "sweep.yaml": `ostwald: 1
study: sweep
model:
  study: population-balance
  coordinate: length
  initial: { file: seeds.csv }
  growth: 1e-6
  aggregation: 0.01
  method: { name: finite-volume, grid: { cells: 150 } }
  time: { end: 10 }
vary:
  growth: { from: 1e-6, to: 2e-6, points: ${points} }
`,
  };
}
