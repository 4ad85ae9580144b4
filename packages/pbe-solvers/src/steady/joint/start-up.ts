import { ComputationError, InputError, type RunControl, type Warning } from "@ostwald/numerics";
import { unverified } from "../../auto/verify";
import { exactClosure } from "../../joint/moments/closed";
import { follow } from "../../joint/moments/course";
import { MomentSet } from "../../joint/moments/moment-set";
import { essentialMoments, MomentStage } from "../../joint/moments/stage";
import { pure } from "../../joint/orders";
import type { JointModel } from "../../joint/problem/model";
import type { Method } from "../../method";
import type { Start } from "../first-root";
import { initialGuess, roughRun } from "../start-up";
import { type MomentPlan, momentScheme, REMEDY } from "./cross-moments";
import { jointScales } from "./trial";

const TOLERANCE = 1e-3;
/** A start-up that needs more is running away, as in gelation. */
const MOST_STEPS = 1000;

/** One plan for all these models, which may differ in their processes. Without a closure, their equations must close. */
export function planFor(models: readonly JointModel[], { jointClosure }: Pick<Method, "jointClosure">): MomentPlan {
  const closures = models.map((model) => jointClosure?.(model) ?? exactClosure(model, REMEDY));
  const { orders } = new MomentSet([
    ...closures.flatMap((closure) => closure.orders),
    ...models.flatMap(essentialMoments),
  ]);
  return { orders, closureOf: jointClosure ?? ((): (typeof closures)[number] => closures[0]) };
}

/** Says why a closure has nothing to be measured against, if it has not. */
export function withoutReference(models: readonly JointModel[]): Warning[] {
  try {
    planFor(models, {});
    return [];
  } catch (error) {
    if (!(error instanceof InputError && error.code === "not-closed")) throw error;
    return unverified("the moment equations do not close, so there is no other solution to compare with.").warnings;
  }
}

/** The moments after a rough run of this length. */
export function jointStart(model: JointModel, plan: MomentPlan, end: number, signal: RunControl["signal"]): Start {
  const closure = plan.closureOf(model);
  const stage = new MomentStage(model, closure, plan.orders);
  const { length } = model.coordinates;
  stage.load(stage.begin(model.initial), 0);
  let rows: Start["rows"] = [{ ...initialGuess(model.vessel).rows[0], moments: stage.begin(stage) }];
  if (end > 0) {
    const vessel = roughRun({ ...model.vessel, joint: model }, end);
    let steps = 0;
    rows = follow({ ...model, vessel }, { tolerance: TOLERANCE, distribution: false, signal }, stage, () => {
      if (++steps > MOST_STEPS) throw new ComputationError("not-converged", "the start-up does not settle");
      return undefined;
    }).snapshots;
  }
  const own = stage.begin(stage);
  const sizes = jointScales(model).point.map((size, d) => stage.moment(pure(length, d, 1)) / own[0] || size || 1);
  return { rows, place: () => ({ scheme: momentScheme(plan, closure.capacity, sizes), own }) };
}
