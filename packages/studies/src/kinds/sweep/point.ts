import { CancelledError, type FieldPath, InputError, OstwaldError, type TaskFunction } from "@ostwald/numerics";
import type { StudyResult } from "../../result";
import { type Keys, withValue } from "../inner-study/keys";
import type { ReadFile } from "../kind";
import { validateStudy } from "../kinds";
import type { Point } from "./design";

const MOST_FILES_KEPT = 16;

/** What every point shares. */
export interface SweptModel {
  readonly model: Keys;
  /** The key of each factor. */
  readonly keys: readonly FieldPath[];
}

export interface Failure {
  readonly isBadInput: boolean;
  readonly code: string;
  readonly detail: string;
  readonly path: FieldPath;
}

/** All that is kept of a point's result. It holds no timing, so that a sweep gives the same bits every time. */
export interface Outcome extends Pick<StudyResult, "summary" | "warnings" | "notes"> {
  readonly units: Readonly<Record<string, string>>;
  readonly failure?: Failure;
}

export function studyAt({ model, keys }: SweptModel, point: Point): Keys {
  return keys.reduce((study, key, i) => (point[i] === undefined ? study : withValue(study, key, point[i])), model);
}

function failureOf(error: unknown): Failure {
  const { code, detail, path } =
    error instanceof OstwaldError
      ? error
      : { code: "unexpected", detail: `an unexpected fault in Ostwald: ${(error as Error)?.message}`, path: [] };
  return { isBadInput: error instanceof InputError, code, detail, path };
}

function keepingFiles(readFile: ReadFile): ReadFile {
  const files = new Map<string, Uint8Array>();
  return async (path) => {
    const bytes = files.get(path) ?? (await readFile(path));
    if (files.size >= MOST_FILES_KEPT) files.clear();
    files.set(path, bytes);
    return bytes;
  };
}

/** Runs the model at a point, on one thread. A failure is an outcome too. */
export function pointRunner(swept: SweptModel, source: ReadFile | undefined): TaskFunction<Point, Outcome> {
  const readFile = source && keepingFiles(source);
  return async (point, control) => {
    try {
      const { kind, study } = await validateStudy(studyAt(swept, point));
      const { summary, units, warnings, notes } = await kind.run(study, { ...control, readFile, threads: 1 });
      return { summary, units: units.summary, warnings, notes };
    } catch (error) {
      if (error instanceof CancelledError) throw error;
      return { summary: {}, units: {}, warnings: [], notes: [], failure: failureOf(error) };
    }
  };
}
