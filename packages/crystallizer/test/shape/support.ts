import { expect } from "vitest";
import { shapeMaterial } from "../../src";
import reference from "../reference/shape-control.json";

export { errorOf, expectClose } from "../../../numerics/test/support";
export { reference };

export const kelvin = (celsius) => celsius + 273.15;

const rational =
  (k, factor, energy) =>
  ({ T, TC, S }) => {
    const [u, w] = [(factor * Math.exp(energy / T)) / S, (TC - 15) / 10];
    const above = k[0] + u * (k[1] + u * (k[2] + u * k[3])) + w * u * (k[4] + k[5] * u);
    return (3.6e-9 * 0.211 * S * above) / (1 + u * (k[6] + k[7] * u));
  };

/** The growth fits that the reference cases state, in m/s. */
export const FITS = {
  110: rational([0.99771, 3.25365, -3.73853, 0.28775, 0.0348, -0.04234, 4.65261, -0.15418], 1, 623.06),
  101: rational([0.99642, 6.42905, -0.39199, -4.62012, 0.09786, -0.10627, 9.87232, 13.82772], 2, 317.36),
  "001": "(24.843 * sigma - 15.564) * 1e-6 / 60",
  "011": "(24.412 * sigma - 7.2772) * 1e-6 / 60",
};

export function fitted(name) {
  const material = shapeMaterial(name);
  return { ...material, faces: material.faces.map(({ name }) => ({ name, growth: FITS[name] })) };
}

export const lysozyme = (celsius, rest = {}) => ({
  material: fitted("lysozyme"),
  vessel: { volume: 5e-3, concentration: 47, temperature: kelvin(celsius), jacketTimeConstant: 172.96 },
  aggregation: { shearRate: 970, cutoff: 487e-6 },
  time: { end: 20000 },
  ...rest,
});

export const ibuprofen = (controller, rest = {}) => ({
  material: fitted("ibuprofen"),
  vessel: { solvent: 0.3, concentration: 2, temperature: kelvin(20), jacketTimeConstant: 1748 / 125 },
  seeds: { count: 5e6, sizes: [10e-6, 10e-6] },
  controller,
  time: { end: 1000, meanVolume: 3.375e-12 },
  ...rest,
});

/** Holds a result to every value of a reference case, under the case's names and units. */
export function expectCase(id, { final, distributions: { size, volume } }) {
  const found = {
    mean_aspect: final.meanAspect,
    sd_aspect: final.aspectSd,
    c: final.c,
    I_over_E: final.c,
    T: final.T - 273.15,
    count: final.count,
    nucleated: final.nucleated,
    mean_h110: size.mean * 1e6,
    mean_h011: final.meanSizes[0] * 1e6,
    mean_h001: final.meanSizes[1] * 1e6,
    r50: size.p50 * 1e6,
    span: size.span,
    batch_time_s: final.t,
    cv_volume: volume.sd / volume.mean,
    span_volume: volume.span,
  };
  const { expected, tolerance } = reference[id];
  if (process.env.SHOW)
    console.log(
      id,
      Object.keys(expected)
        .map((k) => `${k} ${found[k].toPrecision(5)} (${((found[k] - expected[k]) / tolerance[k]).toFixed(2)})`)
        .join("; "),
    );
  for (const key of Object.keys(expected)) {
    expect(Math.abs(found[key] - expected[key]), `${key} = ${found[key]}`).toBeLessThanOrEqual(tolerance[key]);
  }
}
