import type { Descent } from "./descend";
import type { Objective, Point } from "./objective";
import type { FitStatus, LeastSquaresFit } from "./problem";
import { correlationOf, halfWidth, uncertaintyAt } from "./uncertainty";
import { fitWarnings } from "./warnings";

/** Where a descent ended, as plain data. */
export interface End extends Pick<Point, "x" | "sumOfSquares"> {
  readonly status: FitStatus;
}

export function endOf({ point: { x, sumOfSquares }, status }: Descent): End {
  return { x, sumOfSquares, status };
}

function known(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

/** The result of a fine descent. `ends` are those of all the starts. */
export function conclude(objective: Objective, best: Descent, ends: readonly (End | null)[]): LeastSquaresFit {
  const { axes } = objective;
  const { x, predicted, sumOfSquares } = best.point;
  const uncertainty = uncertaintyAt(objective, best);
  const values = objective.valuesAt(x);
  const stretch = axes.map(({ isLog }, j) => (isLog ? values[j] : 1));
  const covariance = uncertainty.inverse.map((row, i) =>
    row.map((entry, j) => uncertainty.variance * entry * (stretch[i] * stretch[j])),
  );
  const parameters = axes.map((axis, j) => {
    const [low95, high95] = [-1, 1].map((side) => known(axis.valueAt(x[j] + side * halfWidth(uncertainty, j))));
    return { name: axis.name, value: values[j], standardError: known(Math.sqrt(covariance[j][j])), low95, high95 };
  });
  // Each end is set against the lowest, since the starts may have used a rougher model.
  const [lowest, ...others] = ends.filter((end) => end !== null).sort((a, b) => a.sumOfSquares - b.sumOfSquares);
  const rivals = others.map((end) => ({
    x: x.map((own, j) => own + end.x[j] - lowest.x[j]),
    sumOfSquares: sumOfSquares + end.sumOfSquares - lowest.sumOfSquares,
  }));
  return {
    status: best.status,
    parameters,
    predicted,
    sumOfSquares,
    degreesOfFreedom: uncertainty.degreesOfFreedom,
    covariance: covariance.map((row) => row.map(known)),
    correlation: axes.map((_, i) => axes.map((_, j) => known(correlationOf(uncertainty, i, j)))),
    starts: ends.map(
      (end) => end && { values: objective.valuesAt(end.x), sumOfSquares: end.sumOfSquares, status: end.status },
    ),
    cost: { ...objective.cost },
    warnings: fitWarnings(objective, best, uncertainty, rivals),
  };
}
