import { ComputationError, expm, InputError, Matrix } from "@ostwald/numerics";
import { largestSize, requirePositive, show } from "@ostwald/numerics/internal";
import { joined, reciprocals, rescaled } from "./arithmetic";
import { checkModel, type LinearModel, type StateSpace } from "./linear-model";

/** The exact discrete model for inputs that are held over each step. A may be singular. */
export function discretize(model: LinearModel, timeStep: number): StateSpace {
  const { A, B, C, D, timeStep: own } = checkModel(model);
  if (own !== undefined) {
    throw new InputError("invalid-value", `the model is already discrete, with a step of ${show(own)}`, ["timeStep"]);
  }
  requirePositive(timeStep, ["timeStep"]);
  const [n, m] = [A.rows, B.columns];
  // The units of the inputs must not add squarings to the exponential.
  const units = new Float64Array(m).map((_, j) => largestSize(B.column(j)) || 1);
  try {
    const step = expm(
      joined([[A.scaled(timeStep), rescaled(B, undefined, reciprocals(units))], [new Matrix(m, n + m)]]),
    );
    return {
      A: step.block(0, 0, n, n),
      B: rescaled(step.block(0, n, n, m), undefined, units).scaled(timeStep),
      C,
      D,
      timeStep,
    };
  } catch (error) {
    throw error instanceof ComputationError ? new ComputationError(error.code, error.detail, ["timeStep"]) : error;
  }
}
