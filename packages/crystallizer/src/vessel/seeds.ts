import { InputError } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys, requireNonNegative } from "@ostwald/numerics/internal";
import type { Distribution } from "@ostwald/pbe-solvers";
import type { Crystallizer } from "../crystallizer";
import type { SoluteBalance } from "./solute-balance";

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
