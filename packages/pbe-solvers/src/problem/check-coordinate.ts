import { type FieldPath, InputError } from "@ostwald/numerics";
import type { Problem } from "./problem";

/** Refuses a law that says that it was made for the other coordinate. */
export function requireOwnCoordinate({ coordinate, growth, aggregation, breakage, removal }: Problem): void {
  const laws: [unknown, FieldPath][] = [
    [growth, ["growth"]],
    [aggregation, ["aggregation"]],
    [breakage?.rate, ["breakage", "rate"]],
    [breakage?.daughters, ["breakage", "daughters"]],
    [removal, ["removal"]],
  ];
  for (const [law, path] of laws) {
    const madeFor: unknown = Object(law).coordinate ?? coordinate;
    if (madeFor === coordinate) continue;
    const detail = `the law was made for x as a ${madeFor}, but here x is a ${coordinate}. Make it with that coordinate.`;
    throw new InputError("wrong-coordinate", detail, path);
  }
}
