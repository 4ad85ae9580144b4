import { type FieldPath, InputError, OstwaldError } from "@ostwald/numerics";
import { constantValue } from "@ostwald/numerics/internal";
import { z } from "zod";
import { withPath } from "../document/place";
import { type Coordinate, SIZE_DIMENSIONS } from "../population/coordinate";
import { PURE, TEMPERATURE } from "../quantity/dimension";
import type { Scope } from "../quantity/scope";
import { constant, law, type Value } from "../schema/value";
import type { LawKey, LawTable } from "./law-table";

/** One law of a table under its name, as in { shear: { shearRate: 100 1/s } }. */
export type NamedLaw = Readonly<Record<string, Readonly<Record<string, Value | undefined>> | undefined>>;

export interface LawSetting {
  readonly scope: Scope;
  readonly coordinate: Coordinate;
  /** The names that a law without a size may use. */
  readonly scalars: readonly string[];
  /** Given by a kind that knows it, and whose laws therefore have no such key. */
  readonly shapeFactor?: number;
}

const SHAPE_FACTOR: LawKey = {
  description: "A particle's volume over its length cubed. Needed for a law of lengths with volumes, or the reverse.",
  takes: PURE,
  constant: true,
  optional: true,
};

function keySchema(key: LawKey): z.ZodType {
  const { takes, description } = key;
  const isWord = typeof takes === "object" && "words" in takes;
  const schema = isWord ? z.enum(takes.words).describe(description) : (key.constant ? constant : law)(description);
  return key.optional ? schema.optional() : schema;
}

/** The keys under which a study names the laws of `table`. */
export function lawKeys(
  table: LawTable<unknown>,
  withShapeFactor: boolean,
): Record<string, z.ZodType<NamedLaw[string]>> {
  const entries = Object.entries(table).map(([name, { description, keys, needs }]) => {
    const all = needs === "geometry" && withShapeFactor ? { ...keys, shapeFactor: SHAPE_FACTOR } : keys;
    const shape = Object.fromEntries(Object.entries(all).map(([key, meaning]) => [key, keySchema(meaning)]));
    return [name, z.strictObject(shape).optional().describe(description)];
  });
  return Object.fromEntries(entries);
}

function readKey(value: Value, key: LawKey, path: FieldPath, sizes: readonly string[], setting: LawSetting): unknown {
  const { scope, coordinate, scalars } = setting;
  const { takes } = key;
  if (typeof takes === "object" && "words" in takes) return value;
  const expectation = takes === "size" ? SIZE_DIMENSIONS[coordinate] : takes === "temperature" ? TEMPERATURE : takes;
  if (key.constant) return scope.number(value, path, expectation);
  const tree = scope.law(value, path, [...sizes, ...scalars], expectation);
  return takes === "temperature" && constantValue(tree) !== undefined ? scope.temperature(value, path) : tree;
}

/** Makes the one law that `data` names. Its coefficients may use `sizes`. */
export function buildNamedLaw<Made>(
  table: LawTable<Made>,
  data: NamedLaw,
  path: FieldPath,
  sizes: readonly string[],
  setting: LawSetting,
): Made {
  const names = Object.keys(data).filter((name) => data[name] !== undefined);
  if (names.length !== 1 || !Object.hasOwn(table, names[0])) {
    const detail = `expected one of ${Object.keys(table).join(", ")}, got ${names.join(" and ") || "none"}`;
    throw new InputError("invalid-value", `${detail}. For several laws together, write a formula.`, path);
  }
  const [name] = names;
  const { keys, needs, make } = table[name];
  const options: Record<string, unknown> = {
    coordinate: needs && setting.coordinate,
    shapeFactor: needs === "geometry" ? setting.shapeFactor : undefined,
  };
  for (const [key, value] of Object.entries(data[name] ?? {})) {
    if (value !== undefined)
      options[key] = readKey(value, keys[key] ?? SHAPE_FACTOR, [...path, name, key], sizes, setting);
  }
  try {
    return make(options as never);
  } catch (error) {
    throw error instanceof OstwaldError ? withPath(error, [...path, name, ...error.path]) : error;
  }
}
