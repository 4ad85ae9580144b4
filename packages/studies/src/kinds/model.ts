import { type FieldPath, OstwaldError, type RunControl } from "@ostwald/numerics";
import { withThreads } from "@ostwald/pbe-solvers";
import type { z } from "zod";
import { withPath } from "../document/place";
import { Findings } from "../findings";
import type { DistributionData } from "../population/distribution-schema";
import { type Located, loadSizeFiles, type SizeFiles } from "../population/size-files";
import type { Source } from "./fit/data/source";
import type { StudyData, StudyKind } from "./kind";

/**
 * A kind that is one solve of one model. Its stages are apart, so that a study that is validated and has its files read
 * can be built and solved again and again with other parameters.
 */
export interface ModelKind<Data extends StudyData, Built, Solved> {
  readonly schema: z.ZodType<Data>;
  /** The keys that may name size files. */
  distributions(data: Data): Located<DistributionData | undefined>[];
  /** The study with the points of each temperature programme in place of its file. */
  readProgrammes?(data: Data, source: Source): Promise<Data>;
  /** `parameters` replaces the study's own or adds to them, in SI. */
  build(data: Data, files: SizeFiles, parameters?: Readonly<Record<string, number>>): Built;
  solve(built: Built, control: RunControl): Solved;
  describe(built: Built, solved: Solved, findings: Findings): void;
  /** Writes the `partial` of an error that `solve` threw. */
  describePartial?(built: Built, partial: unknown, findings: Findings): void;
}

/** The study's key for a solver's field: a short form has no keys below it, and measured classes come from `file`. */
function writtenPath(path: FieldPath, data: unknown): FieldPath {
  let node = data;
  for (const [i, key] of path.entries()) {
    if (typeof node !== "object" || node === null) return path.slice(0, i);
    if (key === "classes" && "file" in node) return [...path.slice(0, i), "file"];
    node = Reflect.get(node, key);
  }
  return path;
}

export function modelStudy<Data extends StudyData, Built, Solved>(
  kind: ModelKind<Data, Built, Solved>,
): StudyKind<Data> {
  return {
    schema: kind.schema,
    async run(data, { readFile, signal, onProgress, threads }): Promise<Findings> {
      const files = await loadSizeFiles(kind.distributions(data), readFile);
      const findings = new Findings();
      findings.notes.push(...files.notes);
      findings.warnings.push(...files.warnings);
      const complete = (await kind.readProgrammes?.(data, { readFile, findings })) ?? data;
      let built: Built | undefined;
      let start = 0;
      try {
        const model = kind.build(complete, files);
        built = model;
        start = performance.now();
        const solved = await withThreads(() => kind.solve(model, { signal, onProgress }), { threads });
        findings.seconds = (performance.now() - start) / 1000;
        kind.describe(built, solved, findings);
      } catch (error) {
        if (!(error instanceof OstwaldError)) throw error;
        if (built !== undefined && "partial" in error && kind.describePartial) {
          findings.seconds = (performance.now() - start) / 1000;
          kind.describePartial(built, error.partial, findings);
          error.partial = findings;
        }
        throw withPath(error, writtenPath(error.path, data));
      }
      return findings;
    },
  };
}
