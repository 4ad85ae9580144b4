import { fitKinetics, type KineticsFit } from "@ostwald/crystallizer";
import { InputError, OstwaldError } from "@ostwald/numerics";
import { withPath } from "../../document/place";
import { Findings } from "../../findings";
import { PURE } from "../../quantity/dimension";
import { plainScope } from "../../quantity/scope";
import { type OpenModel, openModel } from "../inner-study/open-model";
import type { RunOptions, StudyKind } from "../kind";
import { readRuns } from "./data/read-runs";
import { wishesOf } from "./model/estimates";
import { MODEL_KINDS } from "./model/model-kinds";
import { type PlannedRun, planRun, requireUsed } from "./model/plan";
import { describeFit } from "./outcome/describe";
import { fittedStudy } from "./outcome/fitted-study";
import { estimatesOf, problemOf } from "./problem-of";
import { type FitData, schema } from "./schema";

/** The library's error, at the key of the study that it concerns. */
function inStudyTerms(error: unknown, model: OpenModel, runs: readonly PlannedRun[]): unknown {
  if (!(error instanceof OstwaldError)) return error;
  const [field, index, ...rest] = error.path;
  if (field === "measured") return withPath(error, ["data"]);
  if (field === "parameters") return withPath(error, [...estimatesOf(runs)[Number(index)].path, ...rest]);
  if (field !== "experiments") return error;
  const { name, series, distributions, origins } = runs[Number(index)];
  const remark = `in run ${name}, `;
  if (rest[0] !== "observations") return model.blame(withPath(error, rest), origins, remark);
  const { path } = [...series, ...distributions][Number(rest[1])];
  return new (error.constructor as typeof OstwaldError)(error.code, `${remark}${error.detail}`, path);
}

async function run(data: FitData, { readFile, threads, store, signal, onProgress }: RunOptions): Promise<Findings> {
  const findings = new Findings();
  const model = await openModel(data.model, Object.keys(MODEL_KINDS), readFile);
  if (Array.isArray(model.keys.coordinate)) {
    const detail = "a fit takes a model in one coordinate, length or volume";
    throw model.blame(new InputError("unsupported", detail, ["coordinate"]));
  }
  const wishes = wishesOf(data, model.keys, MODEL_KINDS[model.kind].keys);
  const measured = await readRuns(data, { readFile, findings });
  const runs: PlannedRun[] = [];
  for (const one of measured) runs.push(await planRun(model, one, wishes, findings));
  for (const wish of wishes) requireUsed(wish, model, measured);

  const [starts, seed, bootstrap, maxIterations] = (["starts", "seed", "bootstrap", "maxIterations"] as const).map(
    (key) => plainScope().number(data[key], [key], PURE),
  );
  const worker = {
    file: "./fit-worker.js",
    base: import.meta.url,
    inBrowser: (): Worker => new Worker(new URL("./fit-worker.js", import.meta.url), { type: "module" }),
    data: runs,
  };
  const began = performance.now();
  let fit: KineticsFit;
  try {
    fit = await fitKinetics(problemOf(runs), {
      starts,
      seed,
      bootstrap,
      maxIterations,
      threads,
      store,
      worker,
      signal,
      onProgress,
    });
  } catch (error) {
    throw inStudyTerms(error, model, runs);
  }
  findings.seconds = (performance.now() - began) / 1000;
  describeFit(fit, runs, findings);
  findings.files = fittedStudy(fit, runs);
  // Each run repeats what is true of the model.
  for (const texts of [findings.notes, findings.warnings]) texts.splice(0, texts.length, ...new Set(texts));
  return findings;
}

export const fitStudy: StudyKind<FitData> = { schema, run };
