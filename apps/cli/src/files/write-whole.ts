import {
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const STAGE_PREFIX = ".ostwald-";
/** In a stage whose files are all written: the names that leave, and those that enter. */
const PLAN = "plan.json";

type Move = readonly [from: string, to: string];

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
function moveAll(moves: readonly Move[]): void {
  let made = 0;
  try {
    for (; made < moves.length; made++) renameSync(...moves[made]);
  } catch (error) {
    for (const [from, to] of moves.slice(0, made).reverse()) renameSync(to, from);
    throw error;
  }
}

function movesOf(base: string, stage: string, [leaving, entering]: readonly (readonly string[])[]): Move[] {
  return [
    ...leaving.map((name): Move => [join(base, basename(name)), join(stage, "old", basename(name))]),
    ...entering.map((name): Move => [join(stage, "new", basename(name)), join(base, basename(name))]),
  ];
}

/** The plan goes first, lest it be followed again over half a stage. */
function removeStage(stage: string): void {
  rmSync(join(stage, PLAN), { force: true });
  rmSync(stage, { recursive: true, force: true });
}

/** Completes the moves of a `writeWhole` into `folder` that was killed among them. */
export function finishInterrupted(folder: string): void {
  const stages = existsSync(folder) ? readdirSync(folder).filter((name) => /^\.ostwald-\w{6}$/.test(name)) : [];
  for (const stage of stages.map((name) => join(folder, name))) {
    const plan = existsSync(join(stage, PLAN)) ? readFileSync(join(stage, PLAN), "utf8") : "";
    // A plan that was cut short was never begun.
    const moves = plan.endsWith("\n") ? movesOf(folder, stage, JSON.parse(plan)) : [];
    for (const [from, to] of moves) if (isTaken(from) && !isTaken(to)) renameSync(from, to);
    if (isTaken(join(stage, "new"))) removeStage(stage);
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
    writeFileSync(join(stage, PLAN), `${JSON.stringify([replaced, entering])}\n`);
    moveAll(movesOf(base, stage, [replaced, entering]));
  } finally {
    if (stage) removeStage(stage);
    for (const signal of SIGNALS) process.off(signal, hold);
  }
}
