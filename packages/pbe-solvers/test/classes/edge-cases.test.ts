import { describe, expect, test } from "vitest";
import { cellAverage, fixedPivot, hounslow, solve } from "../../src";
import { draw } from "../finite-volume/random-problem";
import { codesOf, EXPONENTIAL, errorOf, expectClose, inLength, inVolume, runWith } from "./support";

// The last column is the error that the grid allows.
describe.each([
  ["hounslow", (options = {}) => hounslow({ q: 5, ...options }), 0.03],
  ["fixedPivot", fixedPivot, 0.005],
  ["cellAverage", cellAverage, 0.005],
])("%s", (_name, method, error) => {
  test.each([0, 1e-9])("fills an empty vessel with nuclei of size %d", (size) => {
    const { initial, final, warnings } = runWith(
      method(),
      inLength({ nucleation: { rate: 1e9, size }, growth: 1e-7 }, 1000),
    );
    expect(initial.moments[0]).toBe(0);
    expectClose(final.moments[0], 1e12, 1e-6);
    expectClose(final.moments[3], 0.25, error);
    expect(warnings).toEqual([]);
  });

  test("returns dissolved crystals to the solution", () => {
    const initial = { monodisperse: { number: 3.125e12, size: 2e-6 } };
    const states = { c: { initial: 0, perMassFormed: -1000 } };
    const { final, warnings } = runWith(method(), inLength({ initial, growth: -1e-8, states }, 300));
    expect(warnings).toEqual([{ code: "coarse-grid", message: expect.stringMatching(/spreads .* finite-volume/) }]);
    expect(final.moments[0]).toBeLessThan(1e-4 * 3.125e12);
    expectClose(final.states.c, 1000 * 3.125e12 * 8e-18, 1e-6);
  });

  test("extends its grid, or says what a fixed one lost", () => {
    const problem = inLength({ initial: { normal: { mean: 80e-6, sd: 5e-6 } }, growth: 1e-6 / 60 }, 3600);
    const { final, warnings } = runWith(method({ grid: { to: 1e-4, extend: true } }), problem);
    expectClose(final.moments[1], 140e-6, error);
    expect(warnings).toEqual([]);
    expect(codesOf(runWith(method({ grid: { to: 1e-4 } }), problem))).toContain("mass-lost");
  });

  test("ends a nucleation burst at saturation", () => {
    const processes = {
      growth: "1e-8*(c/0.01 - 1)",
      nucleation: { rate: "if(c > 0.01, 1e30*exp(-200/ln(c/0.01)^2), 0)" },
      states: { c: { initial: 1, perMassFormed: -4500 } },
    };
    const { history, final } = runWith(method(), inLength(processes, 100));
    expect(Math.min(...history.states.c) / 0.01).toBeGreaterThan(1 - 1e-4);
    expectClose(4500 * final.moments[3], 1 - final.states.c, 1e-9);
    expectClose(final.moments[0], solve(inLength(processes, 100)).final.moments[0], error);
  });

  test("keeps the number of a sharp pulse", () => {
    const problem = inLength({ initial: { density: "if(abs(x - 15e-6) < 5e-6, 1e6, 0)" }, growth: 1e-6 }, 60);
    for (const number of runWith(method({ grid: { to: 3e-4 } }), problem).history.moments[0])
      expectClose(number, 10, 1e-11);
  });

  test("gives a row for each odd output time, and stops when told", () => {
    const processes = { initial: EXPONENTIAL, growth: 0.1, removal: "if(t < 60, 0.01, 0.02)" };
    for (const outputs of [[0], [0, 60, 60, 120]]) {
      const { history } = runWith(method(), inLength(processes, outputs.at(-1), { outputs }));
      expect([...history.t]).toEqual(outputs);
    }
    expectClose(runWith(method(), inLength(processes, 120, { stopWhen: "m0 < exp(-1)" })).final.t, 80, 1e-4);
  });

  test("keeps the mean sizes of its input", () => {
    const { moments } = runWith(
      method(),
      inLength({ initial: [10, 20].map((size) => ({ monodisperse: { size } })) }, 1),
    ).final;
    expectClose(moments[3], 9000, 1e-12);
    expectClose(moments[4] / moments[3], 170 / 9, error / 10);
  });

  test("refuses moments alone and gelation", () => {
    expect(errorOf(() => solve(inVolume({ initial: { moments: [1, 1, 2, 6] } }, 1), method())).message).toMatch(/qmom/);
    expect(errorOf(() => solve(inVolume({ initial: EXPONENTIAL, aggregation: "x*y" }, 1), method())).code).toBe(
      "gelation",
    );
  });
});

const SEEDS = Array.from({ length: 36 }, (_, i) => i + 1);

test.each(SEEDS)("a solute loses exactly what the classes gain (seed %d)", (seed) => {
  const { problem, grid } = draw(seed);
  const method = [hounslow(), fixedPivot({ grid }), cellAverage({ grid })][seed % 3];
  const { history } = runWith(method, { ...problem, dispersion: seed % 4 === 0 ? "0.05*c^2*(1 + x)" : 0 });
  const { grown, nucleated } = history.ledger;
  for (const [row, c] of history.states.c.entries()) expectClose(c, 1 - 0.02 * (grown[row] + nucleated[row]), 0, 1e-10);
});
