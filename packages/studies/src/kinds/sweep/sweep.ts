import { ComputationError, InputError, type OstwaldError, WorkerPool } from "@ostwald/numerics";
import { Findings } from "../../findings";
import { type OpenModel, openModel } from "../inner-study/open-model";
import type { RunOptions, StudyKind } from "../kind";
import { kindNames, validateStudy } from "../kinds";
import { describeSweep } from "./describe";
import { type Design, designOf } from "./design";
import { type Failure, type Outcome, pointRunner, type SweptModel, studyAt } from "./point";
import { type SweepData, schema } from "./schema";

const MOST_TRIED = 200;

function blamed(model: OpenModel, { factors }: Design, error: unknown, remark?: string): OstwaldError {
  const origins = factors.map(({ key, path }) => [key, path] as const);
  return model.blame(error, origins, remark) as OstwaldError;
}

/** A key that the model has at no point is a slip in the sweep, and is refused before any work is done. */
async function requireModelKeys(model: OpenModel, design: Design, swept: SweptModel): Promise<void> {
  for (const [i, { path }] of design.factors.entries()) {
    let refusal: OstwaldError | undefined;
    for (const point of design.points.filter((values) => values[i] !== undefined).slice(0, MOST_TRIED)) {
      refusal = await validateStudy(studyAt(swept, point)).then(
        () => undefined,
        (error) => blamed(model, design, error),
      );
      if (refusal?.code !== "unknown-key" || refusal.path !== path) refusal = undefined;
      if (!refusal) break;
    }
    if (refusal) throw refusal;
  }
}

function errorOf({ isBadInput, code, detail, path }: Failure): OstwaldError {
  return new (isBadInput ? InputError : ComputationError)(code, detail, path);
}

async function run(data: SweepData, { readFile, threads, store, signal, onProgress }: RunOptions): Promise<Findings> {
  const kinds = kindNames().filter((name) => name !== "sweep");
  const model = await openModel(data.model, kinds, readFile);
  const design = designOf(data, model.keys);
  const swept = { model: model.keys, keys: design.factors.map(({ key }) => key) };
  await requireModelKeys(model, design, swept);

  const worker = {
    file: "./sweep-worker.js",
    base: import.meta.url,
    inBrowser: (): Worker => new Worker(new URL("./sweep-worker.js", import.meta.url), { type: "module" }),
    data: { swept, hasFiles: model.readFile !== undefined },
    answer: (path: string): unknown => model.readFile?.(path),
  };
  const pool = new WorkerPool(pointRunner(swept, model.readFile), { threads, worker, store });
  const began = performance.now();
  let outcomes: Outcome[];
  try {
    outcomes = await pool.map(design.points, { signal, onProgress });
  } finally {
    pool.close();
  }
  const findings = new Findings();
  findings.seconds = (performance.now() - began) / 1000;
  const errors = outcomes.map(({ failure }) => failure && errorOf(failure));
  const [first] = errors;
  if (first && errors.every(Boolean)) throw blamed(model, design, first, "every point failed. At the first, ");
  describeSweep({ design, model: model.keys, outcomes, errors }, data.outputs, findings);
  return findings;
}

export const sweepStudy: StudyKind<SweepData> = { schema, run };
