import type { Expression } from "@ostwald/numerics";

/** Measured classes. Within each, the amount is spread evenly in log size, or in size if the class starts at zero. */
export interface MeasuredClasses {
  /** Ascending, and one more than `amounts`. */
  readonly edges: ArrayLike<number>;
  readonly amounts: ArrayLike<number>;
  /** What `amounts` measures: the integral over the class of n times the diameter to the power 0, 1, 2 or 3. */
  readonly basis: "number" | "length" | "area" | "volume";
}

type Shape =
  /** Cut at size zero; `number` (default 1) counts the whole curve. */
  | { readonly normal: { readonly number?: number; readonly mean: number; readonly sd: number } }
  | { readonly lognormal: { readonly number?: number; readonly median: number; readonly geometricSd: number } }
  | { readonly monodisperse: { readonly number?: number; readonly size: number } }
  /** The number density n(x). Its extent is found unaided. */
  | { readonly density: string | Expression | ((x: number) => number) }
  /** m0, m1, ... Only moment methods can start from these, unless they belong to a few single sizes. */
  | { readonly moments: ArrayLike<number> }
  | { readonly classes: MeasuredClasses }
  | { readonly sum: readonly Distribution[] };

/** Sets one moment by scaling the whole distribution, as in `{ m3: 4e-4 }`. */
type Scale = { readonly [Order in 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 as `m${Order}`]?: number };

/** A size distribution. A list is a sum. */
export type Distribution = (Shape & { readonly scale?: Scale }) | readonly Distribution[];
