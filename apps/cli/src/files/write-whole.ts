import { existsSync, lstatSync, mkdirSync, mkdtempSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const STAGE_PREFIX = ".ostwald-";

/** Whether anything has this name, a broken link included. */
export function isTaken(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}

function nearestExisting(folder: string): string {
  return existsSync(folder) || dirname(folder) === folder ? folder : nearestExisting(dirname(folder));
}

/** Throws unless files can be written to `folder`, which need not exist yet. It leaves nothing behind. */
export function requireWritable(folder: string): void {
  const base = nearestExisting(folder);
  if (!statSync(base).isDirectory()) throw new Error(`${base} is a file, not a folder`);
  rmSync(mkdtempSync(join(base, STAGE_PREFIX)), { recursive: true });
}

/** UTF-8 is slow to make, and for ASCII the bytes are those of Latin-1. */
function encodingOf(text: string): BufferEncoding {
  return /[^\n -~]/.test(text) ? "utf8" : "latin1";
}

/** Makes all the moves, or takes back those already made. */
function moveAll(moves: readonly (readonly [from: string, to: string])[]): void {
  let made = 0;
  try {
    for (; made < moves.length; made++) renameSync(...moves[made]);
  } catch (error) {
    for (const [from, to] of moves.slice(0, made).reverse()) renameSync(to, from);
    throw error;
  }
}

/**
 * Puts all of `files` into `folder` and takes out those named in `replaced`, or else changes nothing. They are written
 * aside and then renamed in the order given; a new folder appears in one step.
 */
export function writeWhole(folder: string, files: ReadonlyMap<string, string>, replaced: readonly string[] = []): void {
  // With a listener, Ctrl-C cannot cut this short.
  const hold = (): void => undefined;
  for (const signal of SIGNALS) process.on(signal, hold);
  let stage: string | undefined;
  try {
    const base = nearestExisting(folder);
    const missing = relative(base, folder);
    stage = mkdtempSync(join(base, STAGE_PREFIX));
    const [fresh, old] = [join(stage, "new"), join(stage, "old")];
    mkdirSync(join(fresh, missing), { recursive: true });
    mkdirSync(old);
    for (const [name, text] of files)
      writeFileSync(join(fresh, missing, name), text, { flush: true, encoding: encodingOf(text) });
    const entering = missing === "" ? [...files.keys()] : [missing.split(sep)[0]];
    moveAll([
      ...replaced.map((name) => [join(folder, name), join(old, name)] as const),
      ...entering.map((name) => [join(fresh, name), join(base, name)] as const),
    ]);
  } finally {
    if (stage) rmSync(stage, { recursive: true, force: true });
    for (const signal of SIGNALS) process.off(signal, hold);
  }
}
