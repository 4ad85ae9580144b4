import { InputError } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys, requirePositive } from "@ostwald/numerics/internal";
import type { ShearAggregation } from "../batch";

const TURBULENT_FLOW = 1.29;
const NODES = 4096;

/** Shear collisions, as functions of x, the sum of the cube roots of two volumes (Kwon et al. 2013, eqs. 10 and 13). */
export class Collisions {
  private readonly shearRate: number;
  private readonly cutoff: number;
  private readonly constant: number | undefined;
  private readonly flowPerVolume: number;
  private readonly table = new Float64Array(NODES + 2);
  private reach = 0;

  constructor(given: ShearAggregation) {
    const at = (key: string): string[] => ["aggregation", key];
    requireKnownKeys(given, ["aggregation"], ["shearRate", "cutoff", "efficiency", "viscosity", "hamaker"]);
    const { cutoff, efficiency, viscosity = 0.0024, hamaker = 1e-19 } = given;
    this.shearRate = requirePositive(given.shearRate, at("shearRate"));
    this.cutoff = cutoff === undefined ? Infinity : requirePositive(cutoff, at("cutoff"));
    if (efficiency !== undefined) {
      if (requirePositive(efficiency, at("efficiency")) > 1)
        throw invalidValue(at("efficiency"), "at most 1", efficiency);
      const unused = (["viscosity", "hamaker"] as const).find((key) => given[key] !== undefined);
      if (unused)
        throw new InputError("invalid-value", "has no effect with a constant efficiency. Leave it out.", at(unused));
    }
    this.constant = efficiency;
    const drag = 6 * Math.PI * requirePositive(viscosity, at("viscosity")) * this.shearRate;
    this.flowPerVolume = drag / (8 * requirePositive(hamaker, at("hamaker")));
  }

  /** The share of collisions that stick, before the cutoff. The fit would pass 1 for the very smallest pairs. */
  efficiency(x: number): number {
    return this.constant ?? Math.min(0.43 * (this.flowPerVolume * x ** 3) ** -0.18, 1);
  }

  /** In m3/s. */
  kernel(x: number): number {
    return this.efficiency(x) * TURBULENT_FLOW * this.shearRate * x * x * x * Math.exp(-((x / this.cutoff) ** 2));
  }

  /** Readies `tabulated` for sums up to `largest`. The nodes are even in the root of x, to serve small pairs too. */
  cover(largest: number): void {
    if (largest <= this.reach && largest > this.reach / 16) return;
    this.reach = 2 ** Math.ceil(Math.log2(largest));
    for (let k = 0; k < this.table.length; k++) this.table[k] = this.kernel(this.reach * (k / NODES) ** 2);
  }

  tabulated(x: number): number {
    const position = NODES * Math.sqrt(x / this.reach);
    const k = position | 0;
    // The first nodes are too far apart for a power law.
    if (k < 32) return this.kernel(x);
    return this.table[k] + (position - k) * (this.table[k + 1] - this.table[k]);
  }
}

/** For two crystals of these volumes in m3: the share of their collisions that stick, and the kernel in m3/s. */
export function shearCollision(
  aggregation: ShearAggregation,
  first: number,
  second: number,
): { efficiency: number; kernel: number } {
  const collisions = new Collisions(aggregation);
  const x = Math.cbrt(requirePositive(first, ["first"])) + Math.cbrt(requirePositive(second, ["second"]));
  return { efficiency: collisions.efficiency(x), kernel: collisions.kernel(x) };
}
