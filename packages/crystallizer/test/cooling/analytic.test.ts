import { describe, expect, test } from "vitest";
import { optimalCooling } from "../../src";
import cases from "../reference/cooling.json";
import { expectClose, failure } from "../support";
import { MASS, paperProblem, TABLE_1, temperatureAt } from "./support";

describe.each(["cooling-table1", "cooling-strong-nucleation", "cooling-asl"])("%s", (id) => {
  const { parameters, expected } = cases[id];

  test.each([
    ["exact", undefined],
    ["p8", 8],
  ])("the %s model gives the reference solution, its bounds and its temperatures", (model, seriesOrder) => {
    const found = optimalCooling(paperProblem(parameters), { seriesOrder });
    const { tauF, psi, tauC, u0, lower, upper, T } = expected[model];
    expect(found.route).toBe("analytic");
    expectClose(found.analytic.growthLength, tauF, 1e-8);
    expectClose(found.analytic.costate, psi * MASS, 1e-6);
    expectClose(found.analytic.limitedFrom, tauC, 1e-6);
    expectClose(found.analytic.initialGrowthRate, 1 / u0, 1e-6);
    expectClose(found.lowerBound, lower * MASS, 1e-6);
    expectClose(found.upperBound, upper * MASS, 1e-6);
    for (const [i, t] of expected.times.entries()) {
      expect(Math.abs(temperatureAt(found.optimal.recipe, t) - 273.15 - T[i])).toBeLessThan(1e-4);
    }
    if (seriesOrder) return;

    const { outcome, simulation } = found.optimal;
    expectClose(outcome.seedMass, parameters.target * MASS, 1e-3);
    expectClose(outcome.nucleatedMass, upper * MASS, 1e-3);
    expectClose(simulation.final.ledger.crystals, (parameters.target + upper) * MASS, 1e-3);
    expectClose(found.constantSupersaturation.outcome.nucleatedMass, expected.constantS.cost * MASS, 1e-3);
    expect(found.warnings).toEqual([]);
    if (!expected.linear) return;
    expectClose(found.linearCooling.outcome.nucleatedMass, expected.linear.cost * MASS, 1e-3);
    expect(found.linearCooling.recipe.T[0] - 273.15).toBeCloseTo(expected.linear.TStart, 6);
    expect(found.linearCooling.recipe.T[1] - 273.15).toBeCloseTo(expected.linear.TEnd, 3);
  });
});

test.each([1, 0.3])("the series for z = %s has the reference coefficients", (z) => {
  const { b, nu, a } = cases["cooling-series-coefficients"].expected[`z${z}`];
  const { series } = optimalCooling(paperProblem({ z }), { seriesOrder: 8 }).analytic;
  const { mw } = TABLE_1.parameters;
  for (let k = 0; k <= 8; k++) {
    if (k < 3) expect(series.cube[k]).toBe(0);
    else expectClose(series.cube[k], b[k], 1e-8);
    expectClose(series.internalMoments[k] * mw, nu[k], 1e-8);
    expectClose(series.seedMoment[k] * mw, a[k], 1e-8);
  }
});

test("power laws are recognized in formulas, and with a function for the size factor", () => {
  const problem = paperProblem();
  const { kg, g, kb, b } = TABLE_1.parameters;
  const nucleation = `m3*(S - 1)^${b}*${kb}`;
  const growths = [
    `(2 + 800*x)*${kg}*(S - 1)^${g}/2`,
    { powerLaw: { k: kg, order: g }, sizeFactor: (x) => 1 + 400 * x },
  ];
  for (const growth of growths) {
    const found = optimalCooling({
      ...problem,
      crystallizer: { ...problem.crystallizer, kinetics: { growth, nucleation } },
    });
    expectClose(found.upperBound, TABLE_1.expected.exact.upper * MASS, 1e-6);
  }
});

test("with primary nucleation and equal seeds, the cost has its closed form", () => {
  // u goes with (tau_f - tau)^(3/4) for g = 1 and b = 4, and the limit on growth is too high to matter.
  const [k, kb, length, duration] = [1e-6, 1e12, 1e-4, 3600];
  const crystallizer = {
    vessel: { volume: 1 },
    crystal: { density: 1000, shapeFactor: 1 },
    solute: { measure: "kg/m3", initial: 100, solubility: "100*exp(0.1*(TC - 80))" },
    seeds: { mass: 1, shape: { monodisperse: { size: 1e-4 } } },
    kinetics: { growth: { powerLaw: { k, order: 1 } }, nucleation: { powerLaw: { k: kb, order: 4 } } },
  };
  const found = optimalCooling({ crystallizer, duration, target: { seedMass: 8 }, limits: { supersaturation: 200 } });
  const integral = length ** 1.75 / 1.75;
  expectClose(found.lowerBound, (1000 * kb * (integral / k) ** 4) / duration ** 3, 1e-6);
  expectClose(found.optimal.outcome.nucleatedMass, found.lowerBound, 1e-3);
});

test.each([
  [{ tf: 300 }, ["duration"], "limits.growthRate", 331.3],
  [{ target: 0.003 }, ["target", "seedMass"], "needs 0.1055 kg of solute", 0.08924],
  [{ target: 5e-5 }, ["target", "seedMass"], "0.0025 kg of seeds", 0.002501],
  [{ kg: 1.3718e-5 / 60 }, ["limits", "growthRate"], /S = 41.2.*below 0.01524/, 5.919e-7],
])("the impossible case %o is refused with the nearest value", (changes, path, reason, nearest) => {
  const error = failure(() => optimalCooling(paperProblem(changes)));
  expect(error).toMatchObject({ code: "infeasible", path });
  expect(error.message).toMatch(reason);
  expectClose(error.nearest, nearest, 1e-3);
});

test("a series beyond its radius is refused", () => {
  const error = failure(() => optimalCooling(paperProblem({ alpha: 2000, z: 0.3 }), { seriesOrder: 16 }));
  expect(error).toMatchObject({ code: "series-diverges", path: ["seriesOrder"] });
});
