import { describe, expect, it } from "vitest";
import * as exported from "../../src";
import { failure } from "../transport/support";

const library = { ...exported };
const { solve, qmom, auto } = library;
const SPHERE = Math.PI / 6;
const [A, B] = [2e-6, 5e-6];
const volumeOf = (length) => SPHERE * length ** 3;

function expectClose(actual, wanted, tolerance = 1e-13) {
  expect(Math.abs(actual / wanted - 1), `${actual} against ${wanted}`).toBeLessThan(tolerance);
}

describe.each([
  ["length", (length) => length, () => 1],
  ["volume", volumeOf, (length) => (Math.PI / 2) * length ** 2],
])("with x as a %s", (coordinate, x, perLength) => {
  const geometry = { coordinate, shapeFactor: SPHERE };
  const stokes = (d) => (500 * 9.80665 * d * d) / (18 * 1e-3);
  const diffusivity = (d) => (1.380649e-23 * 300) / (3 * Math.PI * 1e-3 * d);

  it.each([
    ["constantKernel", { k: 3 }, 3],
    ["sumKernel", { ...geometry, k: 3 }, 3 * (volumeOf(A) + volumeOf(B))],
    ["productKernel", { ...geometry, k: 3 }, 3 * volumeOf(A) * volumeOf(B)],
    [
      "brownianKernel",
      { coordinate, temperature: 300, viscosity: 1e-3 },
      2 * Math.PI * (A + B) * (diffusivity(A) + diffusivity(B)),
    ],
    ["shearKernel", { ...geometry, shearRate: 100, efficiency: 0.5 }, (4 / 3) * 50 * (A / 2 + B / 2) ** 3],
    [
      "shearKernel",
      { ...geometry, shearRate: 1, flow: "turbulent", basisPerVolume: 900 },
      900 * 1.29 * (A / 2 + B / 2) ** 3,
    ],
    [
      "settlingKernel",
      { ...geometry, densityDifference: -500, viscosity: 1e-3 },
      Math.PI * (A / 2 + B / 2) ** 2 * (stokes(B) - stokes(A)),
    ],
  ])("%s has its textbook value, both ways round", (name, options, value) => {
    expectClose(library[name](options)(x(A), x(B)), value);
    expectClose(library[name](options)(x(B), x(A)), value);
  });

  it.each([
    ["powerLawBreakage", { coordinate, k: 2, size: x(A), lengthPower: 2 }, 2 * 2.5 ** 2],
    ["powerLawBreakage", { coordinate, k: 2, size: x(A), volumePower: 2 }, 2 * 2.5 ** 6],
    ["exponentialBreakage", { coordinate, k: 2, size: x(A) }, 2 * Math.exp(2.5 ** 3)],
    ["abeggStevensLarsonGrowth", { ...geometry, rate: 1e-8, gamma: 6e5, order: 0.5 }, 2e-8 * perLength(B)],
    ["diffusionGrowth", { ...geometry, k: 1e-14 }, 2e-9 * perLength(B)],
  ])("%s has its textbook value", (name, options, value) => {
    expectClose(library[name](options)(x(B)), value);
  });

  /** Particles of one size break at the rate 1 until t = 0.1. Gives the number and the sum of the squared masses. */
  function broken(daughters) {
    const initial = { moments: [0, 1, 2, 3, 4, 5, 6, 7].map((k) => x(B) ** k) };
    const order = coordinate === "length" ? 6 : 2;
    const states = { squares: { initial: 0, rate: `m${order}/${x(B) ** order}` } };
    const problem = { coordinate, initial, breakage: { rate: 1, daughters }, states, time: { end: 0.1 } };
    const { final, balanceError } = solve(problem, qmom({ nodes: 4 }), { tolerance: 1e-8 });
    expect(balanceError).toBeLessThan(1e-10);
    return [final.moments[0], final.states.squares];
  }

  it.each([
    ["uniformFragments", {}, 2, 2 / 3],
    ["uniformFragments", { count: 4 }, 4, 2 / 5],
    ["uniformFragments", { count: 2.3 }, 2.3, 2 / 3.3],
    ["symmetricFragments", { count: 3 }, 3, 1 / 3],
    ["betaFragments", { shape: 3 }, 2, 4 / 7],
    ["betaFragments", { shape: 1.5, count: 3 }, 3, 2.5 / 5.5],
    ["betaFragments", { shape: 100, count: 100 }, 100, 101 / 10001],
  ])("%s %j make their number and spread", (name, options, count, squares) => {
    const [number, integral] = broken(library[name](options));
    expectClose(number, Math.exp(0.1 * (count - 1)), 1e-6);
    expectClose(integral, Math.expm1(0.1 * (squares - 1)) / (squares - 1), 1e-6);
  });

  it("erosion takes one chip an event, and leaves the chips whole", () => {
    const daughters = library.erosionFragments({ coordinate, size: x(B / 10) });
    const initial = { lognormal: { number: 1, median: x(B), geometricSd: 1.1 } };
    const { final, balanceError } = solve(
      { coordinate, initial, breakage: { rate: 1, daughters }, time: { end: 3 } },
      auto(),
    );
    expectClose(final.moments[0], 4, 1e-3);
    expect(balanceError).toBeLessThan(1e-9);
  });
});

it("lets solvers see the formula: the sum kernel closes in volume", () => {
  const aggregation = library.sumKernel({ coordinate: "volume", k: "2*t" });
  const problem = { coordinate: "volume", initial: { density: "exp(-x)" }, aggregation, time: { end: 1 } };
  expectClose(solve(problem, library.closedMoments(), { tolerance: 1e-8 }).final.moments[0], Math.exp(-1), 1e-7);
});

it("takes the names of its coefficients from the call", () => {
  const kernel = library.constantKernel({ k: "c*t" });
  expect(kernel(1, 1, { t: 2, states: { c: 3 } })).toBe(6);
  expect(failure(() => kernel(1, 1, { t: 2 })).message).toMatch(/uses c/);
});

const inLength = (processes) => solve({ coordinate: "length", ...processes, time: { end: 1 } }, qmom());
const coordinate = "volume";

it.each([
  ["wrong-coordinate", "aggregation", () => inLength({ aggregation: library.sumKernel({ coordinate, k: 1 }) })],
  [
    "wrong-coordinate",
    "breakage.rate",
    () => inLength({ breakage: { rate: library.exponentialBreakage({ coordinate, k: 1, size: 1 }) } }),
  ],
  [
    "wrong-coordinate",
    "breakage.daughters",
    () => inLength({ breakage: { rate: 1, daughters: library.erosionFragments({ coordinate, size: 1 }) } }),
  ],
  ["unknown-name", "aggregation", () => inLength({ aggregation: library.constantKernel({ k: "T" }) })],
  ["invalid-value", "coordinate", () => library.sumKernel({ k: 1 })],
  ["missing-value", "shapeFactor", () => library.shearKernel({ coordinate, shearRate: 1 })],
  ["invalid-value", "viscosity", () => library.brownianKernel({ coordinate, temperature: 300, viscosity: "1 - 1" })],
  ["invalid-value", "k", () => library.constantKernel({})],
  ["invalid-value", "lengthPower", () => library.powerLawBreakage({ coordinate, k: 1, size: 1 })],
  ["unknown-key", "shap", () => library.betaFragments({ shap: 2 })],
])("gives %s at %s", (code, path, action) => {
  const error = failure(action);
  expect([error.code, error.path.join(".")]).toEqual([code, path]);
});
