import { solve } from "@ostwald/pbe-solvers";
import { describe, expect, test } from "vitest";
import { simulate, toProblem } from "../src";
import { batch, expectClose, MASS_FACTOR, rungeKutta } from "./support";

const exact = { tolerance: 1e-7, distribution: false };

/** m0 to m4 and c of `batch`, with c integrated in its own measure. `slope` is dc over d(solute per unit of the basis). */
function momentEquations({ amount, initial, solubility, slope }) {
  const shape = [0, 1, 2, 3, 4].map((k) => 1e-4 ** k * Math.exp((k * Math.log(1.2)) ** 2 / 2));
  const seeds = shape.map((moment) => (moment * 0.02) / (MASS_FACTOR * amount * shape[3]));
  const rates = (t, [m0, m1, m2, m3, , c]) => {
    const s = c / solubility(40 - t / 180) - 1;
    const G = 2e-7 * s;
    return [1e9 * s * s * m3, G * m0, 2 * G * m1, 3 * G * m2, 4 * G * m3, -slope(c) * MASS_FACTOR * 3 * G * m2];
  };
  return rungeKutta(rates, [...seeds, initial], 3600, 4000);
}

describe.each([
  { measure: "kg/m3", vessel: { volume: 0.01 }, unit: 1, slope: () => 1 },
  { measure: "kg/kg", vessel: { solvent: 9 }, unit: 1e-3, slope: () => 1 },
  { measure: "mass-fraction", vessel: { solvent: 9 }, unit: 1e-3, slope: (w) => (1 - w) ** 2 },
  // A m3 of this solution holds 1050 - 102 kg of solvent.
  { measure: "kg/m3", vessel: { solvent: 9 }, solutionDensity: 1050, unit: 1, slope: () => 948 },
  { measure: "kg/kg", vessel: { volume: 0.01 }, solutionDensity: 1102, unit: 1e-3, slope: () => 1 / 1000 },
  {
    measure: "mass-fraction",
    vessel: { volume: 0.01 },
    solutionDensity: 1000,
    unit: 1e-3,
    slope: (w) => (1 - w) ** 2 / 898,
  },
])("$measure in $vessel", ({ measure, vessel, solutionDensity, unit, slope }) => {
  const solute = { measure, initial: 102 * unit, solubility: `${unit}*(20 + 2*TC)`, solutionDensity };
  const amount = vessel.volume ?? vessel.solvent;
  const wanted = momentEquations({ amount, initial: 102 * unit, solubility: (TC) => unit * (20 + 2 * TC), slope });

  test.each([
    ["closed moments", exact, 1e-6],
    ["a distribution", {}, 1e-3],
  ])("follows the moment equations with %s", (_, options, tolerance) => {
    const { initial, final, balanceError } = simulate({ ...batch, vessel, solute }, undefined, options);
    for (const k of [0, 1, 2, 3]) expectClose(final.moments[k], wanted[k], tolerance);
    expectClose(final.c, wanted[5], tolerance);
    expectClose(initial.c, 102 * unit, 1e-14);
    expectClose(initial.ledger.crystals, 0.02, 1e-9);
    expectClose(final.ledger.crystals, MASS_FACTOR * amount * wanted[3], tolerance);
    expect(balanceError).toBeLessThan(1e-8);
  });
});

describe("other ways to state the same batch", () => {
  const [m0, , , m3, , c] = momentEquations({
    amount: 0.01,
    initial: 102,
    solubility: (TC) => 20 + 2 * TC,
    slope: () => 1,
  });
  const solubility = (T) => 20 + 2 * (T - 273.15);

  test.each([
    [
      "power laws",
      { kinetics: { growth: { powerLaw: { k: 2e-7, order: 1 } }, nucleation: { secondary: { k: 1e9, order: 2 } } } },
    ],
    [
      "a size factor and a sum of terms",
      {
        kinetics: {
          growth: { powerLaw: { k: 1e-7, order: 1 }, sizeFactor: () => 2 },
          nucleation: { rate: "4e8*(c/csat - 1)^2*m3", secondary: { k: 6e8, order: 2 } },
        },
      },
    ],
    [
      "functions",
      {
        kinetics: {
          growth: (_x, { c, TC }) => 2e-7 * (c / (20 + 2 * TC) - 1),
          nucleation: ({ S, moment }) => 1e9 * (S - 1) ** 2 * moment(3),
        },
      },
    ],
    [
      "formulas with a solubility function",
      {
        solute: { ...batch.solute, solubility },
        kinetics: { ...batch.kinetics, nucleation: "1e9*(S - 1)^2*integral(x^3)" },
      },
    ],
  ])("%s", (_, change) => {
    const { final } = simulate({ ...batch, ...change }, undefined, { tolerance: 1e-4 });
    expectClose(final.moments[0], m0, 1e-4);
    expectClose(final.moments[3], m3, 1e-4);
    expectClose(final.c, c, 1e-4);
  });

  test("its population balance, solved directly", () => {
    expectClose(solve(toProblem(batch), undefined, exact).final.states.dissolved, c, 1e-6);
  });
});

test("a temperature programme is linear between its points, jumps at a repeated time and holds after its end", () => {
  const temperature = [
    [0, 310],
    [100, 300],
    [100, 295],
    [200, 290],
  ];
  const { history } = simulate(
    { ...batch, temperature, time: { end: 300, outputs: [50, 150, 300] } },
    undefined,
    exact,
  );
  expect([...history.T]).toEqual([305, 292.5, 290]);
  expectClose(history.csat[2], 20 + 2 * 16.85, 1e-12);
});

test("stopWhen ends the run at the concentration that it names", () => {
  const { status, final } = simulate({ ...batch, time: { end: 3600, stopWhen: "c < 95" } }, undefined, exact);
  expect(status).toBe("stopped");
  expectClose(final.c, 95, 1e-6);
});

test("aggregation halves the number in the time that the kernel sets, and leaves the solution alone", () => {
  const seeds = { shape: { lognormal: { number: 1e9, median: 1e-4, geometricSd: 1.2 } } };
  const { final } = simulate({ ...batch, seeds, kinetics: { aggregation: 2e-12 }, time: { end: 1000 } });
  expectClose(final.moments[0], 5e8, 1e-3);
  expect(final.c).toBe(102);
});

test("binary breakage at a constant rate multiplies the number exponentially", () => {
  const { initial, final } = simulate({ ...batch, kinetics: { breakage: { rate: 1e-3 } }, time: { end: 1000 } });
  expectClose(final.moments[0] / initial.moments[0], Math.E, 1e-3);
  expectClose(final.ledger.crystals + final.ledger.lost, 0.02, 1e-9);
});
