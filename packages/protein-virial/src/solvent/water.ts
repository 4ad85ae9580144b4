import type { FieldPath } from "@ostwald/numerics";
import { invalidValue } from "@ostwald/numerics/internal";

/** Strength, and rate in eV, of each relaxation in the fit of Fiedler and others. */
const RELAXATIONS = [
  [0.47, 6.84e-6],
  [72.62, 7.98e-5],
];
/** Frequency in eV, strength, and damping in eV, of each oscillator in that fit. */
const OSCILLATORS = [
  [0.000846, 0.259, 0.000392],
  [0.00419, 1.04, 0.00743],
  [0.0212, 1.62, 0.026],
  [0.0625, 0.555, 0.0398],
  [0.0849, 0.238, 0.0299],
  [0.204, 0.0134, 0.00843],
  [0.418, 0.0717, 0.0341],
  [8.34, 0.0447, 0.75],
  [9.5, 0.0327, 1.12],
  [10.41, 0.0466, 1.26],
  [11.67, 0.0667, 1.58],
  [12.95, 0.0742, 1.65],
  [14.13, 0.093, 1.86],
  [15.5, 0.0779, 2.22],
  [17.17, 0.079, 2.7],
  [18.89, 0.0418, 2.82],
  [21.45, 0.107, 6.87],
  [30.06, 0.133, 18.28],
  [49.45, 0.0566, 36.28],
];

export function requireLiquidTemperature(value: unknown, path: FieldPath): number {
  if (typeof value === "number" && value >= 273.15 && value <= 373.15) return value;
  throw invalidValue(path, "a temperature of liquid water, from 273.15 to 373.15 K", value);
}

/** The static relative permittivity at `temperature` in kelvin, by the Malmberg-Maryott polynomial. */
export function waterPermittivity(temperature: number): number {
  const t = requireLiquidTemperature(temperature, ["temperature"]) - 273.15;
  return 87.74 + t * (-0.40008 + t * (9.398e-4 - 1.41e-6 * t));
}

/** The relative permittivity at the imaginary frequency `xi`, in eV. */
export function waterSpectrum(xi: number): number {
  let sum = 1;
  for (const [strength, rate] of RELAXATIONS) sum += strength / (1 + xi / rate);
  for (const [w, strength, damping] of OSCILLATORS) sum += (strength * w * w) / (w * w + damping * xi + xi * xi);
  return sum;
}
