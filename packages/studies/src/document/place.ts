import { type FieldPath, InputError, OstwaldError } from "@ostwald/numerics";
import type { StudyResult } from "../result";

/** A position in a study's text, counted from 1. */
export interface Place {
  readonly line: number;
  readonly column: number;
}

/** An error from a study. `path` is the key at fault; `place` is where it stands, if the study came as text. */
export type StudyError = OstwaldError & {
  readonly place?: Place;
  /** What had been found before the run failed, if that is worth keeping. */
  readonly partial?: StudyResult;
};

/** Adds the place to an error and to the start of its message. */
export function placed(error: OstwaldError, place: Place): StudyError {
  return Object.assign(error, { place, message: `line ${place.line}, column ${place.column}: ${error.message}` });
}

export function overLimit(what: string, most: number, path: FieldPath = []): InputError {
  return new InputError("limit-exceeded", `a study may have at most ${most.toLocaleString("en")} ${what}`, path);
}

/** The same error for another key. */
export function withPath(error: OstwaldError, path: FieldPath): OstwaldError {
  return Object.assign(error, { path, message: new OstwaldError(error.code, error.detail, path).message });
}
