import type { FieldPath } from "../errors";
import { invalidValue, show } from "../validate";

/** A bound may be infinite on its own side, as it is when left out. */
export function requireBound(value: unknown, path: FieldPath, open: number): number {
  if (value === undefined) return open;
  if (typeof value === "number" && (Number.isFinite(value) || value === open)) return value;
  throw invalidValue(path, `a finite number or ${open}`, value);
}

/** A checked copy of a list of `length` numbers. */
export function requireEach(
  list: unknown,
  path: FieldPath,
  length: number,
  check: (value: unknown, path: FieldPath) => number,
): Float64Array {
  if (!Array.isArray(list) && !ArrayBuffer.isView(list)) throw invalidValue(path, `a list of ${length} numbers`, list);
  const values = list as ArrayLike<unknown>;
  if (values.length !== length) throw invalidValue(path, `a list of length ${length}`, values.length);
  const copy = new Float64Array(length);
  for (let i = 0; i < length; i++) copy[i] = check(values[i], [...path, i]);
  return copy;
}

/** Two lists of bounds, either of which may be left out. `keys` are their names in messages. */
export function requireBounds(
  lower: unknown,
  upper: unknown,
  length: number,
  keys: readonly [string, string] = ["lower", "upper"],
): [Float64Array, Float64Array] {
  const side = (list: unknown, key: string, open: number): Float64Array =>
    list === undefined
      ? new Float64Array(length).fill(open)
      : requireEach(list, [key], length, (value, path) => requireBound(value, path, open));
  const [least, most] = [side(lower, keys[0], -Infinity), side(upper, keys[1], Infinity)];
  const i = least.findIndex((value, k) => value > most[k]);
  if (i >= 0) throw invalidValue([keys[1], i], `at least the lower bound, ${show(least[i])}`, most[i]);
  return [least, most];
}

export function requireFunction(value: unknown, path: FieldPath): void {
  if (typeof value !== "function") throw invalidValue(path, "a function", value);
}

export function requireBetween(value: unknown, path: FieldPath, least: number, most: number): number {
  if (typeof value === "number" && value >= least && value <= most) return value;
  throw invalidValue(path, `a number from ${show(least)} to ${show(most)}`, value);
}
