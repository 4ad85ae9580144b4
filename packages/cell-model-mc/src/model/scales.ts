// Rough sizes of a potential. They only say where to look, and no result rests on them.
import { findRoot } from "@ostwald/numerics";
import { isThermal, type Potential, pairEnergyAt } from "./potential";

const POINTS = 2000;

function rangeOf(potential: Potential): number {
  return potential.name === "table" ? potential.cutoff : 5;
}

/** The midpoint rule from 0 to the range of the potential. */
function integral(potential: Potential, integrand: (distance: number, energy: number) => number): number {
  const step = rangeOf(potential) / POINTS;
  let sum = 0;
  for (let i = 0.5; i < POINTS; i++) sum += integrand(i * step, pairEnergyAt(potential, i * step));
  return sum * step;
}

/** The Barker-Henderson diameter: that of the hard spheres which the repulsion resembles. */
export function effectiveDiameter(potential: Potential, temperature: number): number {
  if (!isThermal(potential)) return potential.name === "ideal" ? 0 : 1;
  const depth = wellDepth(potential);
  let isInside = true;
  return integral(potential, (_, energy) => {
    isInside &&= energy > -depth;
    return isInside ? -Math.expm1(-(energy + depth) / temperature) : 0;
  });
}

export function wellDepth(potential: Potential): number {
  let depth = 0;
  integral(potential, (_, energy) => {
    depth = Math.max(depth, -energy);
    return 0;
  });
  return depth;
}

/**
 * Where the second virial coefficient is -1.5 times that of the repulsive core, which is within a few per cent of the
 * critical temperature for most wells. Zero without attraction.
 */
export function criticalTemperatureGuess(potential: Potential): number {
  const depth = wellDepth(potential);
  if (depth === 0) return 0;
  const n = potential.name === "lennard-jones" ? (potential.n ?? 6) : undefined;
  const beyond = n ? (12 * rangeOf(potential) ** (3 - n)) / (n - 3) : 0;
  const excess = (temperature: number): number =>
    integral(potential, (distance, energy) => -3 * distance ** 2 * Math.expm1(-energy / temperature)) -
    beyond / temperature +
    1.5 * effectiveDiameter(potential, temperature) ** 3;
  const [cold, hot] = [0.02 * depth, 200 * depth];
  return excess(cold) < 0 && excess(hot) > 0 ? findRoot(excess, cold, hot, { relativeTolerance: 1e-4 }) : 0;
}
