import type { Expression } from "@ostwald/numerics";
import { children, switchingFunctions, visit } from "@ostwald/numerics/internal";
import { functionOf } from "./formula";

/** The places along one variable that sampling could step over. */
export interface Landmarks {
  /** Jumps and corners. */
  readonly switches: number[];
  /** Tops and bottoms, which is where narrow pulses are. */
  readonly peaks: number[];
}

type Signal = (value: number) => number;

const MAX_PEAKS = 2000;

/**
 * Finds the landmarks of those parts of a formula that depend on `variable` alone, within the span of `grid()`.
 * The arguments of functions are searched too: the argument of a narrow exp(-(t - a)^2/b) has a broad top.
 */
export function landmarksOf(
  tree: Expression,
  variable: string,
  grid: () => Float64Array,
  wanted: "all peaks" | "narrow peaks" = "all peaks",
): Landmarks {
  const dependence = dependenceOn(variable);
  const switches: number[] = [];
  const signals = new Set<Expression>();
  const stepArguments: Expression[] = [];
  const watch = (node: Expression): void => {
    if (dependence(node) === "alone" && node.kind !== "name") signals.add(node);
  };
  watch(tree);
  visit(tree, (node) => {
    if (node.kind === "call" && (node.name === "tanh" || node.name === "erf")) stepArguments.push(node.args[0]);
    if (node.kind === "table" && node.argument.kind === "name" && node.argument.name === variable) {
      for (const knot of node.knots) switches.push(knot);
    } else if (node.kind === "call" || dependence(node) === "mixed") children(node).forEach(watch);
  });
  const isOwn = (node: Expression): boolean => ["alone", "tabulated"].includes(dependence(node));
  const crossings = switchingFunctions(tree).filter(isOwn);
  const peaks = [...signals].flatMap((node) => {
    const signal = functionOf(node, variable);
    return peaksOf(signal, grid()).filter((peak) => wanted === "all peaks" || isNarrow(signal, peak));
  });
  const steps = stepArguments.filter(isOwn);
  // Two steps make a window that may have no sample inside.
  if (steps.length > 1) peaks.push(...steps.flatMap((step) => signChanges(functionOf(step, variable), grid())));

  if (crossings.length > 0) {
    // A window such as (x - a)^2 < b opens around a turning point.
    const turns = crossings.flatMap((node) =>
      dependence(node) === "alone" ? peaksOf(functionOf(node, variable), grid()) : [],
    );
    const samples = Float64Array.from([...grid(), ...peaks, ...switches, ...turns]).sort();
    for (const crossing of crossings) switches.push(...signChanges(functionOf(crossing, variable), samples));
  }
  return { switches, peaks };
}

function isNarrow(signal: Signal, peak: number): boolean {
  const top = signal(peak);
  return Math.abs(signal(1.1 * peak) - top) > 0.1 * Math.abs(top);
}

/** `tabulated`: on the variable alone, and only through tables, whose knots say all there is to know. */
type Dependence = "constant" | "tabulated" | "alone" | "mixed";
const RANKS: readonly Dependence[] = ["constant", "tabulated", "alone", "mixed"];

function dependenceOn(variable: string): (node: Expression) => Dependence {
  const known = new Map<Expression, Dependence>();
  const classify = (node: Expression): Dependence => {
    if (node.kind === "name") return node.name === variable ? "alone" : "mixed";
    if (node.kind === "call" && node.name === "integral") return "mixed";
    if (node.kind === "table" && node.argument.kind === "name" && node.argument.name === variable) return "tabulated";
    let found = known.get(node);
    if (!found) {
      found = RANKS[Math.max(0, ...children(node).map((child) => RANKS.indexOf(classify(child))))];
      known.set(node, found);
    }
    return found;
  };
  return classify;
}

/** The interior tops and bottoms of a signal, each sharpened between the samples on either side. */
export function peaksOf(signal: Signal, grid: Float64Array): number[] {
  const peaks: number[] = [];
  let direction = 0;
  let turn = 0;
  let level = signal(grid[0]);
  for (let i = 1; i < grid.length && peaks.length < MAX_PEAKS; i++) {
    const value = signal(grid[i]);
    const change = value - level;
    if (!Number.isFinite(change)) level = value;
    if (!(Math.abs(change) > 1e-11 * Math.abs(level) && Number.isFinite(change))) continue;
    if (change * direction < 0)
      peaks.push(sharpen((at) => direction * signal(at), grid[turn - 1], grid[turn], grid[i]));
    direction = Math.sign(change);
    turn = i;
    level = value;
  }
  return peaks;
}

/** Narrows a bracket around a maximum. On a plateau it stays on the plateau. */
function sharpen(signal: Signal, lower: number, inside: number, upper: number): number {
  let [a, best, b] = [lower, inside, upper];
  let top = signal(best);
  for (let i = 0; i < 50; i++) {
    const trial = best - a > b - best ? best - 0.382 * (best - a) : best + 0.382 * (b - best);
    const value = signal(trial);
    if (value > top) [a, b, best, top] = trial < best ? [a, best, trial, value] : [best, b, trial, value];
    else if (trial < best) a = trial;
    else b = trial;
  }
  return best;
}

export function signChanges(signal: Signal, grid: Float64Array): number[] {
  const places: number[] = [];
  let side = signal(grid[0]) > 0;
  for (let i = 1; i < grid.length && places.length < MAX_PEAKS; i++) {
    if (signal(grid[i]) > 0 === side) continue;
    let [a, b] = [grid[i - 1], grid[i]];
    for (let k = 0; k < 80 && b - a > Number.EPSILON * b; k++) {
      const middle = (a + b) / 2;
      if (signal(middle) > 0 === side) a = middle;
      else b = middle;
    }
    places.push(signal(a) === 0 ? a : b);
    side = !side;
  }
  return places;
}

/** Ascending, and without values that differ by round-off alone. */
export function distinct(values: Iterable<number>): Float64Array {
  const sorted = new Float64Array(
    Array.isArray(values) || values instanceof Float64Array ? values : [...values],
  ).sort();
  let kept = 0;
  for (let i = 0, before = -Infinity; i < sorted.length; before = sorted[i++]) {
    if (i === 0 || sorted[i] - before > 1e-13 * Math.abs(sorted[i])) sorted[kept++] = sorted[i];
  }
  return kept < sorted.length ? sorted.slice(0, kept) : sorted;
}
