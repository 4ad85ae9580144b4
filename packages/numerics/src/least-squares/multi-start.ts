import { partOfRun } from "../run-control";
import { quantile } from "../statistics/quantile";
import { invalidValue, requireInteger, requireKnownKeys } from "../validate";
import { type PoolOptions, WorkerPool } from "../workers/pool";
import { conclude, type End } from "./conclude";
import { iterationLimit, type LeastSquaresOptions, polish } from "./least-squares";
import { Objective } from "./objective";
import type { LeastSquaresFit, LeastSquaresProblem } from "./problem";
import { type FitTask, fitTasks, roughly } from "./tasks";

const MOST_TASKS = 100_000;
/** With fewer samples, none lies outside the central 95%. */
const LEAST_SAMPLES = 40;

export interface MultiStartOptions extends LeastSquaresOptions, PoolOptions {
  /** The given start, and random ones: within the bounds where a parameter has both, else around its start. Default 4. */
  starts?: number;
  /** Default 1. */
  seed?: number;
  /** How many times to fit again to resampled residuals, for `bootstrap95`: 0 (the default), or 40 and more. */
  bootstrap?: number;
}

function addBootstrap(fit: LeastSquaresFit, objective: Objective, ends: readonly (End | null)[]): void {
  const samples = ends.flatMap((end) => (end ? [objective.valuesAt(end.x)] : []));
  for (const [j, parameter] of fit.parameters.entries()) {
    // A parameter that the data do not determine never leaves its start, and would look certain.
    if (parameter.standardError === null) continue;
    const sorted = Float64Array.from(samples, (values) => values[j]).sort();
    parameter.bootstrap95 = [quantile(sorted, 0.025), quantile(sorted, 0.975)];
  }
  const short = ends.filter((end) => end?.status !== "converged").length;
  if (short <= 0.025 * ends.length) return;
  const message = `${short} of the bootstrap's ${ends.length} fits did not converge, so its intervals may be too narrow.`;
  fit.warnings.push({ code: "bootstrap-not-converged", message });
}

/**
 * Bounded nonlinear least squares from several starts, with the same bits on any number of threads. If the model fails
 * at every start, its error at the given one is thrown.
 */
export async function multiStart(
  problem: LeastSquaresProblem,
  options: MultiStartOptions = {},
): Promise<LeastSquaresFit> {
  const known = ["starts", "seed", "bootstrap", "maxIterations", "threads", "worker", "store", "signal", "onProgress"];
  requireKnownKeys(options, [], known);
  const starts = requireInteger(options.starts ?? 4, ["starts"], 1, MOST_TASKS);
  const seed = requireInteger(options.seed ?? 1, ["seed"], 0, Number.MAX_SAFE_INTEGER);
  const samples = requireInteger(options.bootstrap ?? 0, ["bootstrap"], 0, MOST_TASKS);
  if (samples > 0 && samples < LEAST_SAMPLES)
    throw invalidValue(["bootstrap"], `0, or at least ${LEAST_SAMPLES}`, samples);
  const maxIterations = iterationLimit(options);
  const objective = new Objective(problem);
  const { threads, worker, store } = options;
  const pool = new WorkerPool(fitTasks(problem), { threads, worker, store });
  const run = async (
    count: number,
    resample: FitTask["resample"],
    from: number,
    to: number,
  ): Promise<(End | null)[]> => {
    const first = resample ? MOST_TASKS : 0;
    const tasks = Array.from({ length: count }, (_, i) => ({ seed, stream: first + i, maxIterations, resample }));
    const outcomes = await pool.map(tasks, partOfRun(options, from, to));
    for (const { cost } of outcomes) {
      objective.cost.evaluations += cost.evaluations;
      objective.cost.failures += cost.failures;
    }
    return outcomes.map(({ end }) => end);
  };
  try {
    const [searched, polished] = [starts, starts + 1].map((done) => done / (starts + 1 + samples / 3));
    const ends = await run(starts, undefined, 0, searched);
    const [lowest] = ends.filter((end) => end !== null).sort((a, b) => a.sumOfSquares - b.sumOfSquares);
    const point = (lowest && objective.at(lowest.x)) ?? objective.at(objective.axes.map((axis) => axis.start));
    if (!point) throw objective.failure;
    const best = polish(
      objective,
      { point, status: lowest?.status },
      maxIterations,
      partOfRun(options, searched, polished),
    );
    const fit = conclude(objective, best, ends);
    if (samples > 0 && fit.degreesOfFreedom > 0) {
      const { x, predicted } = best.point;
      const inflation = Math.sqrt(predicted.length / fit.degreesOfFreedom);
      const residuals = predicted.map((value, i) => inflation * (objective.measured[i] - value));
      // Around the rough model's own predictions, so that its bias does not move the samples.
      const centre = (problem.rough && new Objective(roughly(problem)).at(x)?.predicted) || predicted;
      addBootstrap(fit, objective, await run(samples, { x, predicted: centre, residuals }, polished, 1));
    }
    options.onProgress?.(1);
    return { ...fit, cost: objective.cost };
  } finally {
    pool.close();
  }
}
