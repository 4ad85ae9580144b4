import { ComputationError, type Expression, parseExpression } from "@ostwald/numerics";
import { checkExpression, compileExpression, invalidValue, requireFinite, show } from "@ostwald/numerics/internal";
import type { TubularReactor } from "./problem";

type Rate = (U: number, z: number) => number;

const PATH = ["reactor", "reaction"];
const VARIABLES = ["U", "z"];
/** Near the cube root of the rounding error, as suits central differences. */
const PROBE = 6e-6;

function compiled(given: NonNullable<TubularReactor["reaction"]>): Rate {
  if (typeof given === "function") return given;
  if (typeof given === "number") {
    requireFinite(given, PATH);
    return () => given;
  }
  if (typeof given !== "string" && !(given as Partial<Expression>)?.kind)
    throw invalidValue(PATH, "a number, a formula or a function", given);
  const options = { names: VARIABLES, path: PATH };
  const tree = typeof given === "string" ? parseExpression(given, options) : checkExpression(given, options);
  return compileExpression(tree, VARIABLES).bind(new Float64Array(0));
}

/**
 * Newton's correction of a positive concentration stops at zero, and goes on from there only if it must. Beyond zero, a
 * rate such as U / (K + U) has a pole and false roots.
 */
export function stoppedAtZero(U: number, change: number, scale: number): number {
  return U > 1e-12 * scale && U + change < 0 ? -U : change;
}

/** The reaction at the nodes of a grid. */
export class Reaction {
  private readonly rate: Rate;

  constructor(
    given: NonNullable<TubularReactor["reaction"]>,
    private readonly positions: Float64Array,
  ) {
    this.rate = compiled(given);
  }

  /** Throws if the rate has no value. */
  at(U: number, node: number): number {
    const value = this.rate(U, this.positions[node]);
    if (Number.isFinite(value)) return value;
    const advice = U < 0 && U > -Infinity ? " A scheme can undershoot zero: try max(U, 0) in place of U." : "";
    const detail = `gives ${show(value)} at U = ${show(U)} and z = ${show(this.positions[node])}.${advice}`;
    throw new ComputationError("not-finite", detail, PATH);
  }

  /** dR/dU, one-sided where the rate ends. `scale` is a typical concentration, which serves where U is near zero. */
  slope(U: number, node: number, scale: number): number {
    const step = PROBE * (Math.max(Math.abs(U), 1e-6 * scale) || 1);
    const z = this.positions[node];
    const above = this.rate(U + step, z);
    const below = this.rate(U - step, z);
    if (Number.isFinite(above - below)) return (above - below) / (2 * step);
    const side = Number.isFinite(above) ? step : -step;
    return (this.at(U + side, node) - this.at(U, node)) / side;
  }
}
