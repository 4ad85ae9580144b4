import { type FieldPath, InputError } from "@ostwald/numerics";
import { type Dimension, PURE, siUnit, times } from "../../../quantity/dimension";
import type { Scope } from "../../../quantity/scope";
import type { Value } from "../../../schema/value";

/** The dimension of each coordinate, which the first quantity given for it sets. */
export class Axes {
  private readonly dimensions: (Dimension | undefined)[];

  constructor(
    readonly names: readonly string[],
    private readonly scope: Scope,
  ) {
    this.dimensions = names.map(() => undefined);
  }

  /** Builds a list that has one entry for each coordinate. */
  each<Given, Built>(
    list: readonly Given[],
    path: FieldPath,
    build: (given: Given, path: FieldPath, axis: number) => Built,
  ): Built[] {
    if (list.length === this.names.length) return list.map((given, axis) => build(given, [...path, axis], axis));
    throw new InputError(
      "invalid-value",
      `expected one entry for each of ${this.names.join(", ")}, got ${list.length}`,
      path,
    );
  }

  /** The dimension of a coordinate, if `given` or an earlier quantity shows it. */
  learn(axis: number, given: Dimension | undefined): Dimension | undefined {
    this.dimensions[axis] ??= given;
    return this.dimensions[axis];
  }

  point(values: readonly Value[], path: FieldPath): number[] {
    const { scope } = this;
    return this.each(values, path, (value, at, axis) =>
      scope.number(value, at, this.learn(axis, scope.dimensionOf(value, at))),
    );
  }

  /** Of the product of the coordinates to these powers, if it is known. */
  dimensionOf(powers: readonly number[]): Dimension | undefined {
    if (powers.some((power, axis) => power !== 0 && !this.dimensions[axis])) return undefined;
    return powers.reduce((product, power, axis) => times(product, this.dimensions[axis] ?? PURE, power), PURE);
  }

  unitOf(axis: number): string | undefined {
    const dimension = this.dimensions[axis];
    return dimension && siUnit(dimension);
  }

  momentUnit(name: string): string | undefined {
    const { basis } = this.scope.units;
    const dimension = this.dimensionOf(ordersOf(name));
    if (!basis || !dimension) return undefined;
    return basis === "1" ? siUnit(dimension) : `${siUnit(dimension)}/${basis}`;
  }
}

/** The power of each coordinate in a moment such as m21. */
export function ordersOf(name: string): number[] {
  return Array.from(name.slice(1), Number);
}
