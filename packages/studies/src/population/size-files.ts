import { type FieldPath, InputError, OstwaldError } from "@ostwald/numerics";
import { formatPath, show } from "@ostwald/numerics/internal";
import type { MeasuredClasses } from "@ostwald/pbe-solvers";
import type { ReadFile } from "../kinds/kind";
import { readSizeDistribution, sizeFileOptions } from "../read/size-distribution";
import type { DistributionData, FileOptions, ShapeData } from "./distribution-schema";

/** The size files of a study, read once however often it is solved. */
export interface SizeFiles {
  /** By the key that names the file, as `formatPath` spells it. Edges are in m. */
  readonly classes: ReadonlyMap<string, MeasuredClasses>;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

export type Located<Data> = readonly [path: FieldPath, data: Data];

export function fileOptionsOf(shape: ShapeData): FileOptions {
  return Object.fromEntries(Object.entries(shape).filter(([key]) => Object.hasOwn(sizeFileOptions.shape, key)));
}

export function shapesOf([path, data]: Located<DistributionData | undefined>): Located<ShapeData>[] {
  if (data === undefined) return [];
  if (Array.isArray(data)) return data.flatMap((part, i) => shapesOf([[...path, i], part]));
  return [[path, data], ...shapesOf([[...path, "sum"], data.sum])];
}

export async function bytesOf(file: string, path: FieldPath, readFile: ReadFile | undefined): Promise<Uint8Array> {
  if (!readFile) throw new InputError("unreadable-file", `cannot read ${show(file)}: no readFile was given`, path);
  try {
    return await readFile(file);
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    throw new InputError("unreadable-file", `cannot read "${file.slice(0, 300)}": ${reason}`, path);
  }
}

export async function loadSizeFiles(
  distributions: readonly Located<DistributionData | undefined>[],
  readFile: ReadFile | undefined,
): Promise<SizeFiles> {
  const files = { classes: new Map<string, MeasuredClasses>(), notes: [] as string[], warnings: [] as string[] };
  for (const [path, shape] of distributions.flatMap(shapesOf)) {
    if (shape.file === undefined) continue;
    const bytes = await bytesOf(shape.file, [...path, "file"], readFile);
    try {
      const { classes, notes, warnings } = readSizeDistribution(bytes, shape.file, fileOptionsOf(shape));
      files.classes.set(formatPath(path), classes);
      files.notes.push(...notes);
      files.warnings.push(...warnings);
    } catch (error) {
      if (!(error instanceof OstwaldError)) throw error;
      throw new InputError(error.code, error.detail, [...path, ...(error.path.length > 0 ? error.path : ["file"])]);
    }
  }
  return files;
}
