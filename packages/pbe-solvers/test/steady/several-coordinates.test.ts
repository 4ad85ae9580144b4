import { describe, expect, test } from "vitest";
import { closedMoments, continueSteady, cqmom, dqmom, solve, solveSteady } from "../../src";
import { expectClose } from "./support";

const NEEDLES = { coordinate: ["L1", "L2"], growth: [2, 5], nucleation: { rate: 3 }, removal: 0.5 };
const MIXER = {
  coordinate: ["a", "b"],
  feed: {
    rate: 1,
    distribution: [{ monodisperse: { number: 3, size: [1, 0] } }, { monodisperse: { number: 1, size: [0, 2] } }],
  },
  aggregation: 1,
  removal: 1,
};
const BROAD = { rate: 1, distribution: { lognormal: { median: [1, 2], geometricSd: [1.4, 1.3], correlation: 0.3 } } };

const factorial = (n) => (n > 1 ? n * factorial(n - 1) : 1);
const choose = (n, k) => factorial(n) / factorial(k) / factorial(n - k);
const ordersOf = (name) => Array.from(name.slice(1), Number);
const codeOf = (action) => {
  try {
    action();
  } catch (error) {
    return `${error.code} at ${error.path.join(".")}: ${error.message}`;
  }
};

function expectWithinEstimate({ moments, errorEstimate }, exact) {
  expect(errorEstimate).toBeLessThan(1e-8);
  expect(Object.keys(moments)).toHaveLength(10);
  for (const [name, value] of Object.entries(moments)) expectClose(value, exact(...ordersOf(name)), errorEstimate);
}

describe("a two-length MSMPR", () => {
  test("with constant growth has the moments of an exponential age", () => {
    const state = solveSteady({ ...NEEDLES, mass: "L1^2*L2" });
    expectWithinEstimate(state, (i, j) => 6 * factorial(i + j) * 4 ** i * 10 ** j);
    expect(state).toMatchObject({ method: "closed-moments", mass: state.moments.m21, warnings: [] });
    expectClose(state.massRates.grown, 0.5 * 5760, 1e-9);
    expectClose(state.eigenvalue.real, -0.5, 1e-6);
    expect(state.eigenvalue.imaginary).toBe(0);
  });

  test("with growth linear in size has those of L = (exp(gamma G age) - 1)/gamma", () => {
    const state = solveSteady({ ...NEEDLES, growth: ["2*(1 + 0.05*L1)", "5*(1 + 0.03*L2)"] }, closedMoments());
    expectWithinEstimate(state, (i, j) => {
      let sum = 0;
      for (let p = 0; p <= i; p++)
        for (let q = 0; q <= j; q++)
          sum += ((-1) ** (i + j - p - q) * choose(i, p) * choose(j, q)) / (0.5 - 0.1 * p - 0.15 * q);
      return (3 * sum) / 0.05 ** i / 0.03 ** j;
    });
    expectClose(state.eigenvalue.real, 3 * 0.15 - 0.5, 1e-6);
  });

  test("in SI, with a solute and laws as functions, meets its mass balance", () => {
    // 6 B tau^4 G1^2 G2 = 6 c^3, and 7 - c is the same.
    const { states, moments } = solveSteady({
      coordinate: ["L1", "L2"],
      mass: "L1^2*L2",
      growth: ["1e-8*c", "1e-7*c"],
      nucleation: { rate: () => 1e8 },
      removal: 1e-3,
      states: { c: { initial: 7, rate: (now) => 1e-3 * (7 - now.states.c), perMassFormed: -1e3 } },
    });
    expectClose(states.c, 1, 1e-9);
    expectClose(moments.m01, 1e7, 1e-9);
  });

  test("with removal in proportion to size is approached by cqmom", () => {
    // The number of age s is exp(-s - s^2/2), whose integral is the Mills ratio at 1.
    const problem = { ...NEEDLES, growth: [1, 2], nucleation: { rate: 1 }, removal: "1 + L1" };
    const { moments, eigenvalue, errorEstimate } = solveSteady(problem, cqmom({ nodes: [4, 1] }));
    expectClose(moments.m00, 0.6556795424, 1e-3);
    expectClose(moments.m01, 2 * (1 - 0.6556795424), 2e-3);
    expect(eigenvalue.real).toBeLessThan(-1);
    expect(errorEstimate).toBeNull();
  });
});

describe("two components that aggregate", () => {
  const exact = { m00: 2, m10: 3, m01: 2, m20: 12, m11: 6, m02: 8, m30: 111, m21: 60, m12: 48, m03: 56 };

  test("with feed and washout have the moments derived by hand", () => {
    const state = solveSteady(MIXER);
    expectWithinEstimate(state, (i, j) => exact[`m${i}${j}`]);
    expect(state.balanceError).toBeLessThan(1e-9);
  });

  test("have the same by cqmom, which verify confirms", () => {
    expectWithinEstimate(solveSteady(MIXER, cqmom(), { verify: true }), (i, j) => exact[`m${i}${j}`]);
  });

  test("by a kernel that does not close come to rest where a run in time does", () => {
    const problem = { ...MIXER, feed: BROAD, aggregation: "(a + b)^(1/3) + partner(a + b)^(1/3)" };
    expect(codeOf(() => solveSteady(problem))).toMatch(/^not-closed at aggregation.*Choose cqmom, which/);
    const { moments, eigenvalue, warnings, errorEstimate } = solveSteady(problem, cqmom(), { verify: true });
    const { final } = solve({ ...problem, time: { end: 60 } }, cqmom(), { tolerance: 1e-7 });
    for (const name of Object.keys(moments)) expectClose(moments[name], final.moments[name], 1e-6);
    expect(eigenvalue.real).toBeLessThan(0);
    expect([errorEstimate, warnings.map(({ code }) => code)]).toEqual([null, ["not-verified"]]);
  });

  test("and break in a closed vessel keep both masses", () => {
    const { moments, eigenvalue } = solveSteady({
      coordinate: ["a", "b"],
      initial: MIXER.feed.distribution,
      aggregation: 1,
      breakage: { rate: 3 },
    });
    // A uniform split takes a third of each second moment.
    const wanted = { m00: 6, m10: 3, m01: 2, m20: 9, m11: 6, m02: 4 };
    for (const [name, value] of Object.entries(wanted)) expectClose(moments[name], value, 1e-9);
    expectClose(eigenvalue.real, -1, 1e-6);
  });
});

describe("a branch", () => {
  // Both lengths are in proportion to one, whose vessel of constant magma density swings from the order 21, at 6^(1/2).
  const swinging = (order) => ({
    coordinate: ["L1", "L2"],
    initial: { product: [{ density: "exp(-x)" }, { density: "exp(-x/3)/3" }] },
    growth: ["18/(3*m20 + 2*m11)", "54/(3*m20 + 2*m11)"],
    nucleation: { rate: `(18/(3*m20 + 2*m11))^${order}` },
    removal: 1,
  });

  test.each([[undefined], [cqmom()]])("has the Hopf point of the vessel in one length", (method) => {
    const branch = continueSteady(swinging, { from: 5, to: 30, points: 6 }, method, { verify: true });
    expect(branch.status).toBe("completed");
    expect(branch.bifurcations).toMatchObject([{ kind: "hopf", wasStable: true }]);
    const [{ parameter, period, moments }] = branch.bifurcations;
    expect(branch.errorEstimate).toBeLessThan(1e-4);
    expectClose(parameter, 21, branch.errorEstimate);
    expectClose(period, (2 * Math.PI) / Math.sqrt(6), branch.errorEstimate);
    expectClose(moments.m12, 54, 1e-8);
  });

  test("finds the Hopf point of a delay", () => {
    const withLag = (lag) => ({ ...NEEDLES, removal: 1, nucleation: { rate: `exp(3*(1 - delayed(m00, ${lag})))` } });
    const { bifurcations } = continueSteady(withLag, { from: 0, to: 1, points: 5 });
    expectClose(bifurcations[0].parameter, Math.acos(-1 / 3) / Math.sqrt(8), 1e-4);
  });

  test("may start where a process is absent", () => {
    const { points } = continueSteady((k) => ({ ...MIXER, aggregation: k }), { from: 0, to: 2, points: 3 });
    expect(points.at(-1).parameter).toBe(2);
    for (const { parameter: k, moments } of points) expectClose(moments.m00, 8 / (1 + Math.sqrt(1 + 8 * k)), 1e-9);
  });

  test("passes washout, where 6 k = 1", () => {
    const seeded = (k) => ({
      ...NEEDLES,
      mass: "L1^2*L2",
      initial: { monodisperse: { number: 0.1, size: [1, 1] } },
      growth: ["max(c, 0)", "max(c, 0)"],
      nucleation: { rate: `${k}*m21` },
      removal: 1,
      states: { c: { initial: 1, rate: "1 - c", perMassFormed: -1 } },
    });
    const { status, points, bifurcations } = continueSteady(seeded, { from: 0.5, to: 0.1, points: 5 });
    expect([status, points.at(-1).moments.m00]).toEqual(["completed", 0]);
    expectClose(points.at(-1).eigenvalue.real, 0.6 ** 0.25 - 1, 1e-5);
    expect(bifurcations).toMatchObject([{ kind: "branch-point" }]);
    expectClose(bifurcations[0].parameter, 1 / 6, 1e-3);
  });

  test("stalls where a moment becomes infinite, and keeps its points", () => {
    const branch = continueSteady((g) => ({ ...NEEDLES, growth: [2, `5 + ${g}*L2`] }), { from: 0, to: 0.3 });
    expect(branch.failure.message).toMatch(/m03 grows for ever/);
    expectClose(branch.points.at(-1).parameter, 1 / 6, 0.05);
  });
});

test.each([
  [{ growth: [2, "5 + 0.2*L2"] }, /^infinite-moments.*m03 grows for ever/],
  [{ removal: 0 }, /^no-steady-state at removal/],
  [{ growth: [2, "5 + t"] }, /^depends-on-time at growth.1/],
  [{ removal: (_, now) => 1 + now.t }, /^depends-on-time at removal/],
  [{ growth: [2, -0.1], nucleation: { rate: 1, size: [0, 5] } }, /^unsupported at growth.1/],
  [{ dispersion: [1, 0] }, /^unsupported at dispersion/],
])("bad case %# is refused", (keys, message) => {
  expect(codeOf(() => solveSteady({ ...NEEDLES, ...keys }))).toMatch(message);
});

test("a method without steady equations names those that have them", () => {
  expect(codeOf(() => solveSteady(NEEDLES, dqmom()))).toMatch(/^unsupported at method.*auto or cqmom/);
});
