import type { Warning } from "@ostwald/numerics";
import { largestSize, requireBetween } from "@ostwald/numerics/internal";
import type { StateSpace } from "../model/linear-model";
import { gridError } from "./grid-error";
import { Plant } from "./plant";
import type { ReactorModel, SteadyCondition } from "./problem";
import { type Rest, restOf } from "./rest";
import { checkTube, type Tube } from "./tube";

export interface SteadyReactor {
  /** The concentration of the feed. That just inside the tube is `at(0)`. */
  readonly inlet: number;
  readonly outlet: number;
  /** The places of the states, and the concentrations there. */
  readonly positions: Float64Array;
  readonly states: Float64Array;
  /** The concentration at any place from 0 to the length. */
  at(z: number): number;
  /** The grid's relative error in the `inlet` or the `outlet`, whichever was not given. */
  readonly errorEstimate: number | null;
  readonly warnings: Warning[];
}

function described(tube: Tube, rest: Rest, condition: SteadyCondition): SteadyReactor {
  const { grid, length } = tube;
  const { errorEstimate, warnings } = gridError(tube, "the concentration that was found", (finer) => {
    const better = restOf(finer, condition, []);
    const gap = (end: "inlet" | "outlet"): number =>
      Math.abs(rest[end] - better[end]) / (Math.max(Math.abs(better[end]), 1e-9 * largestSize(better.states)) || 1);
    return Math.max(gap("inlet"), gap("outlet"));
  });
  const values = Float64Array.of(...rest.states, rest.inlet);
  return {
    ...rest,
    positions: grid.positions,
    at: (z) => grid.interpolation([requireBetween(z, ["z"], 0, length)]).apply(values)[0],
    errorEstimate,
    warnings: [...tube.warnings, ...warnings],
  };
}

/** The steady profile. If one feed has several, `inlet` gives that which a tube full of feed comes to. */
export function steadyReactor(model: ReactorModel, condition: SteadyCondition): SteadyReactor {
  const tube = checkTube(model);
  return described(tube, restOf(tube, condition, []), condition);
}

/** The linear model from the feed to the outlet, in deviations from a steady state. It is discrete if there is a `step`. */
export function linearizeReactor(
  model: ReactorModel,
  condition: SteadyCondition,
): { readonly model: StateSpace; readonly steady: SteadyReactor } {
  const tube = checkTube(model);
  const rest = restOf(tube, condition, []);
  return {
    model: new Plant(tube, rest, largestSize(rest.states)).linearModel(),
    steady: described(tube, rest, condition),
  };
}
