import { momentOrders } from "@ostwald/quadrature";
import type { MethodResult, MethodSettings } from "../../method";
import type { JointModel } from "../problem/model";
import { conditionalClosure, extendedClosure } from "./closures";
import { follow } from "./course";
import { followPreferred, type Preferred } from "./fallback";
import { NodeStage } from "./node-stage";
import { MomentStage } from "./stage";

/** A cloud has the moments if it is this close to each, in relative terms. */
const MATCH = 1e-8;

type Counts = readonly number[];

export function solveConditional(model: JointModel, settings: MethodSettings, counts: Counts): MethodResult {
  const closure = conditionalClosure(model, counts);
  const stage = new MomentStage(model, closure);
  const result = follow(model, settings, stage);
  const diagnostics = { ...result.diagnostics, momentMismatch: stage.inverted ? stage.mismatch() : 0 };
  return withCells({ ...result, diagnostics }, closure.capacity);
}

/**
 * Within one kernel the coordinates are independent, so wide kernels cannot follow a strong correlation. CQMOM then
 * takes over, with one more node in the first coordinate to make up for the width.
 */
export function solveExtended(
  model: JointModel,
  settings: MethodSettings,
  counts: Counts,
  kernel: "gamma" | "lognormal",
  secondaryNodes: number,
): MethodResult {
  const smooth = extendedClosure(model, counts, kernel, secondaryNodes);
  const plain = conditionalClosure(model, [counts[0] + 1, Math.max(counts[1], 2)]);
  const stage = new MomentStage(model, smooth, plain.orders);
  if (!stage.open) return follow(model, settings, stage);
  const fallback = new MomentStage(model, plain, smooth.orders);
  // A width that misses the last moment is the usual limit of the method. A correlation that is missed is not.
  const needed = [...momentOrders("cqmom", counts), [1, 1], [0, 2]];
  const holds = (): boolean => stage.mismatch(needed) < 100 * MATCH;
  const takeUp = (): Float64Array | undefined => {
    const own = stage.begin(fallback);
    stage.load(own, 0);
    return holds() ? own : undefined;
  };
  const preferred: Preferred = { name: "ecqmom", stage, takeUp, holds };
  return withCells(followPreferred(model, settings, preferred, fallback), smooth.capacity);
}

/** DQMOM is singular for an empty vessel, for fewer points than nodes, and for nodes on one line. */
export function solveDirect(model: JointModel, settings: MethodSettings, counts: Counts): MethodResult {
  const closure = conditionalClosure(model, counts);
  const fallback = new MomentStage(model, closure);
  const stage = new NodeStage(model, counts);
  const preferred: Preferred = {
    name: "dqmom",
    stage,
    takeUp: () => (fallback.mismatch() < MATCH ? stage.begin(fallback.cloud()) : undefined),
    holds: () => stage.holds(),
  };
  return withCells(followPreferred(model, settings, preferred, fallback), closure.capacity);
}

function withCells(result: MethodResult, cells: number): MethodResult {
  return { ...result, cost: { ...result.cost, cells } };
}
