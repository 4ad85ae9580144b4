import { InputError, type MatrixLike } from "@ostwald/numerics";
import { requireKnownKeys } from "@ostwald/numerics/internal";
import { inner, symmetricInner } from "../model/arithmetic";
import { checkModel, type LinearModel } from "../model/linear-model";
import { REGULATOR, type RiccatiSolution, requireCrossTerm, requireWeight, type Weight } from "../riccati/problem";
import { solveRiccati } from "../riccati/solve";

/** The cost is the integral, or for a discrete model the plain sum, of xᵀQx + yᵀ`outputWeight` y + uᵀRu + 2xᵀSu. */
export interface LqrWeights {
  /** At least one of `Q` and `outputWeight` is needed. */
  readonly Q?: Weight;
  /** The part D u of y is counted too. */
  readonly outputWeight?: Weight;
  readonly R: Weight;
  readonly S?: MatrixLike;
}

/** The linear-quadratic regulator u = -K x of a continuous or discrete model. */
export function lqr(model: LinearModel, weights: LqrWeights): RiccatiSolution {
  const { A, B, C, D, timeStep } = checkModel(model);
  requireKnownKeys(weights, [], ["Q", "outputWeight", "R", "S"]);
  if (weights.Q === undefined && weights.outputWeight === undefined) {
    throw new InputError("missing-value", "give a weight Q on the states, an outputWeight, or both", ["Q"]);
  }
  const Q = requireWeight(weights.Q ?? 0, "Q", A.rows, "state");
  const R = requireWeight(weights.R, "R", B.columns, "input");
  const S = requireCrossTerm(weights.S, Q, R, REGULATOR);
  const W = requireWeight(weights.outputWeight ?? 0, "outputWeight", C.rows, "output");
  const direct = W.times(D);
  const total = {
    Q: Q.plus(symmetricInner(C, W.times(C))),
    R: R.plus(symmetricInner(D, direct)),
    S: S.plus(inner(C, direct)),
  };
  return solveRiccati({ A, B, ...total, isDiscrete: timeStep !== undefined }, REGULATOR);
}
