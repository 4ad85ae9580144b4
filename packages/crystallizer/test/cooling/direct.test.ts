import { describe, expect, test } from "vitest";
import { optimalCooling, simulate } from "../../src";
import cases from "../reference/cooling.json";
import { expectClose, failure } from "../support";
import { coolingRates, MASS, paperProblem, slowBatch } from "./support";

const limits = { temperature: { min: 283.15 }, coolingRate: 1 / 60, supersaturation: 1.5 };
const problem = { crystallizer: slowBatch, duration: 7200, target: { crystalMass: 0.25 }, limits };
const QUICK = { intervals: 6 };

function withKinetics(kinetics) {
  return { ...slowBatch, kinetics: { ...slowBatch.kinetics, ...kinetics } };
}

/** By `simulate` alone, after a check of the limits. */
function replayed(crystallizer, { recipe }) {
  const temperature = Array.from(recipe.t, (t, i) => [t, recipe.T[i]]);
  const cooled = crystallizer.jacket ? { jacket: { ...crystallizer.jacket, temperature } } : { temperature };
  const run = simulate({ ...crystallizer, ...cooled, time: { end: recipe.t.at(-1) } }, undefined, {
    distribution: false,
  });
  expect(Math.min(...recipe.T)).toBeGreaterThanOrEqual(limits.temperature.min);
  for (const rate of coolingRates(recipe)) expect(Math.abs(rate * 60 - 0.5)).toBeLessThan(0.5 + 1e-9);
  expect(Math.max(...run.history.S)).toBeLessThan(1.502);
  return run.final;
}

test("where the nuclei feed back strongly, the direct route is within 2% of the optimum", () => {
  const { parameters, expected } = cases["cooling-strong-nucleation"];
  const { optimal, status, lowerBound } = optimalCooling(paperProblem(parameters), { route: "direct", intervals: 14 });
  expect(status).toBe("optimal");
  expectClose(optimal.outcome.seedMass, parameters.target * MASS, 1e-3);
  expect(optimal.outcome.nucleatedMass).toBeGreaterThan(expected.optimum * MASS);
  expect(optimal.outcome.nucleatedMass).toBeLessThan(1.02 * expected.optimum * MASS);
  expectClose(lowerBound, expected.exact.lower * MASS, 1e-6);
});

test("each objective is served best by its own recipe, and all meet the target within the limits", () => {
  const scores = {
    "least-nucleated-mass": ({ outcome }) => outcome.nucleatedMass,
    "largest-mean-size": ({ outcome }) => -outcome.meanSize,
    "narrowest-distribution": ({ outcome }) => outcome.variation,
    "shortest-batch": ({ recipe }) => recipe.t.at(-1),
  };
  const found = Object.keys(scores).map((objective) => optimalCooling({ ...problem, objective }, QUICK));
  for (const [i, score] of Object.values(scores).entries()) {
    const { optimal, constantSupersaturation, linearCooling, warnings } = found[i];
    expect(warnings).toEqual([]);
    expectClose(replayed(slowBatch, optimal).ledger.crystals, 0.25, 1e-3);
    const rivals = [
      ...found.filter((_, j) => j !== i).map((other) => other.optimal),
      constantSupersaturation,
      linearCooling,
    ];
    for (const rival of rivals) expect(score(optimal)).toBeLessThan(score(rival));
  }
});

test("the shortest batch grows at the limit on S throughout", () => {
  const crystallizer = { ...slowBatch, seeds: { mass: 0.01, shape: { monodisperse: { size: 1e-4 } } } };
  const fast = { ...problem, crystallizer, objective: "shortest-batch", target: { seedMass: 0.08 } };
  const { optimal, activeLimits } = optimalCooling(fast);
  expectClose(optimal.recipe.t.at(-1), 1e-4 / (1e-7 * 0.5 ** 1.2), 2e-3);
  expect(activeLimits).toEqual(["supersaturation"]);
});

test("a distribution that the seeds can grow into is found", () => {
  const seeds = { mass: 0.015, shape: { normal: { mean: 6e-5, sd: 1e-5 } } };
  const target = { distribution: { normal: { mean: 1.2e-4, sd: 1e-5 } } };
  const crystallizer = { ...withKinetics({ nucleation: "2e7*(S - 1)^2*m3" }), seeds };
  const { outcome } = optimalCooling(
    { ...problem, crystallizer, objective: "closest-distribution", target },
    { intervals: 4 },
  ).optimal;
  expectClose(outcome.crystalMass, (0.015 * (12 ** 3 + 3 * 12)) / (6 ** 3 + 3 * 6), 0.01);
  expect(outcome.distance).toBeLessThan(0.01);
});

test("a yield is met from the model's own first temperature", () => {
  const crystallizer = {
    ...slowBatch,
    temperature: [
      [0, 323.15],
      [60, 300],
    ],
  };
  const { optimal, activeLimits } = optimalCooling(
    { crystallizer, duration: 7200, limits: { ...limits, yield: 0.3 } },
    QUICK,
  );
  expect(optimal.recipe.T[0]).toBe(323.15);
  expectClose(replayed(crystallizer, optimal).c, 0.7 * 101, 1e-3);
  expect(activeLimits).toContain("yield");
});

test.each([
  ["a jacket", { ...slowBatch, temperature: 323.5, jacket: { temperature: 323.5, UA: 50, heatCapacity: 4e6 } }],
  ["a feed", { ...slowBatch, feeds: [{ flow: 1e-6, concentration: 110, until: 3000 }] }],
  ["evaporation", { ...slowBatch, evaporation: 2e-7 }],
  ["growth dispersion", withKinetics({ dispersion: "1e-13*(S - 1)" })],
  ["aggregation and breakage", withKinetics({ aggregation: 2e-14, breakage: { rate: "0.1*x" } })],
  ["a law as a function", withKinetics({ growth: (_, { S, T }) => 1e-7 * (S - 1) * Math.exp(10 - 3100 / T) })],
])("a vessel with %s meets its target, and beats linear cooling", (_, crystallizer) => {
  const { optimal, linearCooling, errorEstimate } = optimalCooling({ ...problem, crystallizer }, { intervals: 4 });
  expectClose(replayed(crystallizer, optimal).ledger.crystals, 0.25, 1e-3);
  expect(optimal.outcome.nucleatedMass).toBeLessThan(linearCooling.outcome.nucleatedMass);
  expect(errorEstimate).toBeLessThan(0.01);
});

describe("what cannot be had", () => {
  test.each([
    [{ duration: 1200 }, ["duration"], "limits.supersaturation", (duration) => ({ duration })],
    [
      { target: { meanSize: 1e-3 } },
      ["target", "meanSize"],
      "limits.temperature.min",
      (meanSize) => ({ target: { meanSize } }),
    ],
    [
      { limits: { ...limits, yield: 0.5 } },
      ["limits", "yield"],
      "target.crystalMass",
      (least) => ({ limits: { ...limits, yield: least } }),
    ],
  ])("%o names its limit, and a value that is just feasible", (changes, path, limit, mended) => {
    const error = failure(() => optimalCooling({ ...problem, ...changes }, QUICK));
    expect(error).toMatchObject({ code: "infeasible", path });
    expect(error.message).toContain(limit);
    expect(optimalCooling({ ...problem, ...mended(error.nearest) }, QUICK).warnings).toEqual([]);
    const beyond = error.nearest * (path[0] === "duration" ? 0.99 : 1.01);
    expect(failure(() => optimalCooling({ ...problem, ...mended(beyond) }, QUICK)).code).toBe("infeasible");
  });

  test("a mass beyond equilibrium gives that at the lowest temperature", () => {
    const error = failure(() => optimalCooling({ ...problem, target: { crystalMass: 0.9 } }));
    expect(error.message).toContain("limits.temperature.min");
    expectClose(error.nearest, 0.015 + 0.01 * (101 - 30 * Math.exp(0.24)), 1e-3);
  });

  test("too much evaporation is named as the cause", () => {
    const boiled = (evaporation) => {
      const crystallizer = { ...withKinetics({ growth: "1e-6*(S - 1)" }), evaporation };
      return failure(() => optimalCooling({ ...problem, crystallizer }, { intervals: 2 }));
    };
    expect(boiled(6e-7).message).toContain("limits.heatingRate");
    expect(boiled(2e-6)).toMatchObject({ code: "vessel-dry", path: ["crystallizer", "evaporation"] });
  });

  test("a start above the limit on S is named", () => {
    const error = failure(() =>
      optimalCooling({ ...problem, crystallizer: { ...slowBatch, temperature: 303.15 } }, QUICK),
    );
    expect(error.path).toEqual(["limits", "supersaturation"]);
    expectClose(error.nearest, 101 / (30 * Math.exp(0.72)), 1e-3);
  });
});

test.each([
  [{ duration: -1 }, {}, ["duration"]],
  [{ target: {} }, {}, ["target"]],
  [{ target: { crystalMass: 0.2, seedMass: 0.2 } }, {}, ["target"]],
  [{ objective: "closest-distribution" }, {}, ["target", "distribution"]],
  [{ limits: { supersaturation: 0.1 } }, {}, ["limits", "supersaturation"]],
  [{ limits: { temperature: { min: 330 } } }, {}, ["limits", "temperature", "min"]],
  [{ limits: { cooling: 1 } }, {}, ["limits", "cooling"]],
  [{ crystallizer: { ...slowBatch, seeds: undefined } }, {}, ["crystallizer", "seeds"]],
  [{ crystallizer: { ...slowBatch, stages: [{}] } }, {}, ["crystallizer", "stages"]],
  [
    { crystallizer: { ...slowBatch, solute: { ...slowBatch.solute, solubility: 90 } } },
    {},
    ["crystallizer", "solute", "solubility"],
  ],
  [{ crystallizer: withKinetics({ nucleation: "sqrt(1.01 - S)" }) }, {}, ["crystallizer", "kinetics", "nucleation"]],
  [{}, { route: "analytic" }, ["route"]],
  [{}, { route: "direct", seriesOrder: 8 }, ["seriesOrder"]],
  [{}, { tolerance: 2 }, ["tolerance"]],
])("bad input %# is refused at its field", (changes, options, path) => {
  expect(failure(() => optimalCooling({ ...problem, ...changes }, options)).path).toEqual(path);
});

test("an aborted signal cancels the search", () => {
  expect(failure(() => optimalCooling(problem, { signal: { aborted: true } })).code).toBe("cancelled");
});
