import type { SizeFunction } from "../../problem/model";
import type { Conditions } from "../../problem/problem";
import type { Swarm } from "../swarm/swarm";
import type { ParticleLaw } from "../system";

/** Returns false at a value that is not finite or is below `least`. */
function fill(law: SizeFunction, { count, sizes }: Swarm, values: Float64Array, least: number): boolean {
  for (let i = 0; i < count; i++) {
    const value = law(sizes[i], 0);
    if (!(value >= least && value < Infinity)) return false;
    values[i] = value;
  }
  return true;
}

/** Writes a law's value at each particle. */
export function evaluate(law: ParticleLaw, now: Conditions, swarm: Swarm, values: Float64Array, signed: boolean): void {
  const least = signed ? -Number.MAX_VALUE : 0;
  // After a bad value, the checked law names the fault.
  if (law.dependsOnSize && law.ofSize && fill(law.ofSize.unchecked(now), swarm, values, least)) return;
  const valueAt = law.at(now);
  const x = new Float64Array(swarm.dimensions);
  if (!law.dependsOnSize) {
    values.fill(valueAt(x, x), 0, swarm.count);
    return;
  }
  for (let i = 0; i < swarm.count; i++) {
    swarm.read(i, x);
    values[i] = valueAt(x, x);
  }
}
