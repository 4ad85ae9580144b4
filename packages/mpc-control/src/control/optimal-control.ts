import { InputError, type Warning } from "@ostwald/numerics";
import {
  invalidValue,
  requireBetween,
  requireFinite,
  requireInteger,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
  requireVector,
  show,
} from "@ostwald/numerics/internal";
import type { Dynamics } from "../model/dynamics";
import { Flow } from "../model/flow";
import { checkProblem } from "../problem/setup";
import type { OptimalControl, OptimalControlOptions, OptimalControlProblem, Plan } from "../problem/types";
import { InputScales } from "../shooting/input-scales";
import { checkSettings, findPlan, firstInputs, MOST_STEPS } from "./plan";
import { Search, type Situation } from "./search";

/** An integration error above this share of a state earns a warning. */
const COARSE = 1e-3;

/** Finds the inputs, held over equal steps, that minimise the cost from one start. */
export function solveOptimalControl(
  problem: OptimalControlProblem,
  options: OptimalControlOptions = {},
): OptimalControl {
  const setup = checkProblem(problem, ["initial", "start", "duration", "steps", "previousInput"]);
  requireKnownKeys(options, [], ["tolerance", "maxIterations", "signal", "onProgress"]);
  const { dynamics } = setup;
  const settings = checkSettings(setup, options, 300);
  const steps = requireInteger(problem.steps, ["steps"], 1, MOST_STEPS);
  const blocked = setup.blocks?.reduce((sum, size) => sum + size) ?? 0;
  if (blocked > steps) throw invalidValue(["blocks"], `at most the ${steps} steps in all`, blocked);
  const [shortest, longest, guess] = checkDuration(problem.duration);
  const free = shortest < longest;
  if (free && dynamics.discrete)
    throw new InputError("invalid-value", "can be free only for a model with rates. Give a number", ["duration"]);
  const { previousInput } = problem;
  const situation: Situation = {
    start: requireFinite(problem.start ?? 0, ["start"]),
    state: requireVector(problem.initial, ["initial"], dynamics.size),
    previousInput:
      previousInput === undefined ? undefined : requireVector(previousInput, ["previousInput"], dynamics.inputCount),
    length: [shortest / steps, longest / steps, guess / steps],
  };
  const inputsAt = firstInputs(setup, problem.guess, situation.previousInput);
  let progress = 0;
  const onProgress = (fraction: number): void => {
    progress = Math.max(progress, fraction);
    options.onProgress?.(progress);
  };
  const search = new Search(setup, steps, free, new InputScales(setup.inputs), { ...settings, onProgress });
  const pose = (): void => search.pose(situation, (k) => inputsAt(situation.start + (k * guess) / steps));
  pose();
  const plan = findPlan(search, "cold", pose);
  const length = search.shooting.moves.lengthAt(search.x);
  const errorEstimate = dynamics.discrete || plan.objective === null ? null : integrationError(dynamics, plan, length);
  const warnings: Warning[] = [...plan.warnings];
  if (errorEstimate !== null && errorEstimate > COARSE) {
    const remedy = dynamics.substeps > 0 ? "Raise substeps, or leave it out" : "Lower the model's tolerance";
    warnings.push({
      code: "coarse-integration",
      message: `The states are off by ${show(errorEstimate)} of their size. ${remedy}.`,
    });
  }
  const duration = free ? Math.min(Math.max(length * steps, shortest), longest) : guess;
  onProgress(1);
  return { ...plan, duration, errorEstimate, warnings };
}

/** The least, the most and the first to try. */
function checkDuration(duration: OptimalControlProblem["duration"]): [number, number, number] {
  if (typeof duration !== "object") return [requirePositive(duration, ["duration"]), duration, duration];
  requireKnownKeys(duration, ["duration"], ["lower", "upper", "guess"]);
  const lower = requireNonNegative(duration.lower, ["duration", "lower"]);
  const upper = requirePositive(duration.upper, ["duration", "upper"]);
  if (upper < lower) throw invalidValue(["duration", "upper"], `at least the lower bound, ${show(lower)}`, upper);
  const least = lower || 1e-9 * upper;
  return [least, upper, requireBetween(duration.guess ?? (lower + upper) / 2, ["duration", "guess"], least, upper)];
}

/** Replays the plan far more accurately. A replay that fails counts as wholly off. */
function integrationError(dynamics: Dynamics, { times, states, inputs }: Plan, length: number): number {
  const flow = new Flow({ ...dynamics, substeps: 0, tolerance: Math.max(dynamics.tolerance / 300, 1e-13) });
  const mesh = flow.newMesh();
  const state = states[0].slice();
  const peaks = state.map(Math.abs);
  const errors = new Float64Array(state.length);
  for (const [k, input] of inputs.entries()) {
    flow.inputReach.set(input);
    if (!flow.advance(times[k], length, state, input, mesh, false)) return 1;
    state.set(flow.next);
    for (const [i, value] of state.entries()) {
      peaks[i] = Math.max(peaks[i], Math.abs(value), Math.abs(states[k + 1][i]));
      errors[i] = Math.max(errors[i], Math.abs(value - states[k + 1][i]));
    }
  }
  return errors.reduce((worst, error, i) => Math.max(worst, error / peaks[i] || 0), 0);
}
