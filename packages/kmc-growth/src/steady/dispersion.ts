import type { Warning } from "@ostwald/numerics";
import { gaussLegendre, invalidValue, requireKnownKeys, requireNonNegative, show } from "@ostwald/numerics/internal";
import type { Conditions } from "../face/face";
import { ratesAt } from "../face/rates";
import { type EventCost, totalCost } from "../lattice/state";
import { completeConditions, rangeWarnings, withMaterial } from "../materials/material";
import { resolveSurface, type Surface } from "../materials/surface";
import { withChains } from "../threads/chains";
import { overallStatus, planSampling, rateFloor, STEADY_KEYS, type SteadyOptions, sampleWarnings } from "./plan";

export interface DispersionOptions extends SteadyOptions {
  /** The largest offset of a crystal's saturation ratio. Default: the material's. */
  dispersion?: number;
}

/** Rates are in layers a second. */
export interface GrowthDispersion {
  status: "converged" | "event-limit" | "completed";
  /** The mean over the crystals. */
  rate: number;
  standardError: number;
  /** The standard deviation between crystals, less the noise of the simulation. */
  rateSd: number;
  /** `rateSd` over the size of the mean; `null` if the mean cannot be told from zero. */
  variation: number | null;
  /** The crystals that stand for the population, each with its share of it. */
  crystals: { saturationRatio: number; share: number; rate: number; standardError: number }[];
  cost: EventCost;
  warnings: Warning[];
}

const NODES = 7;

/**
 * The spread of growth rates when each crystal keeps its own offset of the saturation ratio, uniform within plus and
 * minus `dispersion` (Nayhouse 2015, eqs 7.10 to 7.12). Gauss's rule stands in for a random sample of crystals.
 */
export async function growthDispersion(
  surface: Surface,
  conditions: Conditions,
  options: DispersionOptions = {},
): Promise<GrowthDispersion> {
  requireKnownKeys(options, [], [...STEADY_KEYS, "dispersion"]);
  const { face, material, path } = resolveSurface(surface);
  const at = completeConditions(material, conditions);
  const { temperature, saturationRatio: middle, concentration } = at;
  if (!middle)
    throw invalidValue(["saturationRatio"], "a positive number, or a concentration and a solubility", middle);
  const width = requireNonNegative(options.dispersion ?? material.dispersion, ["dispersion"]);
  if (width > middle) throw invalidValue(["dispersion"], `at most the saturation ratio, ${show(middle)}`, width);
  const settings = withMaterial(material, options);
  const { nodes, weights } = gaussLegendre(NODES);
  const ratios = Array.from(nodes, (node) => middle + width * node);
  const samplings = ratios.map((saturationRatio, k) => {
    const seen = {
      temperature,
      saturationRatio,
      concentration: concentration && (concentration * saturationRatio) / middle,
    };
    const rates = ratesAt(face, seen, path);
    return planSampling(rates, settings, k, rateFloor(rates));
  });
  const samples = await withChains(options, (chains) => chains.sample(samplings, options));
  const crystals = samples.map(({ rate, standardError }, k) => {
    return { saturationRatio: ratios[k], share: weights[k] / 2, rate, standardError };
  });
  const mean = (of: (crystal: (typeof crystals)[number]) => number): number =>
    crystals.reduce((sum, crystal) => sum + crystal.share * of(crystal), 0);
  const rate = mean((crystal) => crystal.rate);
  const standardError = Math.sqrt(mean((crystal) => crystal.share * crystal.standardError ** 2));
  const noise = mean((crystal) => (1 - crystal.share) * crystal.standardError ** 2);
  const rateSd = width === 0 ? 0 : Math.sqrt(Math.max(mean((crystal) => (crystal.rate - rate) ** 2) - noise, 0));
  return {
    status: overallStatus(samples, options),
    rate,
    standardError,
    rateSd,
    variation: Math.abs(rate) > 3 * standardError ? rateSd / Math.abs(rate) : null,
    crystals,
    cost: totalCost(samples),
    warnings: [...rangeWarnings(material, [at]), ...sampleWarnings(samples, settings)],
  };
}
