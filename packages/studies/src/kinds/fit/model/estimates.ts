import { type FieldPath, type FitParameter, InputError } from "@ostwald/numerics";
import { formatPath, show } from "@ostwald/numerics/internal";
import type { Dimension } from "../../../quantity/dimension";
import type { Scope } from "../../../quantity/scope";
import type { Value } from "../../../schema/value";
import { type Keys, keyOf, valueAt } from "../../inner-study/keys";
import type { EstimateData, FitData } from "../schema";

/** Beyond these, a positive start is taken for a constant whose decade is in doubt. */
const [LEAST_LINEAR, MOST_LINEAR] = [1e-3, 1e3];

/** An entry of `estimate`. */
export interface Wish extends EstimateData {
  readonly name: string;
  /** In the model. */
  readonly key: FieldPath;
  readonly path: FieldPath;
}

/** A parameter of the fit, and where one run's model takes it. */
export interface Estimate {
  readonly parameter: FitParameter;
  readonly key: FieldPath;
  readonly path: FieldPath;
  readonly dimension?: Dimension;
}

/** Whether a word occurs in any text among the values. */
export function mentions(data: unknown, name: string): boolean {
  if (typeof data === "string") return data.split(/\W+/).includes(name);
  if (typeof data !== "object" || data === null) return false;
  return Object.entries(data).some(
    ([key, value]) => !["title", "description", "column"].includes(key) && mentions(value, name),
  );
}

export function wishesOf({ estimate }: FitData, model: Keys, ownKeys: readonly string[]): Wish[] {
  const wishes = Object.entries(estimate).map(([name, given]): Wish => {
    const path = ["estimate", name];
    const options = typeof given === "object" ? given : { start: given };
    return { ...options, name, path, key: keyOf(name, model, ownKeys, path) };
  });
  if (wishes.length === 0)
    throw new InputError("invalid-value", "expected at least one thing to estimate", ["estimate"]);
  for (const { name, key, path } of wishes) {
    const first = wishes.find((other) => formatPath(other.key) === formatPath(key));
    if (first?.name !== name) throw new InputError("invalid-value", `this is ${first?.name} again`, path);
    if (name === "name")
      throw new InputError("reserved-name", "the results have a column of this name. Choose another.", path);
  }
  return wishes;
}

/** The model's own value for an estimate, which must be one that a number can replace. */
export function ownValue({ key, path, start }: Wish, model: Keys): Value | undefined {
  const own = valueAt(model, key);
  if (typeof own === "number" || typeof own === "string" || (own === undefined && start !== undefined)) return own;
  if (own === undefined) {
    throw new InputError("missing-value", "this key is missing, and the model has no value to start from", [
      ...path,
      "start",
    ]);
  }
  throw new InputError("invalid-value", `the model has ${show(own)} here, not a number. Name one of its keys.`, path);
}

function defaultScale(start: number, min: number | undefined, max: number | undefined): FitParameter["scale"] {
  if (start <= 0 || (min !== undefined && min < 0)) return "linear";
  const spansDecades = min !== undefined && max !== undefined && min > 0 && max >= 100 * min;
  return spansDecades || start < LEAST_LINEAR || start > MOST_LINEAR ? "log" : "linear";
}

/** `scope` is that of the run's model, with the starts in place. */
export function estimateOf(wish: Wish, own: Value | undefined, scope: Scope, run: string): Estimate {
  const { key, path } = wish;
  if (own !== undefined) {
    try {
      scope.number(own, path);
    } catch {
      const detail = `the model has the formula ${show(own)} here. Estimate a name in it, or remove it to fit a constant.`;
      throw new InputError("invalid-value", detail, path);
    }
  }
  const written = { own, start: wish.start, min: wish.min, max: wish.max };
  const dimension = Object.entries(written)
    .map(([entry, value]) => (value === undefined ? undefined : scope.dimensionOf(value, [...path, entry])))
    .find(Boolean);
  const [start = 0, min, max] = (["start", "min", "max"] as const).map((entry) =>
    scope.optionalNumber(entry === "start" ? (wish.start ?? own) : wish[entry], [...path, entry], dimension),
  );
  const name = wish.perRun ? `${wish.name}[${run}]` : wish.name;
  return {
    key,
    path,
    dimension,
    parameter: { name, start, min, max, scale: wish.scale ?? defaultScale(start, min, max) },
  };
}
