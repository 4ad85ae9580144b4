// The cross moments as the unknowns of a steady state.
import { ComputationError, InputError } from "@ostwald/numerics";
import type { JointInstant } from "../../joint/instant";
import { requirePositiveKernel } from "../../joint/moments/closed";
import { processesOf } from "../../joint/moments/processes";
import { type Closure, MomentStage } from "../../joint/moments/stage";
import { monomial, nameOf, type Orders, pure } from "../../joint/orders";
import type { JointModel } from "../../joint/problem/model";
import { headLength } from "../../run/ledger";
import type { FixedEquations, Scheme } from "../scheme";

/** A moment that is below zero by less than this share of its natural size is round-off. */
const ROUND_OFF = 1e-9;
/** Growth at zero is tried with the other coordinates at these deviations from their means. */
const DEVIATIONS = [0, -2, 2];

export const REMEDY = "cqmom, which approximates them";

/** The moments that a method follows, and how it closes their equations. */
export interface MomentPlan {
  readonly orders: readonly Orders[];
  closureOf(model: JointModel): Closure;
}

/** Where the laws let particles shrink through zero, some always stay long enough to do so. */
function requireNoLoss({ growth, nucleation, coordinates }: JointModel, now: JointInstant): void {
  const meanOf = (d: number, order: number): number =>
    now.cross(pure(coordinates.length, d, order)) / now.cross(pure(coordinates.length, d, 0));
  const trials = DEVIATIONS.map((deviations) =>
    Float64Array.from(coordinates, (_, d) => {
      const mean = meanOf(d, 1);
      return Math.max(mean + deviations * Math.sqrt(Math.max(meanOf(d, 2) - mean ** 2, 0)), 0.1 * mean);
    }),
  );
  if (nucleation) trials.push(nucleation.size.slice());
  for (const [axis, law] of growth.entries()) {
    const onFace = trials.map((x) => x.map((size, d) => (d === axis ? 0 : size)));
    if (!law || !onFace.some((x) => law.unchecked(now)(x, x) < 0)) continue;
    const detail =
      `at rest, particles shrink to ${coordinates[axis]} = 0, and moments in several coordinates cannot tell how many ` +
      "vanish. Run in time with finite-volume.";
    throw new InputError("unsupported", detail, ["growth", axis]);
  }
}

function unbounded(orders: Orders, isOpen: boolean): ComputationError {
  const detail = isOpen
    ? `the closure comes to rest only with a negative ${nameOf(orders)}. That moment may be infinite. Try fewer nodes.`
    : `the moments have no steady state: ${nameOf(orders)} grows for ever, because large particles gain it faster than ` +
      "they are removed. A run in time shows where the lower moments settle.";
  return new ComputationError("infinite-moments", detail);
}

function momentEquations(model: JointModel, now: JointInstant, plan: MomentPlan, sizes: Float64Array): FixedEquations {
  const closure = plan.closureOf(model);
  const stage = new MomentStage(model, closure, plan.orders);
  const { orders } = stage.set;
  const head = headLength(model.vessel);
  const processes = model.removal ? undefined : processesOf(model);
  const scales = (own: Float64Array, fewest: number): Float64Array => {
    const number = Math.max(Math.abs(own[0]), fewest);
    const means = sizes.map((size, d) => {
      const mean = Math.abs(own[stage.set.placeOf(pure(sizes.length, d, 1))]) / number;
      return mean > ROUND_OFF * size ? mean : size;
    });
    // A cross moment vanishes while no particle has both coordinates.
    return own.map((moment, k) => Math.max(Math.abs(moment), number * monomial(means, orders[k])));
  };
  let isEmpty = false;
  return {
    amounts: orders.length,
    highestOrder: model.reported.length,
    conserved: orders.flatMap((each, unknown) =>
      processes?.every(({ expand }) => expand(each)?.length === 0)
        ? [{ unknown, value: model.initial.moment(each) }]
        : [],
    ),
    // Laws see no negative moment, so an empty vessel has slopes on one side only.
    get isDelicate(): boolean {
      return !isEmpty;
    },
    rates(y, dydt): void {
      isEmpty = true;
      for (let k = head; k < y.length; k++) isEmpty &&= y[k] === 0;
      stage.load(y);
      now.load(0, stage, y);
      stage.rates(now, dydt, !isEmpty);
    },
    scales,
    refit(own): undefined {
      if (own[0] === 0) {
        if (!stage.open) return;
        const detail = "the steady vessel holds no particles, so a quadrature has no nodes.";
        throw new ComputationError("washed-out", `${detail} If it needs seeds, give some as initial values.`, [
          "method",
        ]);
      }
      requireNoLoss(model, now);
      if (closure.capacity === 0) requirePositiveKernel(model, now, REMEDY);
      // The equation of a moment that is infinite still has a root, but a negative one.
      const negative = scales(own, 0).findIndex((scale, k) => own[k] < -ROUND_OFF * scale);
      if (negative >= 0) throw unbounded(orders[negative], stage.open);
    },
  };
}

/** `sizes` is a typical point, which gives a scale to the moments that vanish. */
export function momentScheme(plan: MomentPlan, cells: number, sizes: Float64Array): Scheme {
  return {
    cells,
    equations: ({ joint }, now) => momentEquations(joint as JointModel, now as JointInstant, plan, sizes),
  };
}
