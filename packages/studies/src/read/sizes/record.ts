import type { MeasuredClasses } from "@ostwald/pbe-solvers";
import type { Sheet } from "../table/sheet";
import type { SizeFileOptions } from "./options";

export type Basis = MeasuredClasses["basis"];
export type Values = NonNullable<SizeFileOptions["values"]>;
export type Edge = "lower" | "upper" | "centre" | "exact";

/** What a heading or a layout says about a column of sizes and a column of values. Nothing here is a guess. */
export interface Meaning {
  /** Of the sizes. */
  unit?: string;
  edge?: Edge;
  basis?: Basis;
  /** The `basis` is only the usual one for words such as "passing", and gives way to one that a title states. */
  basisImplied?: boolean;
  /** `cumulative` leaves the direction to the data. */
  values?: Values | "cumulative";
  /** The unit of length that a density is per. */
  per?: string;
  /** The values are percentages. */
  percent?: boolean;
  /** The values are counts or weights, whose total means nothing. */
  absolute?: boolean;
  /** The largest size has no upper bound, and size zero is the pan. */
  sieve?: boolean;
  chord?: boolean;
  /** The `basis` is only a stand-in, good for percentiles and for nothing else. */
  unknownBasis?: boolean;
  radius?: boolean;
}

/** One sample as the file has it. */
export interface SizeRecord {
  name?: string;
  meaning: Meaning;
  /** In the order and the unit of the file. */
  sizes: readonly number[];
  /** Where a table gives both edges, `sizes` are the lower ones. Infinity for an open class. */
  uppers?: readonly number[];
  /** One for each size; NaN for an empty cell. */
  values: readonly number[];
  /** The line of each value. */
  lines: readonly number[];
  /** The heading of the values. */
  heading?: string;
  /** The d10, d50 and d90 that the instrument wrote, by volume and in the unit of the file; NaN where it wrote none. */
  printed?: readonly number[];
}

/** Where readers say what they took (notes) and what the user should check (warnings). */
export interface Remarks {
  readonly notes: Set<string>;
  readonly warnings: Set<string>;
}

export interface Layout {
  readonly name: string;
  /** The samples of a sheet; none if its content is not of this layout. */
  read(sheet: Sheet, options: SizeFileOptions, remarks: Remarks): SizeRecord[];
}

/** The entries of `first`, and those of the others where it has none. */
export function combine(first: Meaning, ...others: Meaning[]): Meaning {
  const combined: Record<string, unknown> = {};
  for (const meaning of [first, ...others])
    for (const [key, value] of Object.entries(meaning)) if (value) combined[key] ??= value;
  return combined;
}

export function basisOption({ basis }: SizeFileOptions): Basis | undefined {
  return basis === "mass" ? "volume" : basis;
}

/** 1 if the numbers never fall, -1 if they never rise, and 0 if they do both or neither. NaN is passed over. */
export function trend(values: readonly number[]): number {
  let rises = false;
  let falls = false;
  let last = Number.NaN;
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    rises ||= value > last;
    falls ||= value < last;
    last = value;
  }
  return Number(rises) - Number(falls);
}
