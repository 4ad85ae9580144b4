import { requireInteger, requireKnownKeys } from "@ostwald/numerics/internal";
import type { Method } from "../method";
import { type NodeOptions, quadratureMethod } from "./quadrature-method";
import { inNodes } from "./stages/formulations";
import { requireFormulas } from "./taylor/rate-tape";
import { TaylorStepper } from "./taylor/taylor-stepper";
import { SIZE } from "./terms/coordinate";

export interface AdQmomOptions extends NodeOptions {
  /** The degree of the Taylor series, from 3 to 40. By default it rises from 9 at a tolerance of 1e-3 to 21 at 1e-12. */
  order?: number;
}

/**
 * Kariwala's AD-QMOM: the equations of `qmom`, integrated by Taylor series from automatic differentiation. It is at its
 * best for smooth laws and tight tolerances. Every law must be a formula.
 */
export function adQmom(options: AdQmomOptions = {}): Method {
  requireKnownKeys(options, ["method"], ["nodes", "order"]);
  const { nodes, order } = options;
  if (order !== undefined) requireInteger(order, ["method", "order"], 3, 40);
  return quadratureMethod({
    name: "ad-qmom",
    nodes,
    coordinate: SIZE,
    formulation: (model) => {
      requireFormulas(model);
      return inNodes(false, (run, equations) => new TaylorStepper(run, order ?? orderFor(run.tolerance), equations));
    },
  });
}

/** The work of a step goes as the square of the order, and its length as the tolerance to the power of 1/order. */
function orderFor(tolerance: number): number {
  return Math.max(Math.ceil(2 - 0.6 * Math.log(tolerance)), 7);
}
