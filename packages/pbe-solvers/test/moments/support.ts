import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { adQmom, closedMoments, dqmom, eqmom, gammaClosure, lognormalClosure, qmom, qmomDae, qmomOde } from "../../src";

export { errorOf as failure } from "../../../numerics/test/support";

export const reference = JSON.parse(readFileSync(new URL("../reference/moments.json", import.meta.url), "utf8"));

/** The methods that solve the N-node Gauss closure. */
export const formulations = {
  qmom,
  "qmom-ode": qmomOde,
  "qmom-dae": qmomDae,
  dqmom,
  "ad-qmom": adQmom,
  "Laguerre qmom": (options = {}) => qmom({ ...options, weighting: "laguerre" }),
  "Laguerre qmom-dae": (options = {}) => qmomDae({ ...options, weighting: "laguerre" }),
};

export const densityMethods = {
  eqmom,
  "lognormal eqmom": (options = {}) => eqmom({ ...options, kernel: "lognormal" }),
  lognormal: lognormalClosure,
  gamma: gammaClosure,
};

export const generalMethods = { ...formulations, ...densityMethods };
export const allMethods = { ...generalMethods, "closed-moments": closedMoments };

export function expectClose(actual, expected, relative) {
  const wanted = typeof expected === "number" ? [expected] : Array.from<number>(expected);
  const got = typeof actual === "number" ? [actual] : actual;
  for (const [i, value] of wanted.entries()) {
    expect(Math.abs(got[i] - value), `entry ${i} is ${got[i]}, not ${value}`).toBeLessThanOrEqual(
      relative * Math.abs(value),
    );
  }
}

/** The largest relative error in reference rows, which hold moments and then the state m. */
export function largestError({ history }, rows, moments = 6) {
  const table = Array.isArray(rows[0]) ? rows : [rows];
  const error = (value, k, row) => Math.abs((k < 6 ? history.moments[k] : history.states.m)[row] / value - 1);
  return Math.max(
    ...table.flatMap((values, row) => values.map((value, k) => (k < moments || k > 5 ? error(value, k, row) : 0))),
  );
}

export const total = (values) => values.reduce((sum, value) => sum + value, 0);
