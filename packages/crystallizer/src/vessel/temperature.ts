import { type Expression, type FieldPath, InputError } from "@ostwald/numerics";
import { compileExpression, invalidValue, requireNonNegative, show } from "@ostwald/numerics/internal";
import type { Crystallizer } from "../crystallizer";
import { formula } from "../formula";

export const ZERO_CELSIUS = 273.15;

export interface Temperature {
  /** Kelvin as a formula in t. */
  readonly formula: Expression;
  /** The points of the programme inside the run, with its two ends. */
  readonly corners: readonly (readonly [t: number, T: number])[];
  at(t: number): number;
}

export function requireKelvin(value: unknown, path: FieldPath): number {
  if (typeof value === "number" && value > 0 && value < Infinity) return value;
  throw invalidValue(path, "a temperature above 0 K", value);
}

export function temperatureOf(
  given: NonNullable<Crystallizer["temperature"]>,
  end: number,
  path: FieldPath = ["temperature"],
): Temperature {
  const points = Array.isArray(given) ? given : [[0, requireKelvin(given, path)]];
  if (points.length === 0) throw invalidValue(path, "at least one point", given);
  const knots: number[] = [];
  const values: number[] = [];
  for (const [i, point] of points.entries()) {
    if (point?.length !== 2) throw invalidValue([...path, i], "a pair of time and temperature", point);
    knots.push(requireNonNegative(point[0], [...path, i, 0]));
    values.push(requireKelvin(point[1], [...path, i, 1]));
    if (knots[i] < knots[i - 1]) {
      const detail = `the times must ascend, but ${show(knots[i])} s follows ${show(knots[i - 1])} s`;
      throw new InputError("invalid-value", detail, [...path, i, 0]);
    }
  }
  const tree: Expression = values.every((value) => value === values[0])
    ? { kind: "number", value: values[0] }
    : { kind: "table", argument: formula("t"), knots, values };
  const evaluate = compileExpression(tree, ["t"]).bind(new Float64Array(0));
  const at = (t: number): number => evaluate(t, 0);
  const inside = knots.map((t, i) => [t, values[i]] as const).filter(([t]) => t > 0 && t <= end);
  return { formula: tree, corners: [[0, at(0)], ...inside, [end, at(end)]], at };
}

export function missingTemperature(user: string): InputError {
  return new InputError("missing-value", `this key is missing, but ${user} depends on it`, ["temperature"]);
}
