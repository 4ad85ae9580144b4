import { createReadStream, existsSync, readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { InputError } from "@ostwald/numerics";
import { reasonOf } from "./reason";

/** Above anything that a study or its readers accept. Those give the limit of each kind of file. */
const MOST_STUDY_BYTES = 4e6;
const MOST_DATA_BYTES = 100e6;

/** The bytes of a study file or, without a path, of standard input. Reading stops once they are clearly too many. */
export async function readStudy(path: string | undefined, shownAs: string): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let length = 0;
  try {
    for await (const chunk of path === undefined ? process.stdin : createReadStream(path)) {
      chunks.push(chunk);
      length += chunk.length;
      if (length > MOST_STUDY_BYTES) break;
    }
  } catch (error) {
    throw new InputError("unreadable-file", `cannot read ${shownAs}: ${reasonOf(error)}`);
  }
  return Buffer.concat(chunks);
}

/** Only regular files: a device or a pipe might never end. */
export function readDataFile(path: string): Uint8Array {
  const stats = statSync(path);
  if (!stats.isFile()) throw new Error("it is not a regular file");
  if (stats.size > MOST_DATA_BYTES) throw new Error(`it is larger than ${MOST_DATA_BYTES / 1e6} MB`);
  return readFileSync(path);
}

/** Reads the files that a study in `folder` names. */
export function filesBeside(folder: string): (name: string) => Uint8Array {
  return (name: string): Uint8Array => {
    const asWritten = resolve(folder, name);
    const path = existsSync(asWritten) ? asWritten : resolve(folder, name.replaceAll("\\", "/"));
    try {
      return readDataFile(path);
    } catch (error) {
      throw new Error(`${reasonOf(error)} (${path}). Paths are relative to the study file.`);
    }
  };
}
