import { type FitParameter, InputError } from "@ostwald/numerics";
import {
  invalidValue,
  requireFinite,
  requireKnownKeys,
  requireOneOf,
  requirePositive,
  show,
  suggest,
} from "@ostwald/numerics/internal";
import type { Face } from "../face/face";

/**
 * A constant of the face to fit: `bondEnergy`, `sticking`, one of its `parameters`, or a rate that is given as a number.
 * It starts from the face's own value unless `start` is given.
 */
export type FaceUnknown = string | (Omit<FitParameter, "start"> & { readonly start?: number });

export type Unknown = Required<FitParameter>;

const OWN_KEYS = ["adsorption", "desorption", "migration", "bondEnergy", "sticking"];

export function unknownsOf(face: Face, given: readonly FaceUnknown[]): Unknown[] {
  if (!Array.isArray(given) || given.length === 0) throw invalidValue(["fit"], "one or more constants to fit", given);
  const { parameters, bondEnergy = 0, sticking = 1, ...laws } = face;
  const all = Object.entries({ ...laws, bondEnergy, sticking, ...parameters });
  const constants = new Map(all.filter((entry): entry is [string, number] => typeof entry[1] === "number"));
  const seen = new Set<string>();
  return given.map((entry: FaceUnknown, j) => {
    const path = ["fit", j];
    const wish: Exclude<FaceUnknown, string> = typeof entry === "string" ? { name: entry } : entry;
    requireKnownKeys(wish, path, ["name", "start", "min", "max", "scale"]);
    const { name } = wish;
    if (!constants.has(name)) {
      const advice = suggest(String(name), [...constants.keys()]);
      throw new InputError("unknown-name", `the face has no constant ${show(name)}. ${advice}`, path);
    }
    if (seen.has(name)) throw invalidValue(path, "each constant once", name);
    seen.add(name);
    const scale = requireOneOf(wish.scale ?? "linear", [...path, "scale"], ["linear", "log"]);
    const check = scale === "log" ? requirePositive : requireFinite;
    const start = check(wish.start ?? constants.get(name), [...path, "start"]);
    const bound = (key: "min" | "max", open: number): number =>
      wish[key] === undefined ? open : check(wish[key], [...path, key]);
    const min = bound("min", scale === "log" || OWN_KEYS.includes(name) ? 0 : -Infinity);
    const max = bound("max", name === "sticking" ? 1 : Infinity);
    if (!(min < max)) throw invalidValue([...path, "max"], `more than ${show(min)}`, max);
    if (start < min || start > max) throw invalidValue([...path, "start"], `${show(min)} to ${show(max)}`, start);
    return { name, start, min, max, scale };
  });
}

export function withValues(face: Face, unknowns: readonly Unknown[], values: ArrayLike<number>): Face {
  const entries = unknowns.map(({ name }, j) => [name, values[j]] as const);
  const own = Object.fromEntries(entries.filter(([name]) => OWN_KEYS.includes(name)));
  const named = Object.fromEntries(entries.filter(([name]) => !OWN_KEYS.includes(name)));
  return { ...face, ...own, parameters: { ...face.parameters, ...named } };
}

/** The distance from one value to another on the unknown's own scale. */
export function distance({ scale }: Unknown, from: number, to: number): number {
  return scale === "log" ? Math.log(to / from) : to - from;
}

/** The value so far from `from` on the unknown's own scale, or the bound that comes first. */
export function moved({ scale, min, max }: Unknown, from: number, by: number): number {
  return Math.min(Math.max(scale === "log" ? from * Math.exp(by) : from + by, min), max);
}
