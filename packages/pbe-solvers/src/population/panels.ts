import { type FieldPath, InputError } from "@ostwald/numerics";
import { gaussLegendre, show } from "@ostwald/numerics/internal";
import { distinct } from "../problem/landmarks";
import { lagrangeWeights } from "./lagrange";
import { PANEL_POINTS } from "./population";

const MISFIT = 1e-11;
const MAX_PANELS = 20_000;
/** A panel halved this often is searched for a jump. */
const SUSPECT_DEPTH = 10;

export function badDensity(value: number, x: number, path: FieldPath): InputError {
  const detail = `the density is ${show(value)} at ${show(x)}. It must be finite and not negative; if(...) can cut it off.`;
  return new InputError("invalid-density", detail, path);
}

/**
 * Halves the panels between `seeds` until a polynomial follows the density on each, as far as it matters to the moments
 * of order 0 to `highestOrder`. Jumps that come to light become edges.
 */
export function fitPanels(
  rawDensity: (x: number) => number,
  seeds: Float64Array,
  highestOrder: number,
  path: FieldPath,
): { panels: number[]; jumps: number[] } {
  const density = (x: number): number => {
    const value = rawDensity(x);
    if (value >= 0 && value < Infinity) return value;
    throw badDensity(value, x, path);
  };
  const examine = panelExaminer(density);
  const jumps: number[] = [];
  let edges: ArrayLike<number> = seeds;
  let panels: number[] = [];
  // The first pass finds the jumps, and the totals by which the second judges.
  for (let pass = 0; pass < 2; pass++) {
    const importance = importanceOf(pass === 0 ? seeds : panels, examine, highestOrder);
    panels = [edges[0]];
    const refine = (lower: number, upper: number, depth: number): void => {
      const fits = examine(lower, upper).misfit * importance(upper) <= MISFIT || upper - lower < 1e-12 * upper;
      const jump = !fits && pass === 0 && depth === SUSPECT_DEPTH ? locateJump(density, lower, upper) : undefined;
      if (jump !== undefined) jumps.push(jump);
      if (fits || jump !== undefined || depth > 300) panels.push(upper);
      else if (panels.length > MAX_PANELS) {
        throw new InputError("invalid-density", `the density is too rough near ${show(upper)} to be integrated`, path);
      } else {
        refine(lower, (lower + upper) / 2, depth + 1);
        refine((lower + upper) / 2, upper, depth + 1);
      }
    };
    for (let i = 1; i < edges.length; i++) refine(edges[i - 1], edges[i], 0);
    edges = distinct([...seeds, ...jumps]);
  }
  return { panels, jumps };
}

type Examiner = (lower: number, upper: number) => { number: number; misfit: number };

let knownChecks: { place: number; lagrange: Float64Array }[] | undefined;

/** The misfit is that of the polynomial through the Gauss points, at the ends and the middle, times the width. */
function panelExaminer(density: (x: number) => number): Examiner {
  const { nodes, weights } = gaussLegendre(PANEL_POINTS);
  knownChecks ??= [-1, 0, 1].map((place) => ({ place, lagrange: lagrangeWeights(nodes, place) }));
  const checks = knownChecks;
  const values = new Float64Array(PANEL_POINTS);
  return (lower, upper) => {
    const half = (upper - lower) / 2;
    let number = 0;
    for (let q = 0; q < PANEL_POINTS; q++) {
      values[q] = density(lower + half * (1 + nodes[q]));
      number += half * weights[q] * values[q];
    }
    let misfit = 0;
    // Just inside the ends, since a jump may sit on them.
    const inset = Math.min(Math.max(1e-12 * half, 2e-13 * upper), 1e-3 * half);
    for (const { place, lagrange } of checks) {
      let fitted = 0;
      for (let q = 0; q < PANEL_POINTS; q++) fitted += lagrange[q] * values[q];
      misfit = Math.max(misfit, half * Math.abs(fitted - density(lower + half + place * (half - inset))));
    }
    // The sizes themselves are rounded, which shows where the density is steep.
    return { number, misfit: misfit > (1e-14 * upper * number) / half ? misfit : 0 };
  };
}

/** The share of m0, or of the highest moment, that one particle of a given size makes up. */
function importanceOf(edges: ArrayLike<number>, examine: Examiner, order: number): (size: number) => number {
  let total = 0;
  let logHighest = -Infinity;
  for (let i = 1; i < edges.length; i++) {
    const { number } = examine(edges[i - 1], edges[i]);
    total += number;
    logHighest = Math.max(logHighest, Math.log(number) + order * Math.log(edges[i]));
  }
  return (size) =>
    total > 0 ? Math.min(Math.max(1 / total, Math.exp(order * Math.log(size) - logHighest)), 1e300) : 0;
}

function locateJump(density: (x: number) => number, lower: number, upper: number): number | undefined {
  if (lower === 0) return undefined;
  let [a, b] = [lower * (1 + 1e-13), upper * (1 - 1e-13)];
  let [below, above] = [density(a), density(b)];
  const rise = Math.abs(above - below);
  while (b - a > 2 * Number.EPSILON * b) {
    const middle = (a + b) / 2;
    const value = density(middle);
    if (Math.abs(value - below) > Math.abs(above - value)) [b, above] = [middle, value];
    else [a, below] = [middle, value];
  }
  return Math.abs(above - below) > 0.1 * rise ? b : undefined;
}
