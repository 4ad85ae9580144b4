import { finiteVolume } from "@ostwald/pbe-solvers";
import { describe, expect, test } from "vitest";
import { simulate } from "../src";
import { batch, expectClose, failure, MASS_FACTOR, METHODS } from "./support";

const still = { vessel: { volume: 1e-3 }, crystal: batch.crystal };

describe.each(Object.entries(METHODS))("%s", (_name, method) => {
  test("an unseeded vessel gets no invented seed", () => {
    const { initial, final } = simulate(
      {
        ...still,
        solute: { measure: "kg/m3", initial: 20, solubility: 10 },
        kinetics: { growth: 1e-8, nucleation: 1e9 },
        time: { end: 100 },
      },
      method(),
    );
    expect(initial.moments[0]).toBe(0);
    expectClose(final.moments[0], 1e11, 1e-6);
    expectClose(final.ledger.crystals, 1e-3 * MASS_FACTOR * 2.5e-8, 1e-2);
  });

  test("a nucleation burst ends at saturation or above, with the mass closed", () => {
    const { history, final, balanceError } = simulate(
      {
        vessel: { volume: 1e-3 },
        crystal: { density: 4500, shapeFactor: Math.PI / 6 },
        solute: { measure: "kg/m3", initial: 1, solubility: 0.01 },
        kinetics: { growth: "1e-8*(S - 1)", nucleation: "1e30*exp(-200/ln(S)^2)" },
        time: { end: 100 },
      },
      method(),
    );
    expect(Math.min(...history.S)).toBeGreaterThanOrEqual(1 - 1e-6);
    expectClose(final.ledger.crystals, 0.99e-3, 1e-4);
    expect(balanceError).toBeLessThan(1e-8);
  });

  test.each([1e-8, -1e-8])("everything dissolves at a rate of %s, and the mass is back in solution", (dissolution) => {
    const { history, final, warnings } = simulate(
      {
        ...still,
        solute: { measure: "kg/m3", initial: 1, solubility: 10 },
        seeds: { shape: { monodisperse: { number: 3.125e12, size: 2e-6 } } },
        kinetics: { dissolution },
        time: { end: 300, outputs: [100, 250, 300] },
      },
      method(),
    );
    expectClose(history.moments[3][0], 3.125e-6, 1e-2);
    expect(history.moments[0][1]).toBeLessThan(3.125e12 * 1e-9);
    expectClose(final.c, 1 + MASS_FACTOR * 2.5e-5, 1e-9);
    expect(warnings.map(({ code }) => code)).not.toContain("undersaturated");
  });

  test("a rate that does not vanish at saturation holds the solution there as it cools", () => {
    const { final, balanceError } = simulate({ ...batch, kinetics: { growth: 1e-6 } }, method());
    expectClose(final.c, 60, 1e-3);
    expect(balanceError).toBeLessThan(1e-8);
  });

  test.each([[[0]], [[0, 60, 60, 120]]])("the output times %j each get a finite row", (outputs) => {
    const { history } = simulate({ ...batch, time: { end: 120, outputs } }, method());
    expect([...history.t]).toEqual(outputs);
    for (const column of [history.c, history.S, history.T, ...history.moments, ...Object.values(history.ledger)]) {
      expect([...column].filter(Number.isFinite)).toHaveLength(outputs.length);
    }
  });

  test.each(["1e-7*(1 - S)", "1e-7*(1 - S)*(1 + 100*x)", "1e-7*(1 - S)*integral(exp(x))/m0"])(
    "growth by %s, negative above saturation, is refused",
    (growth) => {
      const error = failure(() => simulate({ ...batch, kinetics: { growth }, time: { end: 600 } }, method()));
      expect(error).toMatchObject({ name: "InputError", path: ["kinetics", "growth"] });
      expect(error.message).toContain("must not be negative");
    },
  );
});

test("on 35 geometric cells the crystals gain what the solution loses", () => {
  const grid = { from: 1e-6, to: 2e-3, cells: 35, spacing: "geometric" };
  const { initial, final } = simulate(
    { ...batch, kinetics: { ...batch.kinetics, aggregation: 1e-13 } },
    finiteVolume({ grid }),
  );
  expect(final.c).toBeLessThan(90);
  expectClose(final.ledger.crystals + final.ledger.lost - initial.ledger.crystals, 0.01 * (102 - final.c), 1e-10);
  expect(final.ledger.lost).toBeLessThan(1e-3 * final.ledger.crystals);
});

test("the ledger counts what grows off a fixed grid", () => {
  const { final, balanceError, warnings } = simulate(batch, finiteVolume({ grid: { to: 2.5e-4, extend: false } }));
  expect(final.ledger.lost).toBeGreaterThan(0.02);
  expect(balanceError).toBeLessThan(1e-8);
  expect(warnings).not.toHaveLength(0);
});

test("dissolution by either sign of the driving force stops at saturation", () => {
  for (const dissolution of ["1e-5*(1 - S)", "1e-5*(S - 1)", { powerLaw: { k: 1e-5, order: 1 } }]) {
    const solute = { ...batch.solute, initial: 99 };
    const { final } = simulate({ ...batch, solute, temperature: 313.15, kinetics: { ...batch.kinetics, dissolution } });
    expectClose(final.c, 100, 1e-3);
    expectClose(final.ledger.crystals, 0.01, 2e-3);
  }
});

test("a law that stops growth at a largest size is not taken for a negative one", () => {
  const seeds = { mass: 1e-4, shape: { normal: { mean: 5e-5, sd: 5e-6 } } };
  const { final } = simulate({ ...batch, seeds, kinetics: { growth: "1e-5*(S - 1)*(1 - x/1e-4)" } }, METHODS.qmom());
  expectClose(final.moments[1] / final.moments[0], 1e-4, 1e-3);
});

test("undersaturation without a dissolution law draws a warning, even between the outputs", () => {
  const temperature = [
    [0, 313.15],
    [100, 333.15],
    [200, 313.15],
  ];
  const warm = { ...batch, temperature, time: { end: 200, outputs: [200] } };
  expect(simulate(warm).warnings).toEqual([{ code: "undersaturated", message: expect.stringContaining("t = 100 s") }]);
  expect(simulate({ ...warm, seeds: undefined }).warnings).toEqual([]);
  expect(simulate(batch).warnings).toEqual([]);
});

test.each([
  [1e-3, []],
  [1e-6, ["tolerance-not-met"]],
])("the estimate covers a batch held at saturation, at tolerance %s", (tolerance, codes) => {
  const held = { ...batch, kinetics: { growth: 3e-7 }, time: { end: 3600, outputs: [1800, 3000] } };
  const { history, errorEstimate, warnings } = simulate(held, undefined, { tolerance, distribution: false });
  for (const [row, t] of history.t.entries()) {
    expectClose(history.ledger.crystals[row], 0.02 + 0.01 * (2 + t / 90), 2 * errorEstimate);
  }
  expect(errorEstimate > tolerance).toBe(codes.length > 0);
  expect(warnings.map(({ code }) => code)).toEqual(codes);
});

test.each([
  [{ mass: 1e-3, shape: { lognormal: { median: 50, geometricSd: 1.2 } } }, /in metres/],
  [{ mass: 5, shape: { lognormal: { median: 50e-6, geometricSd: 1.2 } } }, /% of the vessel/],
  [{ mass: 1e-3, shape: { lognormal: { number: 5, median: 50e-6, geometricSd: 1.2 } } }, /number is not used/],
])("the seeds %j draw a warning", (seeds, message) => {
  const solute = { measure: "kg/m3", initial: 12, solubility: 10 };
  const { warnings } = simulate({ ...still, solute, seeds, kinetics: { growth: "1e-7*(S - 1)" }, time: { end: 1 } });
  expect(warnings).toEqual([{ code: "doubtful-seeds", message: expect.stringMatching(message) }]);
});
