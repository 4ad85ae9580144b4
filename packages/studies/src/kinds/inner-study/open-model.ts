import { type FieldPath, OstwaldError } from "@ostwald/numerics";
import { formatPath, requireOneOf } from "@ostwald/numerics/internal";
import { parseDocument, type StudyDocument } from "../../document/parse-document";
import { bytesOf } from "../../population/size-files";
import type { ReadFile } from "../kind";
import { type Keys, startsWith } from "./keys";

/** A key of the model that the outer study has set, and the key of the outer study that set it. */
export type Origin = readonly [key: FieldPath, setBy: FieldPath];

export interface OpenModel {
  readonly kind: string;
  /** As written. */
  readonly keys: Keys;
  /** Reads the files that the model names, which are relative to its own file. */
  readonly readFile?: ReadFile;
  /** An error at a key of the model, laid at the key of the outer study that is to blame. */
  blame(error: unknown, origins?: readonly Origin[], remark?: string): unknown;
}

function besides(file: string, readFile: ReadFile | undefined): ReadFile | undefined {
  const folder = file.replace(/[^\\/]*$/, "");
  return (
    readFile && ((path: string): ReturnType<ReadFile> => readFile(/^([\\/]|\w:)/.test(path) ? path : folder + path))
  );
}

/** Opens the study that another holds or names under its key `model`. It must be of one of `kinds`. */
export async function openModel(
  model: string | Keys,
  kinds: readonly string[],
  readFile: ReadFile | undefined,
): Promise<OpenModel> {
  const file = typeof model === "string" ? model : undefined;
  let document: StudyDocument | undefined;
  const blame: OpenModel["blame"] = (error, origins = [], remark = "") => {
    if (!(error instanceof OstwaldError) || error.code === "cancelled") return error;
    const Kind = error.constructor as typeof OstwaldError;
    const { code, path, detail, message } = error;
    const origin = origins.findLast(
      ([key]) => startsWith(path, key) || (code === "unknown-key" && startsWith(key, path)),
    );
    if (origin) {
      const within = path.length === origin[0].length ? "" : `${formatPath(path)}: `;
      return new Kind(code, `${remark}${within}${detail}`, origin[1]);
    }
    if (file === undefined) return new Kind(code, `${remark}${detail}`, ["model", ...path]);
    const line = document?.locate(path)?.line;
    return new Kind(code, `${remark}${file}${line ? `, line ${line}` : ""}: ${message}`, ["model"]);
  };
  const bytes = file === undefined ? undefined : await bytesOf(file, ["model"], readFile);
  try {
    document = bytes && parseDocument(bytes);
    const keys: Keys = Object(document ? document.data : model);
    const kind = requireOneOf(keys.study, ["study"], kinds);
    const header = { ostwald: Number(keys.ostwald ?? 1), study: kind };
    return {
      kind,
      keys: { ...header, ...keys, ...header },
      readFile: file ? besides(file, readFile) : readFile,
      blame,
    };
  } catch (error) {
    throw blame(error);
  }
}
