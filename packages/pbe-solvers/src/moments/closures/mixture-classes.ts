import { gaussLegendre } from "@ostwald/numerics/internal";
import { densityAt, type Mixture } from "@ostwald/quadrature";
import { massOf } from "../../population/population";
import type { SizeClasses } from "../../solution";

const CLASSES = 120;
/** The classes reach this many standard deviations to each side of a kernel's number and of its mass. */
const REACH = 6;
/** Each kernel's span is integrated in at least this many pieces, however narrow it is. */
const PIECES = 24;

interface Piece {
  readonly lower: number;
  readonly upper: number;
  count: number;
  readonly mass: number;
}

/** A mixture in sizes over `scale`, on geometric classes. The first starts at zero if the density comes near it. */
export function mixtureClasses(mixture: Mixture, scale: number, massPower: 1 | 3): SizeClasses {
  const spans = Array.from(mixture.nodes, (centre) => spanOf(mixture, centre, massPower));
  const top = Math.max(...spans.map(([, upper]) => upper), 0) || 1;
  const bottom = Math.min(...spans.map(([lower]) => lower || top), top / 1.01);
  const edges = geometric(bottom, top, CLASSES);
  if (bottom < 0.01 * top || mixture.nodes[0] === 0) edges.unshift(0);

  const count = new Float64Array(edges.length - 1);
  const mass = new Float64Array(count.length);
  const pieces = piecesOf(mixture, edges, spans, massPower);
  let holder = 0;
  for (const piece of pieces) {
    while (holder < count.length - 1 && piece.lower >= edges[holder + 1]) holder++;
    count[holder] += piece.count;
    mass[holder] += piece.mass * massOf(scale, massPower);
  }
  const sizes = Float64Array.from(edges, (edge) => edge * scale);
  const [d10, d50, d90] = [0.1, 0.5, 0.9].map((share) => scale * massQuantile(pieces, share));
  const massPercentiles = Number.isNaN(d50) ? null : { d10, d50, d90 };
  return { lower: sizes.slice(0, -1), upper: sizes.slice(1), count, mass, massPercentiles };
}

function geometric(lower: number, upper: number, intervals: number): number[] {
  return Array.from({ length: intervals + 1 }, (_, i) => lower * (upper / lower) ** (i / intervals));
}

function isAtom({ sigma, support }: Mixture, centre: number): boolean {
  return sigma === 0 || centre <= 0 || centre >= support[1];
}

function spanOf(mixture: Mixture, centre: number, massPower: number): [number, number] {
  const { kernel, sigma, support } = mixture;
  if (isAtom(mixture, centre)) return [0.9 * centre, Math.min(1.1 * centre, support[1])];
  if (kernel === "lognormal") {
    return [centre * Math.exp(-REACH * sigma), centre * Math.exp((REACH + massPower * sigma) * sigma)];
  }
  // A beta kernel lies within the gamma kernel of the same mean and this scale.
  const scale = kernel === "beta" ? sigma * support[1] : sigma;
  const deviation = Math.sqrt(centre * scale);
  const upper = centre + REACH * deviation + (REACH ** 2 / 2 + massPower) * scale;
  return [Math.max(centre - REACH * deviation, 1e-3 * centre, 1e-6 * upper), Math.min(upper, support[1])];
}

/** Ascending intervals, none of which crosses an edge, with what the mixture holds in each. */
function piecesOf(mixture: Mixture, edges: number[], spans: [number, number][], massPower: 1 | 3): Piece[] {
  const { nodes, weights } = gaussLegendre(6);
  const inner = spans.flatMap(([lower, upper]) => (lower > 0 ? geometric(lower, upper, PIECES) : []));
  const cuts = [...new Set([...edges, ...inner])].sort((a, b) => a - b);
  const pieces = cuts.slice(1).map((upper, i): Piece => {
    const lower = cuts[i];
    let count = 0;
    let mass = 0;
    for (let q = 0; q < nodes.length; q++) {
      const x = lower + ((upper - lower) * (1 + nodes[q])) / 2;
      const number = x < mixture.support[1] ? ((upper - lower) / 2) * weights[q] * densityAt(mixture, x) : 0;
      count += number;
      mass += number * massOf(x, massPower);
    }
    return { lower, upper, count, mass };
  });
  const [first] = pieces;
  for (const [i, x] of mixture.nodes.entries()) {
    const count = mixture.weights[i];
    if (isAtom(mixture, x)) pieces.push({ lower: x, upper: x, count, mass: count * massOf(x, massPower) });
  }
  // A kernel may be infinite at size zero, so the first interval takes whatever number the others leave.
  const missing = mixture.weights.reduce((a, b) => a + b, 0) - pieces.reduce((sum, { count }) => sum + count, 0);
  if (first.lower === 0) first.count = Math.max(first.count + missing, 0);
  return pieces.sort((a, b) => a.lower - b.lower || a.upper - b.upper);
}

function massQuantile(pieces: readonly Piece[], share: number): number {
  let left = share * pieces.reduce((sum, { mass }) => sum + mass, 0);
  for (const { lower, upper, mass } of pieces) {
    if (mass >= left && mass > 0) return lower + ((upper - lower) * left) / mass;
    left -= mass;
  }
  return Number.NaN;
}
