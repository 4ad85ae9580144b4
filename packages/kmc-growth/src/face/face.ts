import type { Expression } from "@ostwald/numerics";

/** The solution over a face. A law that uses a quantity which is left out is refused. */
export interface Conditions {
  /** In kelvin. `T` in formulas, or `TC` in Celsius. */
  readonly temperature: number;
  /** The concentration over the solubility. `S` in formulas. */
  readonly saturationRatio?: number;
  /** `c` in formulas. */
  readonly concentration?: number;
}

/**
 * A rate per site and second: a constant, a function, or a formula of `T`, `TC`, `S`, `c`, `bondEnergy` and the face's
 * `parameters`. For desorption and migration it may also use `i`, the side neighbours as high or higher (0 to 4).
 */
export type RateLaw = number | string | Expression | ((conditions: Conditions, bonds: number) => number);

/** The kinetics of one crystal face. */
export interface Face {
  /** Tries to add a molecule. */
  readonly adsorption: RateLaw;
  /** Removes the top molecule, at this rate times exp(-i bondEnergy / T). */
  readonly desorption: RateLaw;
  /** Moves the top molecule to a lower side neighbour, at this rate times exp(-i bondEnergy / T). Default 0. */
  readonly migration?: RateLaw;
  /** The energy of a side bond over Boltzmann's constant, in kelvin. Default 0. */
  readonly bondEnergy?: number;
  /** The share of adsorption tries that are kept. Default 1. */
  readonly sticking?: number;
  /** Named constants for the formulas. */
  readonly parameters?: Readonly<Record<string, number>>;
}

/** What a face's laws give in some conditions, per site and second. Plain data. */
export interface SurfaceRates {
  readonly adsorption: number;
  readonly sticking: number;
  /** For 0 to 4 side neighbours as high or higher. */
  readonly desorption: readonly number[];
  readonly migration: readonly number[];
}
