import { InputError, type Warning } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys, requireNonNegative, show } from "@ostwald/numerics/internal";
import type { Distribution } from "@ostwald/pbe-solvers";
import type { Crystallizer } from "../crystallizer";
import type { SoluteBalance } from "./solute-balance";

/** Of equal spheres. */
const DENSEST_PACKING = 0.74;

/** Whether a distribution says how many particles it holds, rather than leaving that to a default. */
function statesItsAmount(shape: Distribution): boolean {
  if (Array.isArray(shape)) return shape.every(statesItsAmount);
  return Object.entries(shape).some(([form, value]) => {
    if (value === undefined) return false;
    if (form === "sum") return statesItsAmount(value);
    return ["scale", "density", "moments"].includes(form) || value?.number !== undefined;
  });
}

/** The seeds per unit of the basis. Their shape is always the first part of a `sum`. */
export function seedDistribution(seeds: Crystallizer["seeds"], balance: SoluteBalance): Distribution | undefined {
  if (seeds === undefined) return undefined;
  requireKnownKeys(seeds, ["seeds"], ["mass", "shape"]);
  const { mass, shape } = seeds;
  if (typeof shape !== "object" || shape === null) throw invalidValue(["seeds", "shape"], "a size distribution", shape);
  if (mass === undefined) {
    if (statesItsAmount(shape)) return { sum: [shape] };
    const detail = `this key is missing. Give the mass of the seeds, or their number per ${balance.basis} in the shape.`;
    throw new InputError("missing-value", detail, ["seeds", "mass"]);
  }
  if (requireNonNegative(mass, ["seeds", "mass"]) === 0) return undefined;
  return { sum: [shape], scale: { m3: mass / (balance.massFactor * balance.amount) } };
}

/** Seeds that can be computed with, but that nobody would put into a vessel: most often a unit has been forgotten. */
export function doubtsAboutSeeds(
  { seeds, crystal }: Crystallizer,
  balance: SoluteBalance,
  moments: ArrayLike<number>,
): Warning[] {
  const doubts: string[] = [];
  const count = moments[0] * balance.amount;
  if (count > 0 && count < 0.5) {
    doubts.push(
      `The seeds come to ${show(count)} crystals in the whole vessel. Check their sizes: a bare number is in metres.`,
    );
  }
  const filled = balance.basis === "m3" ? crystal.shapeFactor * moments[3] : 0;
  if (filled > DENSEST_PACKING)
    doubts.push(`The seeds take up ${show(100 * filled)}% of the vessel. Check their amount.`);
  const hasNumber = Object.values(seeds?.shape ?? {}).some((form) => (form?.number ?? 1) !== 1);
  if (seeds?.mass !== undefined && hasNumber)
    doubts.push("The mass of the seeds sets their amount, so the shape's number is not used.");
  return doubts.map((message) => ({ code: "doubtful-seeds", message }));
}
