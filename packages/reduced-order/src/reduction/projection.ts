import { type Eigenvalues, InputError, type Matrix, type MatrixLike, type Warning } from "@ostwald/numerics";
import { invalidValue, requireVector, tryCholesky } from "@ostwald/numerics/internal";
import { diagonalOf, evenlyScaled, rescaled, symmetricInner } from "../model/arithmetic";
import { checkModel, type LinearModel, requireShape, type StateSpace } from "../model/linear-model";
import { leastMargin, marginNoise, polesOf, showPoles } from "../model/stability";
import { checkWeights } from "./pod";

/** A model in fewer states a, with x ≈ `basis` a and a = `projection` x. */
export interface ReducedModel {
  readonly model: StateSpace;
  /** States by reduced states. */
  readonly basis: Matrix;
  /** Reduced states by states. */
  readonly projection: Matrix;
  readonly poles: Eigenvalues;
  readonly isStable: boolean;
  readonly warnings: Warning[];
}

/** What `pod` returns, or any independent columns. */
export interface GalerkinBasis {
  readonly modes: MatrixLike;
  readonly weights?: ArrayLike<number>;
  readonly mean?: ArrayLike<number>;
}

/** With a centred basis, x ≈ mean + `basis` a, and the model has two constant terms. Otherwise they are zero. */
export interface GalerkinModel extends ReducedModel {
  /** Added to da/dt, or to a(k + 1). */
  readonly stateOffset: Float64Array;
  /** Added to y. */
  readonly outputOffset: Float64Array;
}

export function project(full: StateSpace, basis: Matrix, projection: Matrix, remedy: string): ReducedModel {
  const model = {
    ...full,
    A: projection.times(full.A.times(basis)),
    B: projection.times(full.B),
    C: full.C.times(basis),
  };
  const isDiscrete = full.timeStep !== undefined;
  const poles = polesOf(model.A);
  const isStable = leastMargin(poles, isDiscrete) > marginNoise(evenlyScaled(model).model.A, isDiscrete);
  const message = `The reduced model is not stable: it has the pole ${showPoles(poles, isDiscrete)}. ${remedy}`;
  return {
    model,
    basis,
    projection,
    poles,
    isStable,
    warnings: isStable ? [] : [{ code: "unstable-reduction", message }],
  };
}

/** The Galerkin projection of a continuous or discrete model: the residual is orthogonal to the modes under their weights. */
export function galerkin(model: LinearModel, basis: GalerkinBasis): GalerkinModel {
  const full = checkModel(model);
  const n = full.A.rows;
  if (basis?.modes === undefined) throw invalidValue(["basis"], "the result of pod, or { modes }", basis);
  const modes = requireShape(basis.modes, ["modes"], n, undefined, "one for each state");
  const weighted = rescaled(modes, checkWeights(basis.weights, "weights", n));
  const overlaps = symmetricInner(weighted, modes);
  const factors = tryCholesky(overlaps);
  if (!factors || diagonalOf(factors.upper).some((pivot, k) => pivot * pivot < 1e-10 * overlaps.get(k, k))) {
    throw new InputError("dependent-modes", "the columns are not independent. Take their pod first.", ["modes"]);
  }
  const remedy =
    "If the full model is stable, try another number of modes, or balanced truncation, which keeps stability.";
  const reduced = project(full, modes, factors.solve(weighted.transpose()), remedy);
  const mean = basis.mean === undefined ? new Float64Array(n) : requireVector(basis.mean, ["mean"], n);
  const change = full.A.apply(mean).map((entry, i) => (full.timeStep ? entry - mean[i] : entry));
  return { ...reduced, stateOffset: reduced.projection.apply(change), outputOffset: full.C.apply(mean) };
}
