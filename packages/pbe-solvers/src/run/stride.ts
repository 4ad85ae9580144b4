import { freeNames } from "@ostwald/numerics/internal";
import { lawsOf } from "../problem/breakpoints";
import type { CompiledLaw, Model } from "../problem/model";

/**
 * Where the solution is a polynomial in time, steps grow without bound and would leap over a rate that acts only in a
 * window of a state, such as the temperature. Each level looks more closely.
 */
export function longestStride(model: Model, stepAccuracy: number): number {
  const isFixed = ({ expression }: CompiledLaw): boolean =>
    expression !== undefined && [...freeNames(expression)].every((name) => name === "x" || name === "y");
  return lawsOf(model).every(isFixed) ? Infinity : model.end * Math.max(0.5 * stepAccuracy ** 0.25, 5e-3);
}
