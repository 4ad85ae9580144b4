import { type FieldPath, InputError } from "@ostwald/numerics";
import type { MethodResult, MethodSettings } from "../../method";
import type { JointInstant } from "../instant";
import { type Orders, totalOf } from "../orders";
import type { JointModel } from "../problem/model";
import { follow } from "./course";
import { MomentSet } from "./moment-set";
import { processesOf } from "./processes";
import { type Closure, essentialMoments, MomentStage } from "./stage";

/** Equations that reach beyond this total order are taken never to close. */
const HIGHEST_ORDER = 10;

const CLOSURES = "cqmom, ecqmom or dqmom, which approximate them";

function notClosed(reason: string, path: FieldPath, remedy: string): InputError {
  const detail = `the moment equations do not close (${reason}), so no error can be stated. Choose ${remedy}.`;
  return new InputError("not-closed", detail, path);
}

/** The moments that are reported or used, with all that their rates depend on. */
function closedSet(model: JointModel, remedy: string): readonly Orders[] {
  if (model.integrates) throw notClosed("a law has an integral of something other than a polynomial", [], remedy);
  const processes = processesOf(model);
  for (let set = new MomentSet(essentialMoments(model)); ; ) {
    const missing = processes.flatMap(({ expand, law, path }) =>
      set.orders.flatMap((orders) => {
        const needed = expand(orders)?.flatMap(({ moments }) => moments.filter((each) => set.placeOf(each) < 0));
        if (!needed)
          throw notClosed(
            law.terms ? "the coordinates do not simply add" : "the law is not a polynomial",
            path,
            remedy,
          );
        if (needed.some((each) => totalOf(each) > HIGHEST_ORDER))
          throw notClosed("each moment needs a higher one", path, remedy);
        return needed;
      }),
    );
    if (missing.length === 0) return set.orders;
    set = new MomentSet([...set.orders, ...missing]);
  }
}

/** The closure of equations that need none. Any others get `not-closed`, with the methods to choose as the `remedy`. */
export function exactClosure(model: JointModel, remedy: string): Closure {
  const invert = (): never => {
    throw notClosed("a law given as a function asks for more than the moments up to order 3", [], remedy);
  };
  return { orders: closedSet(model, remedy), capacity: 0, invert };
}

/** A kernel that closes is linear in each particle, and so is negative somewhere if any of its coefficients is. */
export function requirePositiveKernel({ aggregation }: JointModel, now: JointInstant, remedy: string): undefined {
  const terms = aggregation?.kernel.terms;
  if (!terms || terms.length < 2 || !terms.some(({ coefficient }) => coefficient.unchecked(now)(0, 0) < 0)) return;
  throw notClosed("the kernel is negative for some particles, which moments cannot rule out", ["aggregation"], remedy);
}

/** Solves the equations of the cross moments. Throws `not-closed` unless they close exactly. */
export function solveClosedJoint(model: JointModel, settings: MethodSettings): MethodResult {
  const stage = new MomentStage(model, exactClosure(model, CLOSURES));
  return follow(model, settings, stage, (_stage, _t, now) => requirePositiveKernel(model, now, CLOSURES));
}
