import { ComputationError, type Warning } from "../errors";
import { checkpoint, partOfRun } from "../run-control";
import { show } from "../validate";
import { DenseOutput, stateAt } from "./dense-output";
import { EventWatch, type OdeEventRecord } from "./events";
import { checkOde, type OdeOptions, type OdeProblem, type OdeSettings, TIGHTEST_TOLERANCE } from "./problem";
import { createStepper } from "./stepper";
import type { OdeCost, Stepper } from "./types";

export interface OdeSolution {
  /** `stopped` if a terminal event ended the run. */
  readonly status: "completed" | "stopped";
  /** The output times that the run reached. */
  readonly times: Float64Array;
  /** The state at each of `times`. */
  readonly states: readonly Float64Array[];
  /** Where the run ended. */
  readonly final: { readonly t: number; readonly y: Float64Array };
  readonly events: readonly OdeEventRecord[];
  /** With `verify`, the largest error in `states` and `final`, relative to each component's largest size; else null. */
  readonly errorEstimate: number | null;
  readonly cost: OdeCost;
  readonly warnings: readonly Warning[];
  /** With `dense`, the state at any time of the run. */
  readonly at?: (t: number) => Float64Array;
}

/** The share of its peak below which a component needs no relative accuracy, if no absolute tolerance is given. */
const NEGLIGIBLE_SHARE = 1e-6;

/** Solves dy/dt = rates(t, y), stiff or not. */
export function solveOde(problem: OdeProblem, options: OdeOptions = {}): OdeSolution {
  const settings = checkOde(problem, options);
  if (!settings.verify) return run(settings);
  const solution = run({ ...settings, ...partOfRun(settings, 0, 0.25) });
  const finer = run(
    {
      ...settings,
      ...partOfRun(settings, 0.25, 1),
      relative: settings.relative.map((value) => Math.max(value / 100, TIGHTEST_TOLERANCE / 10)),
      absolute: settings.absolute?.map((value) => value / 100),
      end: solution.final.t,
      outputs: Float64Array.from([...solution.times, solution.final.t]),
      events: [],
      dense: false,
      maxSteps: 4 * settings.maxSteps + solution.times.length,
    },
    true,
  );
  const states = [...solution.states, solution.final.y];
  const errorEstimate = settings.initial.reduce((worst, first, i) => {
    const peak = finer.states.reduce(
      (size, y, k) => Math.max(size, Math.abs(y[i]), Math.abs(states[k][i])),
      Math.abs(first),
    );
    return finer.states.reduce((error, y, k) => Math.max(error, Math.abs(y[i] - states[k][i]) / peak || 0), worst);
  }, 0);
  const cost = { ...solution.cost };
  for (const key of ["steps", "rejectedSteps", "evaluations"] as const) cost[key] += finer.cost[key];
  return { ...solution, errorEstimate, cost };
}

/** A run that serves as a reference ends a step at each output, since interpolation is less accurate than the steps. */
function run(settings: OdeSettings, isReference = false): OdeSolution {
  const { start, end, outputs } = settings;
  const peaks = settings.initial.map(Math.abs);
  const stepper = startStepper(settings, peaks);
  const watch = new EventWatch(settings.events, stepper);
  const dense = settings.dense ? new DenseOutput() : undefined;
  const times: number[] = [];
  const states: Float64Array[] = [];
  const report = (t: number): void => {
    times.push(t);
    states.push(stateAt(stepper, t));
  };
  let stop: number | undefined;
  for (;;) {
    const reached = stop ?? stepper.t;
    dense?.record(stepper);
    if (!outputs) report(reached);
    else while (outputs[times.length] <= reached) report(outputs[times.length]);
    const done = stop !== undefined || reached === end;
    checkpoint(settings, done ? 1 : (reached - start) / (end - start));
    if (done) break;
    if (stepper.cost.steps >= settings.maxSteps) throw tooManySteps(settings, reached);
    stepper.stepSize = Math.min(stepper.stepSize, settings.maxStep);
    const limit = isReference && outputs ? outputs[times.length] : end;
    stepper.step(stepper.stepSize > 0 ? limit : Math.min(limit, stepper.t + settings.maxStep));
    for (let i = 0; i < peaks.length; i++) peaks[i] = Math.max(peaks[i], Math.abs(stepper.y[i]));
    stop = watch.search();
  }
  const t = stop ?? end;
  return {
    status: stop === undefined ? "completed" : "stopped",
    times: Float64Array.from(times),
    states,
    final: { t, y: stateAt(stepper, t) },
    events: watch.records,
    errorEstimate: null,
    cost: stepper.cost,
    warnings: unresolvedComponents(peaks, settings.absolute),
    ...(dense && { at: dense.evaluator(t) }),
  };
}

function startStepper(
  { rates, method, relative, absolute, start, initial }: OdeSettings,
  peaks: Float64Array,
): Stepper {
  const allowedError = (before: Float64Array, after: Float64Array, allowed: Float64Array): void => {
    for (let i = 0; i < allowed.length; i++) {
      const floor = absolute ? absolute[i] : relative[i] * NEGLIGIBLE_SHARE * peaks[i];
      allowed[i] = floor + relative[i] * Math.max(Math.abs(before[i]), Math.abs(after[i]));
    }
  };
  const stepper = createStepper({ rates, method, allowedError });
  stepper.restart(start, initial);
  return stepper;
}

function tooManySteps({ maxSteps, end, method }: OdeSettings, t: number): ComputationError {
  const remedy = method === "dormand-prince" ? 'If the problem is stiff, use "auto"; else raise' : "Raise";
  const detail = `${maxSteps} steps reached only t = ${show(t)} of ${show(end)}. ${remedy} maxSteps or the tolerances.`;
  return new ComputationError("too-many-steps", detail);
}

function unresolvedComponents(peaks: Float64Array, absolute: Float64Array | undefined): Warning[] {
  const i = absolute ? peaks.findIndex((peak, k) => peak > 0 && peak < absolute[k]) : -1;
  if (i < 0) return [];
  const message = `Component ${i} never exceeds ${show(peaks[i])}, which is below its absoluteTolerance, so its digits are not controlled.`;
  return [{ code: "below-absolute-tolerance", message }];
}
