import { lstatSync, readFileSync, type Stats } from "node:fs";
import { join } from "node:path";
import { ComputationError, InputError } from "@ostwald/numerics";
import { renderReport, type StudyResult, tableToCsv } from "@ostwald/studies";
import { userPath } from "../invocation";
import { reasonOf } from "./reason";
import { finishInterrupted, isTaken, requireWritable, writeWhole } from "./write-whole";

const RESULT = "result.json";
export const REPORT = "report.html";

/** The result in a folder, if it holds one. */
export function readResult(folder: string): StudyResult | undefined {
  try {
    const result = JSON.parse(readFileSync(join(userPath(folder), RESULT), "utf8"));
    return typeof result.ostwald === "number" && result.tables && result.summary ? result : undefined;
  } catch {
    return undefined;
  }
}

/** The files that the folder's result.json lists. */
function listedFiles(folder: string): string[] {
  const result = readResult(folder);
  if (!result) return [];
  const parts = [...Object.keys(result.tables).map((table) => `${table}.csv`), ...Object.keys(result.files ?? {})];
  return [RESULT, REPORT, ...parts.filter((name) => /^[\w-]+(\.\w+)+$/.test(name))];
}

/** The folder of `--out`. An earlier result in it is replaced if `mayReplace`, and nothing else is touched. */
export class ResultFolder {
  private readonly path: string;
  private earlier?: { stamp: string; names: string[] };

  /** Checks the folder, so that no solve is wasted on one that cannot be used. */
  constructor(
    readonly shownAs: string,
    private readonly mayReplace: boolean,
  ) {
    this.path = userPath(shownAs);
    try {
      requireWritable(this.path);
      finishInterrupted(this.path);
    } catch (error) {
      throw new InputError("unusable-folder", `cannot write to ${shownAs}: ${reasonOf(error)}`);
    }
    this.makeRoom([RESULT, REPORT]);
  }

  /** Returns the text of result.json. */
  write(result: StudyResult): string {
    const json = `${JSON.stringify(result)}\n`;
    const tables = Object.entries(result.tables).map(([name, table]) => [`${name}.csv`, tableToCsv(table)] as const);
    const parts = [...tables, ...Object.entries(result.files ?? {})];
    // result.json leaves first and comes last, so a folder that has one is complete.
    const files = new Map([...parts, [REPORT, renderReport(result)], [RESULT, json]]);
    const replaced = this.makeRoom([...files.keys()]);
    try {
      writeWhole(this.path, files, replaced);
      return json;
    } catch (error) {
      throw new ComputationError("write-failed", `cannot write to ${this.shownAs}: ${reasonOf(error)}`);
    }
  }

  /** The files of the result that the folder holds already. A long result.json is read again only if it has changed. */
  private earlierFiles(): string[] {
    const statOf = (name: string): Stats | undefined => lstatSync(join(this.path, name), { throwIfNoEntry: false });
    const { ino, size, mtimeMs } = statOf(RESULT) ?? {};
    const stamp = `${ino} ${size} ${mtimeMs}`;
    if (this.earlier?.stamp !== stamp) this.earlier = { stamp, names: listedFiles(this.path) };
    return this.earlier.names.filter((name) => statOf(name)?.isFile());
  }

  /** The files that must go. Throws if one of `names` belongs to something other than an earlier result. */
  private makeRoom(names: readonly string[]): string[] {
    const earlier = this.earlierFiles();
    if (earlier.length > 0 && !this.mayReplace) {
      const detail = `${this.shownAs} holds a result already. Add --overwrite to replace it, or choose another folder.`;
      throw new InputError("unusable-folder", detail);
    }
    const foreign = names.find((name) => !earlier.includes(name) && isTaken(join(this.path, name)));
    if (foreign === undefined) return earlier;
    const detail = `${join(this.shownAs, foreign)} exists and is not part of an earlier result. Move it, or choose another folder.`;
    throw new InputError("unusable-folder", detail);
  }
}
