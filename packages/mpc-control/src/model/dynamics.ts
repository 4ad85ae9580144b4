import type { FieldPath } from "@ostwald/numerics";
import { InputError } from "@ostwald/numerics";
import {
  invalidValue,
  requireBetween,
  requireFunction,
  requireInteger,
  requireKnownKeys,
} from "@ostwald/numerics/internal";
import type { ContinuousModel, DiscreteModel, Model } from "./types";

/** A model, checked and complete. */
export interface Dynamics {
  /** Its key in the problem. */
  readonly key: string;
  readonly continuous: ContinuousModel | undefined;
  readonly discrete: DiscreteModel | undefined;
  /** Of the states, the disturbances and the inputs, in that order. */
  readonly names: readonly string[];
  readonly stateCount: number;
  /** The length of a state vector: the states and the disturbances. */
  readonly size: number;
  readonly inputCount: number;
  /** 0 for adaptive integration. */
  readonly substeps: number;
  readonly tolerance: number;
  /** The relative noise of a step. */
  readonly precision: number;
}

const SHARED_KEYS = ["states", "inputs", "disturbances"];

export function checkModel(model: Model, key: string): Dynamics {
  requireKnownKeys(model, [key], [...SHARED_KEYS, "rates", "substeps", "tolerance", "next", "precision"]);
  const discrete = (model as DiscreteModel).next === undefined ? undefined : (model as DiscreteModel);
  const continuous = discrete ? undefined : (model as ContinuousModel);
  const own = discrete
    ? ["next", "precision"]
    : ["rates", continuous?.substeps === undefined ? "tolerance" : "substeps"];
  requireFunction(discrete ? discrete.next : continuous?.rates, [key, own[0]]);
  for (const [name, value] of Object.entries(model)) {
    if (value === undefined || SHARED_KEYS.includes(name) || own.includes(name)) continue;
    const rival = name === "tolerance" && continuous ? "substeps" : own[0];
    throw new InputError("invalid-value", `has no meaning beside ${rival}. Leave one of them out`, [key, name]);
  }
  const names: string[] = [];
  const stateCount = addNames(names, model.states, [key, "states"]);
  if (stateCount === 0) throw invalidValue([key, "states"], "at least one name", 0);
  const size = stateCount + addNames(names, model.disturbances ?? [], [key, "disturbances"]);
  const substeps = continuous?.substeps;
  return {
    key,
    continuous,
    discrete,
    names,
    stateCount,
    size,
    inputCount: addNames(names, model.inputs, [key, "inputs"]),
    substeps: substeps === undefined ? 0 : requireInteger(substeps, [key, "substeps"], 1, 1e6),
    tolerance: requireBetween(continuous?.tolerance ?? 1e-7, [key, "tolerance"], 1e-12, 0.01),
    precision: Math.max(requireBetween(discrete?.precision ?? 0, [key, "precision"], 0, 0.001), Number.EPSILON),
  };
}

/** Refuses `rates` that leave an entry unwritten, as one that returns its result does. */
export function requireAllRates(dynamics: Dynamics, t: number, x: Float64Array, u: Float64Array): void {
  const { key, continuous, stateCount, names } = dynamics;
  const dxdt = new Float64Array(stateCount).fill(Number.MAX_VALUE);
  continuous?.rates(t, x, u, dxdt);
  const missing = dxdt.indexOf(Number.MAX_VALUE);
  if (!continuous || missing < 0) return;
  const detail = `does not write dxdt[${missing}], the rate of ${names[missing]}. Write every rate into the last argument, even if it is 0`;
  throw new InputError("invalid-value", detail, [key, "rates"]);
}

function addNames(names: string[], list: readonly string[], path: FieldPath): number {
  if (!Array.isArray(list)) throw invalidValue(path, 'a list of names, such as ["c", "T"]', list);
  for (const [i, name] of list.entries()) {
    if (typeof name !== "string" || names.includes(name)) throw invalidValue([...path, i], "a name not yet used", name);
    names.push(name);
  }
  return list.length;
}

/**
 * The step of a difference in a variable whose value is `value` and which may well change by `reach`. The reach is what
 * matters for a temperature of 300 ± 1 K; the value keeps the step clear of noise.
 */
export function differenceStep({ precision }: Dynamics, value: number, reach: number): number {
  if (precision > 1e-14) return Math.cbrt(precision) * Math.max(reach, 0.3 * Math.abs(value));
  return 2e-5 * Math.max(reach, 0.02 * Math.abs(value));
}

export function clamp(value: number, lower: number, upper: number): number {
  return Math.min(Math.max(value, lower), upper);
}
