import type { Random } from "@ostwald/numerics";
import type { PointLaw } from "../../joint/problem/model";
import type { Conditions } from "../../problem/problem";
import type { Swarm } from "../swarm/swarm";

const NUDGE = 1e-4;

/**
 * Growth dispersion along one coordinate: dx = D' dt + sqrt(2 D) dW, reflected at zero. A constant D is exact in a step
 * of any length, and another takes Platen's explicit scheme of weak order two.
 */
export function walk(
  swarm: Swarm,
  axis: number,
  law: PointLaw,
  now: Conditions,
  duration: number,
  random: Random,
): void {
  const { sizes, dimensions } = swarm;
  const valueAt = law.at(now);
  const point = new Float64Array(dimensions);
  const dispersion = (x: number): number => {
    point[axis] = Math.abs(x);
    return valueAt(point, point);
  };
  const reachAt = (x: number): number => Math.sqrt(2 * dispersion(x) * duration);
  const pushAt = (x: number, reach: number): number => {
    const nudge = NUDGE * (Math.abs(x) + reach);
    return nudge > 0 ? (duration * (dispersion(x + nudge) - dispersion(x - nudge))) / (2 * nudge) : 0;
  };
  for (let i = 0, at = axis; i < swarm.count; i++, at += dimensions) {
    swarm.read(i, point);
    const x = sizes[at];
    const z = random.normal();
    const reach = reachAt(x);
    if (!law.dependsOnSize) {
      sizes[at] = Math.abs(x + reach * z);
      continue;
    }
    const push = pushAt(x, reach);
    const above = reachAt(x + push + reach);
    const below = reachAt(x + push - reach);
    const meanPush = (push + pushAt(x + push + reach * z, reach)) / 2;
    sizes[at] = Math.abs(x + meanPush + ((above + below + 2 * reach) * z + (above - below) * (z * z - 1)) / 4);
  }
}
