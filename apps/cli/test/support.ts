import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const BIN = fileURLToPath(new URL("../dist/bin.js", import.meta.url));

export const STUDY = `ostwald: 1
study: population-balance
coordinate: volume
initial: { density: exp(-x) }
time: { end: 1 }
`;

/** A scratch folder that holds `files`, and the built command run in it. */
export function workspace(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "ostwald-cli-"));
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
