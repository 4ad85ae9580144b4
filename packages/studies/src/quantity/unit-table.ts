import { type Dimension, dimension, LENGTH, MASS, PURE, RATE, TEMPERATURE, TIME, VOLUME } from "./dimension";

/** A value v in this unit is (v + offset) * factor * 10^decade in SI. Decades are kept apart so that 50 um is exactly 5e-5. */
export interface Unit {
  readonly factor: number;
  readonly decade: number;
  readonly dimension: Dimension;
  /** Only for a temperature scale that stands alone. */
  readonly offset?: number;
}

function unit(of: Dimension, decade: number = 0, factor: number = 1, offset?: number): Unit {
  return { factor, decade, dimension: of, offset };
}

const ENERGY = dimension({ kg: 1, m: 2, s: -2 });
const PRESSURE = dimension({ kg: 1, m: -1, s: -2 });

const PREFIXES: Readonly<Record<string, number>> = {
  G: 9,
  M: 6,
  k: 3,
  d: -1,
  c: -2,
  m: -3,
  u: -6,
  n: -9,
  p: -12,
  f: -15,
};

const PREFIXED: Readonly<Record<string, Unit>> = {
  m: unit(LENGTH),
  g: unit(MASS, -3),
  s: unit(TIME),
  L: unit(VOLUME, -3),
  l: unit(VOLUME, -3),
  K: unit(TEMPERATURE),
  mol: unit(dimension({ mol: 1 })),
  M: unit(dimension({ mol: 1, m: -3 }), 3),
  Hz: unit(RATE),
  N: unit(dimension({ kg: 1, m: 1, s: -2 })),
  Pa: unit(PRESSURE),
  bar: unit(PRESSURE, 5),
  J: unit(ENERGY),
  cal: unit(ENERGY, 0, 4.184),
  W: unit(dimension({ kg: 1, m: 2, s: -3 })),
  V: unit(dimension({ kg: 1, m: 2, s: -3, A: -1 })),
  P: unit(dimension({ kg: 1, m: -1, s: -1 }), -1),
  St: unit(dimension({ m: 2, s: -1 }), -4),
  Da: unit(dimension({ kg: 1, mol: -1 }), -3),
};

const PLAIN: readonly (readonly [string, Unit])[] = [
  ["sec second seconds", unit(TIME)],
  ["min mins minute minutes", unit(TIME, 0, 60)],
  ["h hr hrs hour hours", unit(TIME, 0, 3600)],
  ["d day days", unit(TIME, 0, 86400)],
  ["micron microns", unit(LENGTH, -6)],
  ["angstrom Å", unit(LENGTH, -10)],
  ["litre litres liter liters", unit(VOLUME, -3)],
  ["tonne tonnes", unit(MASS, 3)],
  ["degC °C", unit(TEMPERATURE, 0, 1, 273.15)],
  ["degF °F", unit(TEMPERATURE, 0, 5 / 9, 459.67)],
  ["atm", unit(PRESSURE, 0, 101325)],
  ["rpm", unit(RATE, 0, 1 / 60)],
  ["%", unit(PURE, -2)],
  ["ppm", unit(PURE, -6)],
  ["#", unit(PURE)],
];

/** Every symbol, with and without a prefix. */
export const UNITS: ReadonlyMap<string, Unit> = new Map([
  ...Object.entries(PREFIXED),
  ...PLAIN.flatMap(([symbols, meaning]) => symbols.split(" ").map((symbol): [string, Unit] => [symbol, meaning])),
  ...Object.entries(PREFIXED).flatMap(([symbol, base]) =>
    Object.entries(PREFIXES).map(([prefix, decade]): [string, Unit] => [
      prefix + symbol,
      { ...base, decade: base.decade + decade },
    ]),
  ),
]);

/** The symbols that a message offers in place of an unknown one. */
export const COMMON_UNITS: readonly string[] = "m mm um nm kg g mg L mL s min h degC K mol M J Pa cP %".split(" ");
