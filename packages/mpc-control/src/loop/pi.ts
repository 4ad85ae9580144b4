import { ComputationError } from "@ostwald/numerics";
import {
  invalidValue,
  requireBetween,
  requireFinite,
  requireInteger,
  requireKnownKeys,
  requirePositive,
  requireVector,
  show,
} from "@ostwald/numerics/internal";
import { clamp } from "../model/dynamics";
import { checkFlag, checkRange, checkReference } from "../problem/setup";
import type { Pi, PiSettings } from "./types";

const KEYS = [
  "of",
  "reference",
  "gain",
  "integralTime",
  "sampleTime",
  "bias",
  "lower",
  "upper",
  "maxMove",
  "antiWindup",
];

/** A proportional-integral controller of one input. Against windup, its integral never drives the input past a limit. */
export function createPi(settings: PiSettings): Pi {
  requireKnownKeys(settings, [], KEYS);
  const { of, integralTime, bias } = settings;
  if (typeof of !== "function" && !Number.isInteger(of)) throw invalidValue(["of"], "an index or a function", of);
  const reference = checkReference(settings.reference, ["reference"]);
  const gain = requireFinite(settings.gain, ["gain"]);
  if (integralTime !== Infinity) requirePositive(integralTime, ["integralTime"]);
  const sampleTime = requirePositive(settings.sampleTime, ["sampleTime"]);
  if (bias !== undefined) requireFinite(bias, ["bias"]);
  const [lower, upper] = checkRange(settings, []);
  const maxMove = requireBetween(settings.maxMove ?? Infinity, ["maxMove"], 0, Infinity);
  const antiWindup = checkFlag(settings.antiWindup ?? true, "antiWindup");
  /** The bias and the integral action together. */
  let held = bias;
  return {
    sampleTime,
    reset(): void {
      held = bias;
    },
    step(t: number, state: ArrayLike<number>, previousInput: ArrayLike<number>): { input: Float64Array } {
      requireFinite(t, ["t"]);
      const x = requireVector(state, ["state"], state?.length);
      const [previous] = requireVector(previousInput, ["previousInput"], 1);
      const value = typeof of === "function" ? of(t, x) : x[requireInteger(of, ["of"], 0, x.length - 1)];
      const error = (typeof reference === "function" ? reference(t) : reference) - value;
      if (!Number.isFinite(error))
        throw new ComputationError("not-finite", `the control error is ${error} at t = ${show(t)}`);
      held ??= previous;
      const least = clamp(previous - maxMove, lower, upper);
      const most = clamp(previous + maxMove, lower, upper);
      const before = held + gain * error;
      const wanted = (gain * error * sampleTime) / integralTime;
      const added = antiWindup ? clamp(wanted, Math.min(0, least - before), Math.max(0, most - before)) : wanted;
      held += added;
      return { input: Float64Array.of(clamp(before + added, least, most)) };
    },
  };
}
