import { InputError } from "@ostwald/numerics";
import { requireOneOf, show } from "@ostwald/numerics/internal";
import type { Frame } from "./frame";
import type { Position } from "./position";

/** What to do with moments that no distribution has: throw an `InputError`, or return a smaller, flagged result. */
export type OnUnrealizable = "throw" | "reduce";

export function readThrows(choice: OnUnrealizable | undefined): boolean {
  return choice === undefined || requireOneOf(choice, ["onUnrealizable"], ["throw", "reduce"]) === "throw";
}

/** What is wrong with the first moment at fault, in plain words. */
export function describeFault(moments: ArrayLike<number>, frame: Frame, position: Position): string {
  const { faultIndex: j, fault, faultLimit, recurrence } = position;
  const value = moments[j];
  if (j === 0) return `the total m0 is negative (${show(value)})`;
  if (moments[0] === 0) return `m0 is zero, so there are no particles, yet m${j} is ${show(value)}`;
  const support = frame.upper < Infinity ? `[${show(frame.lower)}, ${show(frame.upper)}]` : `x ≥ ${show(frame.lower)}`;
  if (j === 1) return `the mean, ${show(recurrence.origin + recurrence.unit * recurrence.a[0])}, is not in ${support}`;
  // Six digits would show a near miss as two equal numbers.
  const exact = show(value) === show(faultLimit) ? String : show;
  const relation = { low: "at least ", high: "at most ", fixed: "" }[fault];
  const need = Number.isFinite(faultLimit)
    ? `m${j} is ${exact(value)} and must be ${relation}${exact(faultLimit)}`
    : `m${j} is ${show(value)}, out of range`;
  if (j === 2 && fault === "low") {
    return `the variance is negative (${show(recurrence.b[1] * recurrence.unit ** 2)}): ${need}`;
  }
  if (fault === "fixed") return `the lower moments leave room for one distribution only: ${need}`;
  return `no distribution${frame.lower > -Infinity ? ` on ${support}` : ""} has m0 to m${j}: ${need}`;
}

export const REDUCE_ADVICE =
  'Check the moments and their support, or set onUnrealizable to "reduce" to use the lower ones.';

export function unrealizableError(
  moments: ArrayLike<number>,
  frame: Frame,
  position: Position,
  advice: string = REDUCE_ADVICE,
): InputError {
  const detail = `${describeFault(moments, frame, position)}. ${advice}`;
  return new InputError("unrealizable-moments", detail, ["moments", position.faultIndex]);
}
