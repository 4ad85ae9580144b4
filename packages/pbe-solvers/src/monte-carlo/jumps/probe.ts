import type { Conditions } from "../../problem/problem";
import type { Swarm } from "../swarm/swarm";
import type { System } from "../system";

const POINTS = 5;

/** A few particles on which to try the random processes, to see how their rates change with the conditions. */
export class Probe {
  private readonly points: Float64Array[];
  private number = 0;

  constructor(private readonly system: System) {
    this.points = Array.from({ length: POINTS }, () => new Float64Array(system.dimensions));
  }

  take(swarm: Swarm): void {
    this.number = swarm.number();
    for (const [k, point] of this.points.entries()) swarm.read(Math.floor(((k + 0.5) * swarm.count) / POINTS), point);
  }

  /** Roughly, the changes of a particle per unit time. */
  rate(now: Conditions): number {
    const { aggregation, breakage, dispersion } = this.system;
    const [kernel, breaking] = [aggregation?.kernel.unchecked(now), breakage?.rate.unchecked(now)];
    let sum = 0;
    for (const [k, x] of this.points.entries()) {
      sum += this.number * (kernel?.(x, this.points[(k + 2) % POINTS]) ?? 0) + (breaking?.(x, x) ?? 0);
    }
    for (const [d, law] of dispersion?.entries() ?? []) {
      const reach = this.points.reduce((most, x) => Math.max(most, x[d]), 0);
      if (law && reach > 0) for (const x of this.points) sum += law.unchecked(now)(x, x) / (reach * reach);
    }
    return sum / POINTS;
  }
}
