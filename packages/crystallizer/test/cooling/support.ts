import cases from "../reference/cooling.json";

export const TABLE_1 = cases["cooling-table1"];
/** kg for a m3 of the third moment. */
export const MASS = 1250 * 0.0288;

/** A case of Bajcinca and Hofmann as a problem. */
export function paperProblem(changes = {}) {
  const p = { ...TABLE_1.parameters, ...changes };
  return {
    crystallizer: {
      vessel: { solvent: p.mw },
      crystal: { density: p.rho, shapeFactor: p.kv },
      solute: {
        measure: "mass-fraction",
        initial: p.m0 / (p.m0 + p.mw),
        solubility: `${p.a[0]} + ${p.a[1]}*TC + ${p.a[2]}*TC^2`,
      },
      seeds: { mass: p.ms, shape: p.seedMeans.map((mean, i) => ({ normal: { mean, sd: p.seedSds[i] } })) },
      kinetics: {
        growth: {
          powerLaw: { k: p.kg, order: p.g },
          sizeFactor: p.z === 1 ? `1 + ${p.alpha}*x` : `(1 + ${p.alpha}*x)^${p.z}`,
        },
        nucleation: { secondary: { k: p.kb, order: p.b } },
      },
    },
    duration: p.tf,
    target: { seedMass: p.target * MASS },
    limits: { growthRate: 1 / p.uMin },
  };
}

/** Slow enough for growth, and not the solubility, to set the yield. Saturated at 50.58 degC. */
export const slowBatch = {
  vessel: { volume: 0.01 },
  crystal: { density: 1300, shapeFactor: 0.52 },
  solute: { measure: "kg/m3", initial: 101, solubility: "30*exp(0.024*TC)" },
  seeds: { mass: 0.015, shape: { lognormal: { median: 6e-5, geometricSd: 1.25 } } },
  kinetics: { growth: "1e-7*(S - 1)^1.2", nucleation: "2e9*(S - 1)^2*m3" },
};

export function temperatureAt({ t, T }, time) {
  const i = Math.max(
    t.findIndex((later) => later >= time),
    1,
  );
  return T[i - 1] + ((T[i] - T[i - 1]) * (time - t[i - 1])) / (t[i] - t[i - 1]);
}

export function coolingRates({ t, T }) {
  return Array.from(t.subarray(1), (time, i) => (T[i] - T[i + 1]) / (time - t[i]));
}
