import { type FieldPath, InputError, OstwaldError } from "@ostwald/numerics";
import type { z } from "zod";
import type { Findings } from "../../../findings";
import { bytesOf } from "../../../population/size-files";
import type { columnOptions, Messages } from "../../../read/series/read-column";
import type { ReadFile } from "../../kind";

export interface Source {
  readonly readFile?: ReadFile;
  /** Takes the notes and the warnings. */
  readonly findings: Findings;
}

/** A column, and the key that asks for it. */
export interface WantedColumn {
  readonly options: z.infer<typeof columnOptions>;
  readonly path: FieldPath;
}

/**
 * Reads the file at the key `file` under `path`. `read` gets the columns by their position in `wanted`, and its errors
 * are laid at the keys that asked for them.
 */
export async function readData<Result extends Messages>(
  { readFile, findings }: Source,
  file: string,
  path: FieldPath,
  wanted: readonly WantedColumn[],
  read: (bytes: Uint8Array, columns: Record<string, WantedColumn["options"]>) => Result,
): Promise<Result> {
  const bytes = await bytesOf(file, [...path, "file"], readFile);
  const columns = Object.fromEntries(wanted.map(({ options: { column, unit } }, i) => [i, { column, unit }]));
  try {
    const result = read(bytes, columns);
    for (const key of ["notes", "warnings"] as const) {
      findings[key].push(...new Set(result[key].filter((text) => !findings[key].includes(text))));
    }
    return result;
  } catch (error) {
    if (!(error instanceof OstwaldError)) throw error;
    const [first = "file", ...rest] = error.path;
    const own = first === "columns" ? [...wanted[Number(rest[0])].path, ...rest.slice(1)] : [...path, first, ...rest];
    throw new InputError(error.code, error.detail, own);
  }
}
