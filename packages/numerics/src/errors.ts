/** The keys that lead to a value in an argument, such as `["nucleation", "rate"]`. */
export type FieldPath = readonly (string | number)[];

/** The base of every error that Ostwald throws. `code` is stable between releases; the message is not. */
export class OstwaldError extends Error {
  readonly code: string;
  /** The field at fault, or empty. The message starts with it. */
  readonly path: FieldPath;
  /** The message without the field, for callers that know the field under another name. */
  readonly detail: string;

  constructor(code: string, detail: string, path: FieldPath = []) {
    super(path.length > 0 ? `${formatPath(path)}: ${detail}` : detail);
    this.code = code;
    this.path = path;
    this.detail = detail;
  }
}

/** The input is wrong, or asks for something that the chosen method cannot do. */
export class InputError extends OstwaldError {
  override readonly name: string = "InputError";
}

/** The input is valid, but the computation reached no answer. */
export class ComputationError extends OstwaldError {
  override readonly name: string = "ComputationError";
}

/** The caller's `signal` was aborted. */
export class CancelledError extends OstwaldError {
  override readonly name: string = "CancelledError";

  constructor() {
    super("cancelled", "the run was cancelled");
  }
}

/** Something that the user should know about a result. `code` is stable between releases. */
export interface Warning {
  readonly code: string;
  readonly message: string;
}

export function formatPath(path: FieldPath): string {
  return path.map((key, i) => (typeof key === "number" ? `[${key}]` : i === 0 ? key : `.${key}`)).join("");
}
