// Where the edges of the cells go.
import { ComputationError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { quantilesOf } from "../../characteristics/classes";
import { type Profile, project } from "../../characteristics/cubics";
import { magnitude } from "../../characteristics/mesh";
import type { Plan } from "../../characteristics/plan";
import { massOf } from "../../population/population";
import { distinct } from "../../problem/landmarks";

/** The eigenvalues cost the cube of these, and so does a Jacobian with aggregation or breakage. */
const MOST_CELLS = 150;
const MOST_COUPLED_CELLS = 100;
/** Past those, only the tail and the features of the laws may add this many. */
const SPARE_CELLS = 60;
/** The share of the accuracy that may lie in the cells at the top. */
const TAIL = 0.03;
const NARROWEST = 1e-7;
const SMALLEST = 1e-15;
/** A cell that holds fewer whole numbers of primary particles than this would resolve them one by one. */
const LATTICE_POINTS = 16;

function ratioOf({ model }: Plan): number {
  return model.massPower === 3 ? 1.5 : 2;
}

/** With the pins that lie among the edges, each in place of an edge that is close to it. */
function withPins(edges: readonly number[], { pins }: Plan): Float64Array {
  const top = edges[edges.length - 1];
  const inside = pins.filter((pin) => pin > SMALLEST * top && pin < 0.99 * top);
  const isClear = (edge: number, i: number): boolean =>
    i === 0 ||
    edge === top ||
    inside.every((pin) => pin < edge - 0.2 * (edge - edges[i - 1]) || pin > edge + 0.2 * (edges[i + 1] - edge));
  const present = new Set(edges);
  const missing = inside.filter((pin) => !present.has(pin));
  return distinct([...edges.filter((edge, i) => missing.length === 0 || isClear(edge, i)), ...inside]);
}

export function startingEdges(near: Profile, plan: Plan, size: number): Float64Array {
  const { massPower, nucleation } = plan.model;
  const bulk = Math.max(quantilesOf(near, massPower)(0.99) || 10 * size, nucleation?.size ?? 0);
  const top = 2 * ratioOf(plan) * Math.max(bulk, ...plan.feeds.map((feed) => quantilesOf(feed, massPower)(0.999) || 0));
  const first = Math.max(quantilesOf(near, 0)(0.3) || bulk / 30, 1e-4 * bulk);
  const edges = [0];
  for (let edge = first; edge < top * ratioOf(plan); edge *= ratioOf(plan)) edges.push(edge);
  return withPins(edges, plan);
}

function middleOf(lower: number, upper: number): number {
  return lower > 0 && upper > 2 * lower ? Math.sqrt(lower * upper) : (lower + upper) / 2;
}

function canSplit(lower: number, upper: number, top: number, { primaryMass, model }: Plan): boolean {
  const span = massOf(upper, model.massPower) - massOf(lower, model.massPower);
  return upper - lower > NARROWEST * upper && upper > SMALLEST * top && span > LATTICE_POINTS * primaryMass;
}

/** Every cell halved and the tail longer. The first is cut finer still, as a density may be singular at size zero. */
export function finerEdges(edges: Float64Array, plan: Plan): Float64Array {
  const top = edges[edges.length - 1];
  const middles = Array.from(edges.subarray(1), (upper, i) =>
    canSplit(edges[i], upper, top, plan) ? middleOf(edges[i], upper) : upper,
  );
  return distinct([...edges, ...middles, middles[0] / 2, middles[0] / 6, middles[0] / 20, top * ratioOf(plan)]);
}

/** About the part of a cell's number that its cubic misses. */
function misfit(moments: Float64Array, at: number): number {
  return Math.abs(moments[at + 3]) + (moments[at + 2] / (magnitude(moments, at) || 1)) * moments[at + 2];
}

function tooLarge(top: number): ComputationError {
  const detail =
    `no steady state was found: the particles reach past every grid, beyond the size ${show(top)}. Either they grow or ` +
    "merge faster than they are removed, or their tail is too long to hold. Check removal, growth and aggregation.";
  return new ComputationError("no-steady-state", detail);
}

/** Edges that resolve a steady profile, or nothing if its own do. `moments` are those that are finite. */
export function fittedEdges(
  profile: Profile,
  moments: readonly number[],
  plan: Plan,
  accuracy: number,
  coarsen: boolean,
): Float64Array | undefined {
  const { edges } = profile;
  const { massPower, aggregation, breakage, nucleation } = plan.model;
  const cells = edges.length - 1;
  const top = edges[cells];
  if (!(moments[0] > 0)) return undefined;
  // The moments above the third are not covered by the tolerance, and are held to ten times it.
  const allowed = (size: number): number =>
    accuracy * Math.min(...moments.map((moment, k) => ((k > 3 ? 10 : 1) * (moment || Infinity)) / size ** k));
  const errors = Array.from({ length: cells }, (_, i) => misfit(profile.moments, 4 * i) / allowed(edges[i + 1]));
  /** The cells from `first` on, as if that were the last of the grid. Those past half its mass cannot all merge. */
  const tailFrom = (last: number): number => {
    const reach = aggregation ? edges[last + 1] / 2 ** (1 / massPower) : edges[last];
    let share = 0;
    for (let i = cells - 1; i >= 0 && edges[i + 1] > reach; i--) {
      share += magnitude(profile.moments, 4 * i) / allowed(edges[i + 1]);
    }
    const { sizes, numbers } = profile.atoms;
    for (let i = 0; i < sizes.length; i++) if (sizes[i] > reach) share += Math.abs(numbers[i]) / allowed(sizes[i]);
    return (nucleation?.size ?? 0) > reach ? Infinity : share / TAIL;
  };
  const tail = tailFrom(cells - 1);
  const most = aggregation || breakage ? MOST_COUPLED_CELLS : MOST_CELLS;
  if (tail > 1 && (cells > most + SPARE_CELLS || top > 1e40)) throw tooLarge(top);

  const worstFirst = Array.from(errors.keys())
    .filter((i) => errors[i] > 1 && i < cells - 1 && canSplit(edges[i], edges[i + 1], top, plan))
    .sort((a, b) => errors[b] - errors[a]);
  // While much lies beyond the top, the shape of the rest means little.
  const isShort = tail * TAIL * accuracy > 0.1;
  const added: number[] = [];
  for (const i of isShort ? [] : worstFirst) {
    if (cells + added.length >= most) break;
    const middle = middleOf(edges[i], edges[i + 1]);
    added.push(middle);
    if (errors[i] > 30) added.push(middleOf(edges[i], middle), i === 0 ? middle / 4 : middleOf(middle, edges[i + 1]));
  }
  const extension = isShort ? 5 : tail > 1e3 ? 2 : Number(tail > 1);
  for (let i = 1; i <= extension; i++) added.push(top * ratioOf(plan) ** i);

  const dropped = new Set<number>();
  const canMerge = (i: number): boolean => {
    const [lower, upper] = [edges[i - 1], edges[i + 1]];
    if (Math.max(errors[i - 1], errors[i]) > 0.05 || dropped.has(i - 1) || plan.pins.includes(edges[i])) return false;
    if (upper > 1.01 * ratioOf(plan) * lower && upper > moments[1] / moments[0] / 2) return false;
    const merged = { edges: Float64Array.of(lower, upper), moments: new Float64Array(4) };
    project(
      { edges: edges.subarray(i - 1, i + 2), moments: profile.moments.subarray(4 * i - 4, 4 * i + 4) },
      1,
      1,
      merged,
    );
    return misfit(merged.moments, 0) < 0.4 * allowed(upper);
  };
  if (coarsen && !isShort) {
    let last = cells - 1;
    while (last > 2 && tailFrom(last - 1) < 0.01) dropped.add(1 + last--);
    for (let i = 1; i < last; i++) if (canMerge(i)) dropped.add(i);
  }
  const lacksPin = withPins([...edges], plan).some((edge, i) => Math.abs(edge - edges[i]) > 1e-9 * edge);
  if (added.length === 0 && dropped.size < 0.2 * cells && !lacksPin) return undefined;
  return withPins([...distinct([...edges.filter((_, i) => !dropped.has(i)), ...added])], plan);
}
