import { dirname } from "node:path";
import { InputError, OstwaldError } from "@ostwald/numerics";
import type { StudyError } from "@ostwald/studies";
import { findExample } from "../commands/examples";
import { commandName, userPath } from "../invocation";
import { filesBeside, readStudy } from "./read-input";

/** A study and the place of its files, as plain data that a job on another machine can use. */
export interface StudySource {
  /** As messages show it. For a bundled example, its name. */
  readonly name: string;
  readonly study: string | Uint8Array;
  /** Absolute. A bundled example has none. */
  readonly folder?: string;
}

export async function openSource(file: string | undefined, example: string | undefined): Promise<StudySource> {
  if (example !== undefined && file === undefined) {
    const { name, text } = findExample(example);
    return { name, study: text };
  }
  if (file === undefined || example !== undefined) {
    const detail = `give one study file or --example NAME. "${commandName()} examples" lists the names.`;
    throw new InputError("usage", detail);
  }
  const [name, path] = file === "-" ? ["standard input"] : [file, userPath(file)];
  return { name, study: await readStudy(path, name), folder: path ? dirname(path) : userPath(".") };
}

export function filesOf({ name, folder }: StudySource): (path: string) => Uint8Array {
  return folder === undefined ? (path) => new TextEncoder().encode(findExample(name).files[path]) : filesBeside(folder);
}

/** Does the work, and puts the study's name before the message of its error. */
export async function naming<Result>({ name }: StudySource, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof OstwaldError) {
      error.message = `${name}${(error as StudyError).place ? "," : ":"} ${error.message}`;
    }
    throw error;
  }
}
