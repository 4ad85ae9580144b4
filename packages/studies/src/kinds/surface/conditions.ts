import type { Conditions } from "@ostwald/kmc-growth";
import { type Expression, type FieldPath, InputError } from "@ostwald/numerics";
import { compileExpression, invalidValue, requireNonNegative, requirePositive, show } from "@ostwald/numerics/internal";
import { PURE, TIME } from "../../quantity/dimension";
import type { Scope } from "../../quantity/scope";
import type { Value } from "../../schema/value";
import type { BuiltMaterial } from "./build";
import type { SurfaceGrowthData } from "./growth-schema";

export interface ConditionsInTime {
  at(time: number): Conditions;
  /** The times of the points. */
  readonly breaks: number[];
}

export function buildConditions(data: SurfaceGrowthData, built: BuiltMaterial, scope: Scope): ConditionsInTime {
  const breaks: number[] = [];
  const programme = (
    key: keyof Conditions,
    read: (value: Value, path: FieldPath) => number,
  ): ((time: number) => number) | undefined => {
    const given = data[key];
    if (given === undefined) return undefined;
    if (!Array.isArray(given)) {
      const value = read(given, [key]);
      return () => value;
    }
    if (!data.time) throw new InputError("missing-value", "points in time need the key time, with an end", [key]);
    const knots = given.map(([time], k) => requireNonNegative(scope.number(time, [key, k, 0], TIME), [key, k, 0]));
    const early = knots.findIndex((time, k) => time < knots[k - 1]);
    if (early > 0) throw invalidValue([key, early, 0], `a time from ${show(knots[early - 1])} s on`, given[early][0]);
    for (const knot of knots) breaks.push(knot);
    const values = given.map(([, value], k) => read(value, [key, k, 1]));
    const table: Expression = { kind: "table", argument: { kind: "name", name: "t" }, knots, values };
    const evaluate = compileExpression(table, ["t"]).bind(new Float64Array(0));
    return (time) => evaluate(time, 0);
  };
  const temperature = programme("temperature", (value, path) => requirePositive(scope.temperature(value, path), path));
  const concentration = programme("concentration", (value, path) =>
    requireNonNegative(scope.number(value, path, built.concentration), path),
  );
  const ratio = programme("saturationRatio", (value, path) =>
    requireNonNegative(scope.number(value, path, PURE), path),
  );
  if (concentration && ratio && built.material.solubility !== undefined) {
    throw new InputError("invalid-value", "give either concentration or saturationRatio, not both", [
      "saturationRatio",
    ]);
  }
  if (!concentration && !ratio && typeof data.face === "string") {
    throw new InputError("missing-value", "a preset needs this key, or a saturationRatio", ["concentration"]);
  }
  const at = (time: number): Conditions => ({
    temperature: temperature?.(time) as number,
    concentration: concentration?.(time),
    saturationRatio: ratio?.(time),
  });
  return { at, breaks };
}
