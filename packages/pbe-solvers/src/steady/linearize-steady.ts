import { ComputationError, Matrix, type Warning } from "@ostwald/numerics";
import {
  checkpoint,
  constantValue,
  invalidValue,
  requireFunction,
  requireKnownKeys,
  requireOneOf,
} from "@ostwald/numerics/internal";
import { auto } from "../auto/auto";
import type { Method } from "../method";
import type { Conditions } from "../problem/problem";
import { warningsAt } from "./assessment";
import type { Point } from "./balance";
import { linearized } from "./first-root";
import type { SteadyModel } from "./scheme";
import { type Eigenvalue, leadingEigenvalue, withDelays } from "./stability";
import { requireAutonomous, type SteadyProblem, steadyModel } from "./steady-model";
import { type SteadyOptions, SteadyTask } from "./task";

export interface SteadyChannels {
  /** The names of states that have no rate, and so stand for settings. */
  readonly inputs: readonly string[];
  /** What is measured. It may use the states and the particles, but not the delays. */
  readonly outputs: readonly ((now: Conditions) => number)[];
}

export interface LinearizedSteadyState {
  /**
   * dx/dt = A x + B u and y = C x + D u, where u and y are deviations in their own units. The states are the method's
   * unknowns, scaled to like sizes, and twelve for each delay.
   */
  model: { A: Matrix; B: Matrix; C: Matrix; D: Matrix };
  /** Their steady values. */
  outputs: Float64Array;
  /** The one of A with the largest real part. */
  eigenvalue: Eigenvalue;
  warnings: Warning[];
}

const PROBE = 1e-6;

/** The places of the inputs among the states. */
function checkChannels(channels: SteadyChannels, { states }: SteadyModel): number[] {
  requireKnownKeys(channels, [], ["inputs", "outputs"]);
  for (const key of ["inputs", "outputs"] as const) {
    const list = channels[key];
    if (!Array.isArray(list) || list.length === 0 || new Set(list).size < list.length)
      throw invalidValue([key], "a list of one or more, without repeats", list);
  }
  for (const [k, output] of channels.outputs.entries()) requireFunction(output, ["outputs", k]);
  const names = states.map(({ name }) => name);
  return channels.inputs.map((name, k) => {
    const place = names.indexOf(requireOneOf(name, ["inputs", k], names));
    const { rate, perMassFormed } = states[place];
    if (!perMassFormed && (!rate || (rate.expression && constantValue(rate.expression) === 0))) return place;
    throw invalidValue(["inputs", k], "a state without a rate or perMassFormed", name);
  });
}

function measure({ balance }: Point, u: Float64Array, outputs: SteadyChannels["outputs"]): Float64Array {
  balance.evaluate(u, new Float64Array(u.length));
  const now: Conditions = {
    t: 0,
    states: balance.now.states,
    moment: (order) => balance.now.moment(order),
    integral: (f) => balance.now.integral(f),
    delayed: () => Number.NaN,
  };
  return Float64Array.from(outputs, (output, k) => {
    const value = output(now);
    if (Number.isFinite(value)) return value;
    throw new ComputationError("not-finite", "has no value near the steady state, or uses a delay", ["outputs", k]);
  });
}

/** The linear model about the steady state that `solveSteady` finds, for the design of controllers. */
export function linearizeSteady(
  problem: SteadyProblem,
  channels: SteadyChannels,
  method: Method = auto(),
  options: Omit<SteadyOptions, "distribution" | "verify"> = {},
): LinearizedSteadyState {
  requireKnownKeys(options, [], ["tolerance", "signal", "onProgress"]);
  if (Array.isArray(problem?.coordinate)) throw invalidValue(["coordinate"], "one coordinate", problem.coordinate);
  const task = new SteadyTask(method, options, false);
  const { model, warnings } = steadyModel(problem);
  const places = checkChannels(channels, model);
  checkpoint(options, 0);
  const root = task.root(model);
  const { balance, u } = root;
  const { moments } = balance.observe(u);
  requireAutonomous(model, balance.now, moments[1] / moments[0] || 1);
  const linear = linearized(root);
  const { n, a } = withDelays(balance, linear);
  const slopes = Array.from(linear.scales.subarray(0, balance.firstDelay), (scale, j) => {
    const [above, below] = [PROBE, -PROBE].map((step) =>
      measure(root, u.with(j, u[j] + step * scale), channels.outputs),
    );
    return above.map((value, k) => (value - below[k]) / (2 * PROBE));
  });
  const inputs = places.map((place) => balance.firstState + place);
  const kept = Array.from({ length: n }, (_, i) => i).filter((i) => !inputs.includes(i));
  const count = channels.outputs.length;
  options.onProgress?.(1);
  return {
    model: {
      A: Matrix.of(kept.length, kept.length, (i, j) => a[kept[i] * n + kept[j]]),
      B: Matrix.of(kept.length, inputs.length, (i, j) => a[kept[i] * n + inputs[j]] / linear.scales[inputs[j]]),
      C: Matrix.of(count, kept.length, (k, j) => slopes[kept[j]]?.[k] ?? 0),
      D: Matrix.of(count, inputs.length, (k, j) => slopes[inputs[j]][k] / linear.scales[inputs[j]]),
    },
    outputs: measure(root, u, channels.outputs),
    eigenvalue: leadingEigenvalue(balance, linear).eigenvalue,
    warnings: [...warnings, ...warningsAt(root)],
  };
}
