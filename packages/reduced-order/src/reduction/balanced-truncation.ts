import { ComputationError, InputError, lu, Matrix } from "@ostwald/numerics";
import {
  largestSize,
  product,
  qrTriangle,
  requireInteger,
  requireKnownKeys,
  requirePositive,
  show,
  truncatedSvd,
} from "@ostwald/numerics/internal";
import { evenlyScaled, inner, joined, reciprocals, rescaled, shifted, sizeOf } from "../model/arithmetic";
import { checkModel, type LinearModel, type StateSpace } from "../model/linear-model";
import { leastMargin, marginNoise, moduli, polesOf, showPoles } from "../model/stability";
import { project, type ReducedModel } from "./projection";

export interface BalancedTruncationOptions {
  /** The number of states to keep. */
  readonly order?: number;
  /** Keeps the fewest states whose `errorBound` is at most this times the first Hankel singular value. Default 1e-3. */
  readonly tolerance?: number;
}

export interface BalancedModel extends ReducedModel {
  /** One for each state of the full model, descending. */
  readonly hankelSingularValues: Float64Array;
  /** Twice the sum of the values left out. At no frequency do the two transfer matrices differ by more, in the 2-norm. */
  readonly errorBound: number;
}

const MOST_SQUARINGS = 80;

/** A discrete model with the same Gramians, by the Cayley transform. */
function withSameGramians({ A, B, C, D }: StateSpace, shift: number): StateSpace {
  const resolvent = lu(shifted(A.scaled(-1), shift)).solve(Matrix.identity(A.rows));
  const root = Math.sqrt(2 * shift);
  return {
    A: shifted(resolvent.scaled(2 * shift), -1),
    B: resolvent.times(B).scaled(root),
    C: C.times(resolvent).scaled(root),
    D,
  };
}

/**
 * Factors FᵀF of both Gramians, by Smith's squared iteration. The Gramians are never formed: that would leave the
 * Hankel values below 1e-8 of the first without a correct digit.
 */
function gramianFactors({ A, B, C }: StateSpace): { reached: Matrix; seen: Matrix } {
  const extended = (factor: Matrix, next: Matrix): Matrix => {
    const both = joined([[factor], [next]]);
    return both.rows > both.columns ? qrTriangle(both) : both;
  };
  let [power, reached, seen] = [A, B.transpose(), C];
  for (let squarings = 0; squarings < MOST_SQUARINGS && sizeOf(power) < 1e100; squarings++) {
    const [furtherReached, furtherSeen] = [product(reached, power, { transposeRight: true }), seen.times(power)];
    reached = extended(reached, furtherReached);
    seen = extended(seen, furtherSeen);
    power = power.times(power);
    if (sizeOf(power) < 1e-30) return { reached, seen };
  }
  throw new ComputationError("not-converged", "the Gramians do not converge: the model is too near to instability", [
    "A",
  ]);
}

/** Keeps the states of a stable model that are both the easiest to reach and the easiest to see. */
export function balancedTruncation(model: LinearModel, options: BalancedTruncationOptions = {}): BalancedModel {
  const full = checkModel(model);
  requireKnownKeys(options, [], ["order", "tolerance"]);
  const n = full.A.rows;
  const order = options.order === undefined ? undefined : requireInteger(options.order, ["order"], 1, n);
  if (order && options.tolerance !== undefined)
    throw new InputError("invalid-value", "give an order or a tolerance, not both", ["tolerance"]);
  const tolerance = requirePositive(options.tolerance ?? 1e-3, ["tolerance"]);
  const isDiscrete = full.timeStep !== undefined;
  const { model: even, scales } = evenlyScaled(full);
  const poles = polesOf(even.A);
  if (!(leastMargin(poles, isDiscrete) > marginNoise(even.A, isDiscrete))) {
    const hint = isDiscrete ? "" : " If it is discrete, give its timeStep.";
    throw new InputError(
      "unstable-model",
      `balanced truncation needs a stable model, but this has the pole ${showPoles(poles, isDiscrete)}. Try POD.${hint}`,
      ["A"],
    );
  }
  const rates = moduli(poles);
  const shift = Math.sqrt(largestSize(rates)) * Math.sqrt(rates.reduce((least, rate) => Math.min(least, rate)));
  const { reached, seen } = gramianFactors(isDiscrete ? even : withSameGramians(even, shift));

  const hankelSingularValues = new Float64Array(n);
  const bounds = new Float64Array(n + 1);
  const choose = (values: Float64Array, rank: number): number => {
    hankelSingularValues.set(values);
    for (let k = n - 1; k >= 0; k--) bounds[k] = bounds[k + 1] + 2 * hankelSingularValues[k];
    return Math.min(
      rank,
      order ??
        Math.max(
          1,
          bounds.findIndex((bound) => bound <= tolerance * values[0]),
        ),
    );
  };
  const { U, V, values } = truncatedSvd(product(seen, reached, { transposeRight: true }), choose, true);
  const kept = U.columns;
  if (kept === 0)
    throw new InputError("rank-zero", "no state links the inputs to the outputs, so there is nothing to keep", ["C"]);
  const factors = values.slice(0, kept).map((value) => 1 / Math.sqrt(value));
  const basis = rescaled(inner(reached, V), scales, factors);
  const projection = rescaled(inner(U, seen), factors, reciprocals(scales));
  const reduced = project(
    full,
    basis,
    projection,
    "The cut lies between equal Hankel values, or among those at rounding level. Try another order.",
  );
  if (order ? kept < order : bounds[kept] > tolerance * values[0]) {
    const asked = order ? `The order ${order}` : `The tolerance ${show(tolerance)}`;
    reduced.warnings.push({
      code: "rank-limited",
      message: `${asked} was asked for, but only ${kept} Hankel values stand above rounding. That many states were kept.`,
    });
  }
  return { ...reduced, hankelSingularValues, errorBound: bounds[kept] };
}
