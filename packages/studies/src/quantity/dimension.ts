const BASE_UNITS = ["kg", "m", "s", "K", "mol", "A"] as const;

/** The powers of kg, m, s, K, mol and A. */
export type Dimension = readonly number[];

export function dimension(powers: Partial<Record<(typeof BASE_UNITS)[number], number>>): Dimension {
  return BASE_UNITS.map((unit) => powers[unit] ?? 0);
}

export const PURE: Dimension = dimension({});
export const MASS: Dimension = dimension({ kg: 1 });
export const LENGTH: Dimension = dimension({ m: 1 });
export const VOLUME: Dimension = dimension({ m: 3 });
export const TIME: Dimension = dimension({ s: 1 });
export const TEMPERATURE: Dimension = dimension({ K: 1 });
export const RATE: Dimension = dimension({ s: -1 });
export const DENSITY: Dimension = dimension({ kg: 1, m: -3 });

/** The dimension of a times b^power. */
export function times(a: Dimension, b: Dimension, power: number = 1): Dimension {
  return a.map((own, i) => own + power * b[i]);
}

export function sameDimension(a: Dimension, b: Dimension): boolean {
  return a.every((power, i) => Math.abs(power - b[i]) < 1e-9);
}

/** The SI unit of a dimension, such as "kg/m3", "1/m3/s" or "1". */
export function siUnit(of: Dimension): string {
  const factors = (sign: number): string[] =>
    BASE_UNITS.flatMap((unit, i) => {
      const power = Number((sign * of[i]).toPrecision(6));
      return power <= 0 ? [] : power === 1 ? unit : `${unit}${Number.isInteger(power) ? "" : "^"}${power}`;
    });
  return [factors(1).join(" ") || "1", ...factors(-1)].join("/");
}

const FAMILIAR: Readonly<Record<string, string>> = {
  "1": "a pure number",
  kg: "a mass (such as g or kg)",
  m: "a length (such as um or mm)",
  m3: "a volume (such as mL, L or m3)",
  s: "a time (such as s, min or h)",
  K: "a temperature (degC or K)",
  "1/s": "a rate (such as 1/s or 1/h)",
  "m/s": "a speed (such as m/s or um/min)",
  "kg/m3": "a mass per volume (such as kg/m3 or mg/mL)",
};

/** A dimension as a message names it. */
export function describeDimension(of: Dimension): string {
  return FAMILIAR[siUnit(of)] ?? `a quantity in ${siUnit(of)}`;
}
