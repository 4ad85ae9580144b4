import type { JointModel } from "../../joint/problem/model";
import { byName, doubtsOf } from "../../joint/task";
import type { Bifurcation } from "../branch/bifurcations";
import type { Branch } from "../branch/continue-steady";
import type { BranchPoint } from "../branch/walk";
import type { SteadyState } from "../solve-steady";

type Named<Row> = Omit<Row, "moments"> & {
  /** Every moment up to total order 3, by name: m00, m10, m01, m20 and so on. */
  moments: Record<string, number>;
  /** The sum of the problem's `mass` over the particles. */
  mass: number;
};

/** A steady state in several coordinates. It has no distribution, and `errorEstimate` covers all its moments. */
export interface JointSteadyState extends Named<Omit<SteadyState, "distribution" | "outflow" | "outflowDistribution">> {
  /** The formula of the mass that `massRates` and `balanceError` count. */
  massFormula: string;
}

export interface JointBranch extends Omit<Branch, "points" | "bifurcations"> {
  points: Named<BranchPoint>[];
  bifurcations: Named<Bifurcation>[];
  massFormula: string;
}

export function namedState(state: SteadyState, model: JointModel, tolerance: number): JointSteadyState {
  const { distribution: _, ...rest } = state;
  const named = { ...rest, ...byName(model, state.moments), massFormula: model.mass.formula };
  return { ...named, warnings: [...state.warnings, ...doubtsOf(named, [named.moments], model, tolerance)] };
}

export function namedBranch(branch: Branch, model: JointModel, tolerance: number): JointBranch {
  const points = branch.points.map((row) => ({ ...row, ...byName(model, row.moments) }));
  const bifurcations = branch.bifurcations.map((row) => ({ ...row, ...byName(model, row.moments) }));
  const rows = points.map(({ moments }) => moments);
  const warnings = [...branch.warnings, ...doubtsOf(branch, rows, model, tolerance)];
  return { ...branch, points, bifurcations, massFormula: model.mass.formula, warnings };
}
