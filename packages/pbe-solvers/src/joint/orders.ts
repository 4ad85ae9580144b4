import type { FieldPath } from "@ostwald/numerics";
import { invalidValue } from "@ostwald/numerics/internal";

/** The power of each coordinate in a moment. */
export type Orders = readonly number[];

export function totalOf(orders: Orders): number {
  return orders.reduce((sum, order) => sum + order, 0);
}

export function nameOf(orders: Orders): string {
  return `m${orders.join("")}`;
}

/** `order` in coordinate `axis`, and zero in the others. */
export function pure(dimensions: number, axis: number, order: number): Orders {
  return Array.from({ length: dimensions }, (_, d) => (d === axis ? order : 0));
}

export function plus(a: Orders, b: Orders, times: number = 1): Orders {
  return a.map((order, d) => order + times * b[d]);
}

/** Every moment with each order below its limit. */
export function ordersBelow([limit, ...rest]: Orders): Orders[] {
  const tails = rest.length > 0 ? ordersBelow(rest) : [[]];
  return Array.from({ length: limit }, (_, order) => tails.map((tail) => [order, ...tail])).flat();
}

/** Every moment up to a total order, as in m00, m10, m01, m20, m11, m02. */
export function ordersUpTo(dimensions: number, highest: number): Orders[] {
  const summingTo = (total: number, length: number): Orders[] =>
    length === 1
      ? [[total]]
      : Array.from({ length: total + 1 }, (_, left) =>
          summingTo(left, length - 1).map((tail) => [total - left, ...tail]),
        ).flat();
  return Array.from({ length: highest + 1 }, (_, total) => summingTo(total, dimensions)).flat();
}

/** The moments that formulas can name. */
export function namedMoments(dimensions: number): Map<string, Orders> {
  return new Map(ordersUpTo(dimensions, dimensions <= 3 ? 9 : 4).map((orders) => [nameOf(orders), orders]));
}

export function monomial(x: ArrayLike<number>, orders: Orders): number {
  let value = 1;
  for (let d = 0; d < orders.length; d++) value *= x[d] ** orders[d];
  return value;
}

/** Reads a list that has one entry for each coordinate. */
export function perCoordinate<Given, Entry>(
  list: ArrayLike<Given> | undefined,
  dimensions: number,
  path: FieldPath,
  read: (entry: Given, path: FieldPath) => Entry,
): Entry[] {
  const isList = Array.isArray(list) || ArrayBuffer.isView(list);
  if (!isList || list?.length !== dimensions) {
    throw invalidValue(path, `a list of ${dimensions} entries, one for each coordinate`, isList ? list?.length : list);
  }
  return Array.from(list, (entry, d) => read(entry, [...path, d]));
}
