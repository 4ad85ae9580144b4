import { CancelledError, ComputationError, type FieldPath, InputError, OstwaldError } from "../errors";
import type { RunControl } from "../run-control";

/** Does one task. Its result must depend on the task alone, not on those that the thread did before. */
export type TaskFunction<Task, Result> = (task: Task, control: RunControl) => Result | Promise<Result>;

/** An error as plain data: a structured clone would lose its class and its code. */
export interface PackedError {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
  readonly own?: { readonly code: string; readonly detail: string; readonly path: FieldPath };
}

/** The calling thread's answer to the question of this number, or the error that it met. */
export type Answer = { readonly number: number } & ({ readonly answer: unknown } | { readonly error: PackedError });

/** A worker gets the data once, and then one task at a time. */
export type Request = { readonly data: unknown } | { readonly task: unknown } | Answer;

export type Reply =
  | { readonly result: unknown }
  | { readonly error: PackedError }
  | { readonly progress: number }
  | { readonly question: unknown; readonly number: number };

export function packError(thrown: unknown): PackedError {
  const { name, message, stack } = thrown instanceof Error ? thrown : new Error(String(thrown));
  if (!(thrown instanceof OstwaldError)) return { name, message, stack };
  return { name, message, stack, own: { code: thrown.code, detail: thrown.detail, path: thrown.path } };
}

export function unpackError({ own, ...rest }: PackedError): Error {
  const builtIn = [TypeError, RangeError, SyntaxError, ReferenceError].find(({ name }) => name === rest.name);
  if (!own) return Object.assign(new (builtIn ?? Error)(), rest);
  if (rest.name === "CancelledError") return new CancelledError();
  const Kind =
    rest.name === "InputError" ? InputError : rest.name === "ComputationError" ? ComputationError : undefined;
  return Object.assign(new (Kind ?? OstwaldError)(own.code, own.detail, own.path), rest);
}
