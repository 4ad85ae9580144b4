import { massOf, momentOf } from "../population/population";
import type { SizeClasses } from "../solution";
import { cellHolding, cellMass, type Profile, project, totalMass, totalNumber } from "./cubics";
import { betweenMultiples } from "./lattice";

const CLASS_COUNT = 100;
/** Past this ratio of the large sizes to the small ones, classes are spaced evenly in log size. */
const BROAD = 25;

/** The size below which a given share of a profile's number (`power` 0) or mass lies. NaN if it has none. */
export function quantilesOf(profile: Profile, power: 0 | 1 | 3): (share: number) => number {
  const { edges, moments, atoms } = profile;
  const amountIn = (lower: number, upper: number, from: Float64Array, at: number): number =>
    power === 0 ? from[at] : cellMass(lower, upper, from, at, power);
  const below = [0];
  for (let i = 0; i + 1 < edges.length; i++) below.push(below[i] + amountIn(edges[i], edges[i + 1], moments, 4 * i));
  const inAtoms = atoms.numbers.map((number, i) => (power === 0 ? number : number * massOf(atoms.sizes[i], power)));

  const undersize = (size: number): number => {
    let amount = 0;
    for (let i = 0; i < inAtoms.length; i++) if (atoms.sizes[i] <= size) amount += inAtoms[i];
    if (size < edges[0] || edges.length < 2) return amount;
    if (size >= edges[edges.length - 1]) return amount + below[below.length - 1];
    const cell = cellHolding(edges, size);
    const parts = { edges: Float64Array.of(edges[cell], size, edges[cell + 1]), moments: new Float64Array(8) };
    project({ edges: edges.subarray(cell, cell + 2), moments: moments.subarray(4 * cell, 4 * cell + 4) }, 1, 1, parts);
    return amount + below[cell] + amountIn(edges[cell], size, parts.moments, 0);
  };
  const top = atoms.sizes.reduce((most, size) => Math.max(most, size), edges[edges.length - 1]);
  const total = undersize(top);
  return (share) => {
    if (!(total > 0)) return Number.NaN;
    if (undersize(0) >= share * total) return 0;
    let [lower, upper] = [0, top];
    while (upper - lower > 2 * Number.EPSILON * upper && upper > 1e-200) {
      const middle = (lower + upper) / 2;
      if (undersize(middle) >= share * total) upper = middle;
      else lower = middle;
    }
    return upper;
  };
}

function meanSize(profile: Profile): number {
  const number = totalNumber(profile, momentOf(profile.atoms, 0));
  return (totalMass(profile, 1) + momentOf(profile.atoms, 1)) / number;
}

/** Classes that show a profile well, and leave out less than `outside` of its number and mass. */
export function classEdgesFor(profile: Profile, massPower: 1 | 3, outside: number, primaryMass: number): Float64Array {
  const byNumber = quantilesOf(profile, 0);
  const byMass = quantilesOf(profile, massPower);
  const largest = Math.max(byNumber(1 - outside), byMass(1 - outside) || 0);
  // Nothing is left, or only particles of size zero.
  if (!(largest > 0)) return Float64Array.of(0, profile.edges[profile.edges.length - 1] || 1);
  const smallest = byNumber(outside);
  // The margins are odd, so that no edge falls on a single size.
  const margin = Math.max(largest - smallest, 1e-3 * largest);
  const [bottom, top] = [Math.max(smallest - 0.0137 * margin, 0), largest + 0.0171 * margin];
  const isBroad = byMass(0.9) > BROAD * byNumber(0.25);
  let edges: number[];
  if (isBroad) {
    const start = 0.9731 * Math.max(byNumber(1e-3), 0.01 * meanSize(profile));
    const geometric = Array.from({ length: CLASS_COUNT }, (_, i) => start * (top / start) ** (i / (CLASS_COUNT - 1)));
    edges = [
      Math.min(0.9 * smallest, start / 2) < 1e-3 * start ? 0 : Math.min(0.9 * smallest, start / 2),
      ...geometric,
    ];
  } else {
    const from = bottom < 0.1 * top ? 0 : bottom;
    edges = Array.from({ length: CLASS_COUNT + 1 }, (_, i) => from + ((top - from) * i) / CLASS_COUNT);
  }
  if (primaryMass === 0) return Float64Array.from(edges);
  const snapped = [edges[0] - 1e-3 * margin, ...edges].map((edge) =>
    betweenMultiples(Math.max(edge, 0), primaryMass, massPower),
  );
  const first = Math.min(snapped[0], (smallest ** massPower - primaryMass / 2) ** (1 / massPower) || 0);
  const last = betweenMultiples(largest * (1 + 1e-9), primaryMass, massPower);
  return Float64Array.from(
    new Set([Math.max(first, 0), ...snapped.filter((edge) => edge > smallest && edge < last), last]),
  );
}

/** A profile on given classes. The first and the last take whatever lies beyond them. */
export function classesOf(profile: Profile, edges: Float64Array, massPower: 1 | 3): SizeClasses {
  const binned = { edges, moments: new Float64Array(4 * (edges.length - 1)) };
  project(profile, 1, 1, binned);
  const [lower, upper] = [edges.slice(0, -1), edges.slice(1)];
  const count = lower.map((_, i) => binned.moments[4 * i]);
  const mass = lower.map((_, i) => cellMass(lower[i], upper[i], binned.moments, 4 * i, massPower));
  for (const [i, size] of profile.atoms.sizes.entries()) {
    const holder = cellHolding(edges, size);
    count[holder] += profile.atoms.numbers[i];
    mass[holder] += profile.atoms.numbers[i] * massOf(size, massPower);
  }
  const [d10, d50, d90] = [0.1, 0.5, 0.9].map(quantilesOf(profile, massPower));
  const massPercentiles = Number.isNaN(d50) ? null : { d10, d50, d90 };
  return { lower, upper, count: withoutDips(count), mass: withoutDips(mass), massPercentiles };
}

/** Where a cubic dips below zero, the classes next to it make up the difference, so that the total is kept. */
function withoutDips(amounts: Float64Array): Float64Array {
  let debt = 0;
  const settle = (i: number): void => {
    const balance = amounts[i] + debt;
    amounts[i] = Math.max(balance, 0);
    debt = Math.min(balance, 0);
  };
  for (let i = 0; i < amounts.length; i++) settle(i);
  for (let i = amounts.length - 1; i >= 0 && debt < 0; i--) settle(i);
  return amounts;
}
