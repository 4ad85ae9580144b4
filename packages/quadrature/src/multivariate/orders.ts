import { InputError } from "@ostwald/numerics";
import { invalidValue, requireInteger, requireOneOf } from "@ostwald/numerics/internal";
import { describeFault, REDUCE_ADVICE } from "../moment-space/fault";
import type { Frame } from "../moment-space/frame";
import { locate } from "../moment-space/locate";
import { Position } from "../moment-space/position";
import { MAX_NODES, UNREALIZABLE } from "../rule";
import { requireNumbers, wrongLength } from "../validate";

export type JointMethod = "cqmom" | "ecqmom" | "chyqmom";

/**
 * The moments that a method takes, in order: entry [i, j] stands for the integral of x^i y^j.
 *
 * - `cqmom` with [N1, N2]: [i, 0] for i < 2 N1; then for each j from 1 to 2 N2 − 1, [i, j] for i < N1.
 *   A third coordinate adds, for each k from 1 to 2 N3 − 1 and each j < N2, [i, j, k] for i < N1.
 * - `ecqmom`: the same, with one more pure moment in x and one more power of y.
 * - `chyqmom`: by total order, every moment up to order two; with three nodes a coordinate, the pure ones of order three and four.
 */
export function momentOrders(method: JointMethod, nodeCounts: ArrayLike<number>): number[][] {
  requireOneOf(method, ["method"], ["cqmom", "ecqmom", "chyqmom"]);
  const counts = readNodeCounts(method, nodeCounts);
  return method === "chyqmom" ? hyperbolicOrders(counts) : conditionalOrders(counts, method === "ecqmom" ? 1 : 0);
}

function readNodeCounts(method: JointMethod, nodeCounts: ArrayLike<number>): number[] {
  requireNumbers(nodeCounts, "nodeCounts", 2, method === "ecqmom" ? 2 : 3);
  const [least, most] = method === "chyqmom" ? [2, 3] : [1, MAX_NODES];
  const counts = Array.from(nodeCounts, (count, d) => requireInteger(count, ["nodeCounts", d], least, most));
  const odd = method === "chyqmom" ? counts.findIndex((count) => count !== counts[0]) : -1;
  if (odd >= 0) throw invalidValue(["nodeCounts", odd], `${counts[0]}, as in the first coordinate`, counts[odd]);
  return counts;
}

function conditionalOrders([first, ...rest]: number[], extra: number): number[][] {
  const inner = rest.length > 0 ? conditionalOrders(rest, extra) : [[]];
  const orders: number[][] = [];
  inner.forEach((order, row) => {
    for (let i = 0; i < (row === 0 ? 2 * first + extra : first); i++) orders.push([i, ...order]);
  });
  return orders;
}

function hyperbolicOrders(counts: number[]): number[][] {
  const order = (...axes: number[]): number[] => counts.map((_, d) => axes.filter((axis) => axis === d).length);
  const axes = counts.map((_, d) => d);
  const orders = [order(), ...axes.map((d) => order(d)), ...axes.flatMap((d) => axes.slice(d).map((e) => order(d, e)))];
  if (counts[0] === 2) return orders;
  return [...orders, ...axes.map((d) => order(d, d, d)), ...axes.map((d) => order(d, d, d, d))];
}

/** The layout of a method's moments, kept because solvers ask for the same one at every step. */
export interface Layout {
  readonly counts: readonly number[];
  readonly orders: readonly (readonly number[])[];
  /** For each coordinate, the places of its pure moments m0, m1, …. */
  readonly pure: readonly (readonly number[])[];
}

const layouts = new Map<string, Layout>();

export function readLayout(method: JointMethod, moments: ArrayLike<number>, nodeCounts: ArrayLike<number>): Layout {
  const counts = readNodeCounts(method, nodeCounts);
  const key = `${method} ${counts}`;
  let layout = layouts.get(key);
  if (!layout) {
    const orders = momentOrders(method, counts);
    const placesOf = (d: number): number[] =>
      orders.flatMap((order, place) => (order.every((power, e) => e === d || power === 0) ? [place] : []));
    layout = { counts, orders, pure: counts.map((_, d) => placesOf(d)) };
    layouts.set(key, layout);
  }
  requireNumbers(moments, "moments", 0, Infinity);
  if (moments.length === layout.orders.length) return layout;
  const expected = `the ${layout.orders.length} that momentOrders("${method}", [${counts.join(", ")}]) lists`;
  throw wrongLength(["moments"], expected, moments.length);
}

const position = new Position();

/** Whether the pure moments of every coordinate are realizable. If not, and `throws` is set, says which is at fault. */
export function hasRealizableMarginals(
  moments: ArrayLike<number>,
  { pure }: Layout,
  frames: readonly Frame[],
  throws: boolean,
): boolean {
  return pure.every((places, d) => {
    const marginal = places.map((place) => moments[place]);
    locate(marginal, 0, marginal.length, frames[d], position);
    if (position.status !== UNREALIZABLE) return true;
    if (!throws) return false;
    const detail = `in coordinate ${d + 1}, ${describeFault(marginal, frames[d], position)}. ${REDUCE_ADVICE}`;
    throw new InputError("unrealizable-moments", detail, ["moments", places[position.faultIndex]]);
  });
}

/** An option that holds one entry for each coordinate. */
export function perCoordinate<Entry>(
  entries: readonly Entry[] | undefined,
  field: string,
  { counts }: Layout,
  fallback: Entry,
): readonly Entry[] {
  if (entries === undefined) return counts.map(() => fallback);
  if (!Array.isArray(entries)) throw invalidValue([field], "a list with an entry for each coordinate", entries);
  if (entries.length !== counts.length) throw wrongLength([field], `${counts.length} entries`, entries.length);
  return entries;
}
