import { show } from "@ostwald/numerics/internal";
import { solveClosedJoint } from "../../joint/moments/closed";
import type { Method, MethodResult, MethodSettings } from "../../method";
import type { Model } from "../../problem/model";
import { startingVector } from "../../run/ledger";
import { march } from "../../run/march";
import { Timeline } from "../../run/timeline";
import { EdgeWatch } from "../stages/edge-watch";
import { MomentTolerance } from "../stages/moment-tolerance";
import { ownOffset, stepTolerance } from "../stages/stage";
import { requireMoments } from "../stages/start";
import { ClosedEquations, leadingMoments, notClosed } from "./closed-equations";
import { closureOf } from "./closure-of";

/**
 * The method of moments, for problems whose moment equations close exactly. It has no error but that of the time
 * integration. Any other problem gets an `InputError` with the code `not-closed`.
 */
export function closedMoments(): Method {
  return { name: "closed-moments", alsoSolves: ["dispersion"], run: solveClosed, runJoint: solveClosedJoint };
}

function solveClosed(model: Model, settings: MethodSettings): MethodResult {
  const closure = closureOf(model);
  if (!closure.closed) throw notClosed(closure.reason, closure.path);
  const { count } = closure;
  requireMoments(model, count);
  const tolerance = stepTolerance(settings.tolerance);
  const timeline = new Timeline(model, settings, Math.min(count, 6));
  const equations = new ClosedEquations(model, closure, timeline.now);
  const allowance = new MomentTolerance(model, tolerance, count, closure.coupled);
  const edge = new EdgeWatch(model, timeline.now, 3 * tolerance);
  const initial = startingVector(model, 1 + count);
  initial.set(leadingMoments(model.initial, count), ownOffset(model));

  const { snapshots, stopped, cost, warnings } = march(model, timeline, {
    initial,
    cells: 0,
    load: (t, y) => equations.load(t, y),
    rates: (t, y, dydt) => {
      if (t > allowance.reach) allowance.reach = t;
      equations.rates(t, y, dydt);
    },
    allowedError: (before, after, allowed) => allowance.write(timeline.t, before, after, allowed),
    checkStep: (stepper, sample) => {
      const t = equations.shrank ? edge.findLoss(stepper.previousT, timeline.t, sample) : undefined;
      if (t !== undefined) throw notClosed(`particles dissolve through size zero by t = ${show(t)}`, ["growth"]);
      if (!equations.shrank) edge.pass(stepper.y);
      equations.shrank = false;
    },
  });
  const doubt = equations.dispersion?.doubt(timeline.t, settings.tolerance);
  if (doubt) throw notClosed(doubt, ["dispersion"]);
  return { snapshots, stopped, cost, warnings };
}
