import { type FieldPath, InputError, OstwaldError, type Warning } from "@ostwald/numerics";
import {
  invalidValue,
  requireInteger,
  requireKnownKeys,
  requireNonNegative,
  requireOneOf,
} from "@ostwald/numerics/internal";
import { invertMoments } from "@ostwald/quadrature";
import { distinct } from "../problem/landmarks";
import { MOMENT_NAMES } from "../problem/law";
import { lognormal, normal } from "./bell-curves";
import type { Distribution } from "./distribution";
import { fromClasses } from "./from-classes";
import { fromDensity } from "./from-density";
import { discrete, momentOf, NO_POINTS, type Points, type Population, scaled } from "./population";

export interface Setting {
  readonly massPower: 1 | 3;
  readonly path: FieldPath;
  readonly warnings: Warning[];
}

const FORMS = ["normal", "lognormal", "monodisperse", "density", "moments", "classes", "sum"];

/** The moments m0, m1, ... of a distribution, `count` of them. */
export function momentsOf(distribution: Distribution, coordinate: "length" | "volume", count: number): Float64Array {
  const massPower = requireOneOf(coordinate, ["coordinate"], ["length", "volume"]) === "length" ? 3 : 1;
  const population = resolveDistribution(distribution, { massPower, path: [], warnings: [] });
  const moments = new Float64Array(requireInteger(count, ["count"], 0, 26));
  return moments.map((_, order) => knownMoment(population, order, ["count"]));
}

export function resolveDistribution(distribution: Distribution, setting: Setting): Population {
  if (isList(distribution)) return sum(distribution, setting);
  const { path } = setting;
  requireKnownKeys(distribution, path, [...FORMS, "scale"]);
  const { scale, ...rest } = distribution;
  const forms = Object.entries(rest).filter(([, value]) => value !== undefined);
  if (forms.length !== 1) {
    const got = forms.map(([form]) => form).join(" and ") || "none";
    throw new InputError(
      "invalid-value",
      `expected one of ${FORMS.join(", ")}, got ${got}. A list adds several.`,
      path,
    );
  }
  const shape = resolveShape(Object.fromEntries(forms) as typeof rest, { ...setting, path: [...path, forms[0][0]] });
  return scale === undefined ? shape : rescale(shape, scale, [...path, "scale"]);
}

function isList(distribution: Distribution): distribution is readonly Distribution[] {
  return Array.isArray(distribution);
}

function resolveShape(shape: Exclude<Distribution, readonly Distribution[]>, setting: Setting): Population {
  const { path } = setting;
  if ("normal" in shape) return normal(shape.normal, path);
  if ("lognormal" in shape) return lognormal(shape.lognormal, path);
  if ("density" in shape) return fromDensity(shape.density, path);
  if ("classes" in shape) return fromClasses(shape.classes, setting);
  if ("moments" in shape) return fromMoments(shape.moments, path);
  if ("sum" in shape) {
    if (!Array.isArray(shape.sum)) throw invalidValue(path, "a list of distributions", shape.sum);
    return sum(shape.sum, setting);
  }
  requireKnownKeys(shape.monodisperse, path, ["number", "size"]);
  const sizes = Float64Array.of(requireNonNegative(shape.monodisperse.size, [...path, "size"]));
  const number = requireNonNegative(shape.monodisperse.number ?? 1, [...path, "number"]);
  return scaled(discrete({ sizes, numbers: Float64Array.of(1) }), number);
}

function fromMoments(moments: ArrayLike<number>, path: FieldPath): Population {
  try {
    const { nodes, weights, status } = invertMoments(moments);
    const rule = discrete({ sizes: nodes, numbers: weights });
    return status === "boundary" || status === "empty" ? rule : { ...rule, knownMoments: Float64Array.from(moments) };
  } catch (error) {
    if (!(error instanceof OstwaldError)) throw error;
    // The inversion's own options cannot be set from here.
    throw new InputError(error.code, error.detail.replace(/ and their support, or set onUnrealizable.*/, "."), path);
  }
}

export function knownMoment({ points, knownMoments }: Population, order: number, path: FieldPath): number {
  if (!knownMoments) return momentOf(points, order);
  if (order < knownMoments.length) return knownMoments[order];
  throw new InputError(
    "invalid-value",
    `m${order} is needed, but the moments end at m${knownMoments.length - 1}`,
    path,
  );
}

function rescale(shape: Population, scale: object, path: FieldPath): Population {
  requireKnownKeys(scale, path, MOMENT_NAMES);
  const targets = Object.entries(scale).filter(([, value]) => value !== undefined);
  if (targets.length !== 1) throw invalidValue(path, "one moment", targets.length);
  const [[name, target]] = targets;
  const wanted = requireNonNegative(target, [...path, name]);
  const present = knownMoment(shape, MOMENT_NAMES.indexOf(name), path);
  if (wanted === 0) return scaled(shape, 0);
  if (present === 0)
    throw new InputError("blank-distribution", `${name} of the distribution is zero, so it cannot be scaled`, path);
  return scaled(shape, wanted / present);
}

function sum(terms: readonly Distribution[], setting: Setting): Population {
  const parts = terms.map((term, i) => resolveDistribution(term, { ...setting, path: [...setting.path, i] }));
  if (parts.length <= 1) return parts[0] ?? discrete(NO_POINTS);
  const known = Math.min(...parts.map((part) => part.knownMoments?.length ?? Infinity));
  if (known < Infinity) {
    const total = (order: number): number => parts.reduce((m, part) => m + knownMoment(part, order, setting.path), 0);
    return fromMoments(
      new Float64Array(known).map((_, order) => total(order)),
      setting.path,
    );
  }
  return {
    density: (x) => parts.reduce((total, part) => total + part.density(x), 0),
    panels: distinct(parts.flatMap((part) => [...part.panels])),
    jumps: distinct(parts.flatMap((part) => [...part.jumps])),
    atoms: joined(parts.map((part) => part.atoms)),
    points: joined(parts.map((part) => part.points)),
  };
}

/** Ascending, with equal sizes as one. */
function joined(sets: readonly Points[]): Points {
  const totals = new Map<number, number>();
  for (const { sizes, numbers } of sets) {
    for (const [i, size] of sizes.entries()) totals.set(size, (totals.get(size) ?? 0) + numbers[i]);
  }
  const sizes = Float64Array.from(totals.keys()).sort();
  return { sizes, numbers: sizes.map((size) => totals.get(size) ?? 0) };
}
