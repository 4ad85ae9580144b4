import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** npm moves to the repository's root to run `start`. Other programs that npm started pass its variables on, and do not count. */
function startedByNpm(): boolean {
  const { npm_lifecycle_event, npm_package_name, INIT_CWD } = process.env;
  if (npm_lifecycle_event !== "start" || npm_package_name !== "ostwald" || !INIT_CWD) return false;
  return realpathSync(fileURLToPath(new URL("../../..", import.meta.url))) === realpathSync(process.cwd());
}

/** The absolute form of a path that the user typed. */
export function userPath(path: string): string {
  return resolve(startedByNpm() ? (process.env.INIT_CWD as string) : "", path);
}

/** What the user types to run this program. */
export function commandName(): string {
  return startedByNpm() ? "npm start -s --" : "ostwald";
}

/** A word as a POSIX shell needs it. */
export function typed(word: string): string {
  return /^[\w./:@+=,-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
