import type { Warning } from "@ostwald/numerics";
import { requireKnownKeys } from "@ostwald/numerics/internal";
import type { Conditions } from "../face/face";
import { ratesAt } from "../face/rates";
import type { Clock, EventCost } from "../lattice/state";
import { completeConditions, rangeWarnings, withMaterial } from "../materials/material";
import { resolveSurface, type Surface } from "../materials/surface";
import { withChains } from "../threads/chains";
import { planSampling, STEADY_KEYS, type SteadyOptions, sampleWarnings } from "./plan";

export interface GrowthRate {
  /** `completed`: the given `events` were run. `frozen`: no event can change the surface. */
  status: "converged" | "event-limit" | "completed" | "frozen";
  /** In layers a second; negative if the face dissolves. */
  rate: number;
  standardError: number;
  /** The standard deviation of the heights in layers, as a root mean square over the run. */
  roughness: number;
  /** The simulated seconds over which the rate was measured. */
  duration: number;
  /** The surface at the end, row by row, in layers above the flat start. */
  heights: Float64Array;
  lattice: number;
  clock: Clock;
  /** The warm-up included. */
  cost: EventCost;
  warnings: Warning[];
}

/** The steady growth rate of a face, to a precision or over a given number of events. */
export async function growthRate(
  surface: Surface,
  conditions: Conditions,
  options: SteadyOptions = {},
): Promise<GrowthRate> {
  requireKnownKeys(options, [], STEADY_KEYS);
  const { face, material, path } = resolveSurface(surface);
  const at = completeConditions(material, conditions);
  const sampling = planSampling(ratesAt(face, at, path), withMaterial(material, options), 0, 0);
  sampling.plan.keepsHeights = true;
  const [sample] = await withChains(options, (chains) => chains.sample([sampling], options));
  const { status, rate, standardError, roughness, seconds, cost } = sample;
  const { lattice, clock } = sampling.plan;
  const warnings = [...rangeWarnings(material, [at]), ...sampleWarnings([sample], sampling.plan)];
  const heights = sample.heights as Float64Array;
  return { status, rate, standardError, roughness, duration: seconds, heights, lattice, clock, cost, warnings };
}
