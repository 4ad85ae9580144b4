import { auto, finiteVolume, qmom } from "@ostwald/pbe-solvers";

export { errorOf as failure, expectClose } from "../../numerics/test/support";

export const METHODS = { auto: () => auto(), "finite-volume": () => finiteVolume(), qmom: () => qmom() };

export const MASS_FACTOR = 1500 * 0.5;

/** Cools from 40 to 20 degC in an hour, and is slightly supersaturated at the start. */
export const batch = {
  vessel: { volume: 0.01 },
  crystal: { density: 1500, shapeFactor: 0.5 },
  solute: { measure: "kg/m3", initial: 102, solubility: "20 + 2*TC" },
  temperature: [
    [0, 313.15],
    [3600, 293.15],
  ],
  seeds: { mass: 0.02, shape: { lognormal: { median: 1e-4, geometricSd: 1.2 } } },
  kinetics: { growth: "2e-7*(S - 1)", nucleation: "1e9*(S - 1)^2*m3" },
  time: { end: 3600 },
};

/** Classical Runge-Kutta in equal steps. */
export function rungeKutta(rates, start, end, steps) {
  const h = end / steps;
  const along = (y, slope, share) => y.map((value, i) => value + share * h * slope[i]);
  let y = start;
  for (let step = 0; step < steps; step++) {
    const t = step * h;
    const a = rates(t, y);
    const b = rates(t + h / 2, along(y, a, 0.5));
    const c = rates(t + h / 2, along(y, b, 0.5));
    const d = rates(t + h, along(y, c, 1));
    y = y.map((value, i) => value + (h / 6) * (a[i] + 2 * b[i] + 2 * c[i] + d[i]));
  }
  return y;
}

/** A litre with 1e6 seeds, supersaturated whatever they take. */
export const litre = {
  vessel: { volume: 1e-3 },
  crystal: { density: 1500, shapeFactor: 0.5 },
  solute: { measure: "kg/m3", initial: 100, solubility: 10 },
  seeds: { shape: { lognormal: { number: 1e9, median: 1e-4, geometricSd: 1.2 } } },
  kinetics: {},
  time: { end: 600 },
};

export const SEED_MASS = MASS_FACTOR * 1e6 * 1e-12 * Math.exp(4.5 * Math.log(1.2) ** 2);

/** The integral of u^k exp(-u) from 0 to z, by its series. */
export function lowerGamma(k, z) {
  let sum = 0;
  for (let j = 1, term = 1 / (k + 1); j < 300; term *= z / (k + 1 + j++)) sum += term;
  return sum * z ** (k + 1) * Math.exp(-z);
}
