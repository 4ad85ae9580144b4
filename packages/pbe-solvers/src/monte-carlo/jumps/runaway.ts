import type { PointFunction } from "../../joint/problem/model";
import type { CompiledLaw } from "../../problem/model";
import type { Conditions } from "../../problem/problem";
import { gelation, kernelGels } from "../../run/gelation";
import { rootOf, type Swarm } from "../swarm/swarm";
import type { System } from "../system";

/** Under a kernel that can gel, this many doublings of the mean mass within this share of the time so far are gelation. */
const DOUBLINGS = 6;
const SUDDEN = 0.03;

/** Notices gelation between events, where it happens within one step. */
export class RunawayWatch {
  private level = 0;
  private readonly times: number[] = [];

  constructor(private readonly system: System) {}

  check(t: number, swarm: Swarm, now: Conditions): void {
    const { aggregation, mass, dimensions } = this.system;
    if (!aggregation?.kernel.dependsOnSize) return;
    let first = 0;
    let second = 0;
    for (let i = 0; i < swarm.count; i++) {
      const own = mass.at(swarm.sizes, i * dimensions);
      first += swarm.weights[i] * own;
      second += swarm.weights[i] * own * own;
    }
    const mean = second / first;
    if (!(mean > 0 && mean < Infinity)) return;
    if (this.level === 0 || mean < this.level / 2) this.level = mean;
    for (; mean >= 2 * this.level; this.level *= 2) this.times.push(t);
    const since = this.times.at(-1 - DOUBLINGS) ?? -Infinity;
    if (t - since < SUDDEN * t && this.canGel(swarm, now)) throw gelation(t);
  }

  /** Tries the laws on ever heavier particles of the mean shape. */
  private canGel(swarm: Swarm, now: Conditions): boolean {
    const { aggregation, breakage, massPowers, dimensions, vessel } = this.system;
    const shape = new Float64Array(dimensions);
    for (let k = 0; k < swarm.count * dimensions; k++) shape[k % dimensions] += swarm.sizes[k] / swarm.count;
    const heavier = (factor: number): Float64Array => shape.map((size, d) => size * rootOf(factor, massPowers[d]));
    const along = (law: PointFunction): CompiledLaw => {
      const at: CompiledLaw["at"] = () => (x, y) => law(heavier(x), heavier(y));
      return { at, unchecked: at, dependsOnSize: true };
    };
    const ray = {
      ...vessel,
      massPower: 1,
      aggregation: aggregation && along(aggregation.kernel.unchecked(now)),
      breakage: breakage && { rate: along(breakage.rate.unchecked(now)), smallestParent: 0, pieces: [] },
    } as const;
    return kernelGels(ray, now, 1);
  }
}
