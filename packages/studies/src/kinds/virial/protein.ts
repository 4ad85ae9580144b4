import { type FieldPath, OstwaldError } from "@ostwald/numerics";
import {
  type PkaValues,
  readPropka,
  readStructure,
  type Structure,
  type StructureFormat,
} from "@ostwald/protein-virial";
import { withPath } from "../../document/place";
import type { Findings } from "../../findings";
import { bytesOf } from "../../population/size-files";
import { decodeText } from "../../read/text";
import type { ReadFile } from "../kind";
import type { VirialData } from "./schema";

/** A PQR file with few decimals looks just like a PDB file, so its name decides. Other names prove nothing. */
function formatOf(file: string): StructureFormat | undefined {
  return /\.pqr$/i.test(file) ? "pqr" : undefined;
}

/** Reads the file at the key `path`. A fault in one of the reader's options is laid at the key beside it. */
async function readText<Result>(
  file: string,
  path: FieldPath,
  readFile: ReadFile | undefined,
  read: (text: string) => Result,
): Promise<Result> {
  const text = decodeText(await bytesOf(file, path, readFile));
  try {
    return read(text);
  } catch (error) {
    if (!(error instanceof OstwaldError)) throw error;
    throw withPath(error, error.path.length > 0 ? [...path.slice(0, -1), ...error.path] : path);
  }
}

export function readStructureFile(
  { file, format = formatOf(file), model, chains }: Exclude<VirialData["structure"], string>,
  path: FieldPath,
  readFile: ReadFile | undefined,
): Promise<Structure> {
  return readText(file, path, readFile, (text) => readStructure(text, { format, model, chains: chains?.map(String) }));
}

export function loadStructure({ structure }: VirialData, readFile: ReadFile | undefined): Promise<Structure> {
  if (typeof structure === "string") return readStructureFile({ file: structure }, ["structure"], readFile);
  return readStructureFile(structure, ["structure", "file"], readFile);
}

/** The file's values, less those of chains that were left out and those that the study's own overrule. */
export async function loadPka(
  { pKa, pKaFile }: VirialData,
  structure: Structure,
  readFile: ReadFile | undefined,
  findings: Findings,
): Promise<PkaValues | undefined> {
  if (pKaFile === undefined) return pKa;
  const listed = await readText(pKaFile, ["pKaFile"], readFile, readPropka);
  findings.warnings.push(...listed.warnings.map(({ message }) => message));
  const leftOut = structure.dropped.filter(({ reason }) => reason === "other-chain").map(({ name }) => name);
  const words = (label: string): string[] => label.toUpperCase().match(/^\s*([A-Z]{3}|N\+|C-)|\S+/g) ?? [];
  const own = Object.keys(pKa ?? {}).map(words);
  const kept = Object.entries(listed.pKa).filter(([label]) => {
    const site = words(label);
    return !leftOut.includes(label.split(" ")[2]) && !own.some((key) => key.every((word, k) => word === site[k]));
  });
  return { ...Object.fromEntries(kept), ...pKa };
}
