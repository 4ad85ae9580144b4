import { type FieldPath, InputError, Random } from "@ostwald/numerics";
import { formatPath, requireInteger, show, suggest } from "@ostwald/numerics/internal";
import { overLimit } from "../../document/place";
import { PURE } from "../../quantity/dimension";
import { plainScope } from "../../quantity/scope";
import { type Keys, keyOf, startsWith, valueAt } from "../inner-study/keys";
import { DEFAULT_SEED, MOST_POINTS, type SweepData } from "./schema";
import { levelsOf, samplerOf } from "./spread";

/** A key of the model that the sweep sets. */
export interface Factor {
  readonly name: string;
  readonly key: FieldPath;
  /** Where the sweep first names it. */
  readonly path: FieldPath;
}

/** A value for each factor, as a study writes it. `undefined` leaves the model's own. */
export type Point = readonly unknown[];

export interface Design {
  readonly layout: "grid" | "list" | "random";
  readonly factors: readonly Factor[];
  readonly points: readonly Point[];
}

function factorOf(name: string, model: Keys, path: FieldPath): Factor {
  const key = keyOf(name, model, [name], path);
  const [first, second] = key;
  if (first === "study" || first === "ostwald") {
    throw new InputError("invalid-value", `the key ${first} cannot be varied`, path);
  }
  // A parameter that no formula uses would change nothing, without a word.
  if ((first === "parameters" || first === "define") && key.length === 2 && valueAt(model, key) === undefined) {
    const advice = suggest(String(second), Object.keys(Object(model[first])));
    throw new InputError("unknown-key", `the model has no ${show(second)} under ${first}. ${advice}`, path);
  }
  return { name, key, path };
}

function requireApart(factors: readonly Factor[]): void {
  for (const [i, { key, path }] of factors.entries()) {
    // A key may be set within one that was set before it, but not the other way round.
    const undone = factors.slice(0, i).find((earlier) => startsWith(earlier.key, key));
    if (undone) throw new InputError("invalid-value", `this would undo ${formatPath(undone.path)}`, path);
  }
}

function randomPoints({ vary, points, samples = 0, seed }: SweepData): Point[] {
  if (points) throw new InputError("invalid-value", "give either samples or points, not both", ["samples"]);
  const scope = plainScope();
  const count = requireInteger(scope.number(samples, ["samples"], PURE), ["samples"], 2, MOST_POINTS);
  const start = requireInteger(scope.number(seed, ["seed"], PURE), ["seed"], 0, Number.MAX_SAFE_INTEGER);
  // With a stream for each key, more samples or a further key leave the earlier draws as they were.
  const draws = Object.entries(vary ?? {}).map(([name, given], stream) => {
    const [sampler, random] = [samplerOf(given, ["vary", name]), new Random(start, stream)];
    return (): unknown => sampler(random);
  });
  return Array.from({ length: count }, () => draws.map((draw) => draw()));
}

function gridPoints(listed: readonly Point[], vary: SweepData["vary"] = {}): readonly Point[] {
  const levels = Object.entries(vary).map(([name, given]) => levelsOf(given, ["vary", name]));
  const count = levels.reduce((product, { length }) => product * length, listed.length);
  if (count > MOST_POINTS) throw overLimit(`points, and this one has ${count}`, MOST_POINTS, ["vary"]);
  return levels.reduce<readonly Point[]>(
    (points, values) => points.flatMap((point) => values.map((value) => [...point, value])),
    listed,
  );
}

/** The points of a sweep. In a grid the last key changes fastest. */
export function designOf(data: SweepData, model: Keys): Design {
  const { vary = {}, points = [{}], samples } = data;
  const listed = new Map<string, FieldPath>();
  for (const [i, point] of points.entries()) {
    for (const name of Object.keys(point)) if (!listed.has(name)) listed.set(name, ["points", i, name]);
  }
  const named = [...listed, ...Object.keys(vary).map((name) => [name, ["vary", name]] as const)];
  if (named.length === 0) {
    throw new InputError("invalid-value", "say what to vary, as in vary: { seed: [1, 2] }, or list points", ["vary"]);
  }
  const factors = named.map(([name, path]) => factorOf(name, model, path));
  requireApart(factors);
  if (samples !== undefined) return { layout: "random", factors, points: randomPoints(data) };
  if (Number(data.seed) !== DEFAULT_SEED) {
    const detail = "this seed is for the points that samples draws. Put the model's seed in the model, or under vary.";
    throw new InputError("unused-key", detail, ["seed"]);
  }
  const starts = points.map((point) => [...listed.keys()].map((name) => valueAt(point, [name])));
  return { layout: data.points ? "list" : "grid", factors, points: gridPoints(starts, vary) };
}
