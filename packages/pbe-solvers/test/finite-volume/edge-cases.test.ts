import { describe, expect, test } from "vitest";
import { finiteVolume, qmom, solve } from "../../src";
import { codesOf, EXPONENTIAL, errorOf, expectClose, inLength, inVolume, run } from "./support";

test("an empty vessel fills by nucleation alone", () => {
  const { initial, final } = run(inLength({ nucleation: { rate: 1e9 }, growth: 1e-8 }, 100));
  expect(initial.moments[0]).toBe(0);
  expectClose(final.moments[0], 1e11, 1e-12);
  expectClose(final.moments[3], 2.5e-8, 1e-4);
});

test.each([0.3, 0.32])("nucleation sets in as a clear solution, of solubility %d at first, is cooled", (solubility) => {
  const excess = `max(c/(${solubility} - 0.1*t/7200) - 1, 0)`;
  const processes = {
    growth: `1e-6*${excess}^1.3`,
    nucleation: { rate: `1e11*${excess}^2.5` },
    states: { c: { initial: 0.3, perMassFormed: -1 } },
  };
  const expected = solve(inLength(processes, 7200), qmom(), { tolerance: 1e-8 }).final;
  // A negligible removal brings in the splitting.
  for (const removal of [0, 1e-12]) {
    const { final } = run(inLength({ ...processes, removal }, 7200));
    for (let k = 0; k < 4; k++) expectClose(final.moments[k], expected.moments[k], 1e-3);
  }
});

test("a vessel that stays empty has no percentiles", () => {
  expect(run(inLength({ growth: 1, aggregation: 1 }, 1)).distribution.massPercentiles).toBeNull();
});

test("when everything dissolves, the mass is back in solution", () => {
  const initial = { monodisperse: { number: 3.125e12, size: 2e-6 } };
  const states = { c: { initial: 0, perMassFormed: -1000 } };
  const { history, warnings } = run(inLength({ initial, growth: -1e-8, states }, 300, { outputs: [198, 202, 300] }));
  expectClose(history.moments[0][0], 3.125e12, 1e-12);
  expect([...history.moments[0].slice(1)]).toEqual([0, 0]);
  expectClose(history.states.c[2], 1000 * 3.125e12 * 8e-18, 1e-12);
  expect(warnings).toEqual([]);
});

describe("particles that grow off the grid", () => {
  const problem = inLength({ initial: { normal: { mean: 80e-6, sd: 5e-6 } }, growth: 1e-6 / 60 }, 3600);

  test.each([{}, { to: 1e-4, cells: 100, extend: true }, { to: 1e-5, spacing: "geometric", extend: true }])(
    "make the grid %j extend",
    (grid) => {
      const { final, warnings } = run(problem, grid);
      expectClose(final.moments[0], 1, 1e-5);
      expectClose(final.moments[1], 140e-6, 1e-3);
      expect(warnings).toEqual([]);
    },
  );

  test("are reported if it is fixed", () => {
    const { final, warnings } = run(problem, { to: 1e-4 });
    expectClose(final.ledger.lost, 1e-12, 1e-4);
    expect(warnings).toEqual([{ code: "mass-lost", message: expect.stringMatching(/^100% of the mass/) }]);
  });
});

test.each([{}, { to: 2e-4, cells: 100 }, { from: 1e-8, to: 1e-3, cells: 60, spacing: "geometric" }])(
  "nuclei smaller than the first cell of %j all count",
  (grid) => {
    const { final, cost } = run(inLength({ nucleation: { rate: 1e9, size: 1e-9 }, growth: 1e-7 }, 1000), grid);
    expectClose(final.moments[0], 1e12, 1e-12);
    expect(cost.steps).toBeLessThan(1000);
  },
);

test.each([
  [{}, 0],
  [{ to: 1e-6, cells: 200 }, 0],
  [{}, 1e-22],
])("a nucleation burst on the grid %j with the kernel %d ends at saturation", (grid, aggregation) => {
  const processes = {
    growth: "1e-8*(c/0.01 - 1)",
    nucleation: { rate: "if(c > 0.01, 1e30*exp(-200/ln(c/0.01)^2), 0)" },
    aggregation,
    states: { c: { initial: 1, perMassFormed: -4500 } },
  };
  const { history, final, cost } = run(inLength(processes, 100), grid);
  expect(cost.evaluations).toBeLessThan(20_000);
  expect(Math.min(...history.states.c) / 0.01).toBeGreaterThan(1 - 1e-6);
  expectClose(4500 * final.moments[3], 1 - final.states.c, 1e-12);
  expectClose(final.states.c, 0.01, 1e-4);
});

test.each(["van-leer", "minmod", "superbee", "mc", "upwind"])("a sharp pulse stays sharp with %s", (limiter) => {
  const problem = inLength({ initial: { density: "if(abs(x - 15e-6) < 5e-6, 1e6, 0)" }, growth: 1e-6 }, 60);
  const { history, distribution } = run(problem, { to: 1e-4, cells: 100 }, { limiter });
  for (const number of history.moments[0]) expectClose(number, 10, 1e-12);
  for (const [i, count] of distribution.count.entries()) expectClose(count, i >= 70 && i < 80 ? 1 : 0, 0, 1e-8);
});

test("on 35 geometric cells the seeds keep their number and mass, and crystals gain what the solution loses", () => {
  const excess = "(c/(0.3 - 0.1*t/7200) - 1)";
  const processes = {
    initial: { lognormal: { median: 5e-5, geometricSd: 1.5 }, scale: { m3: 4e-3 } },
    growth: `1e-7*${excess}*(1 + 1e3*x)`,
    nucleation: { rate: `1e8*m3*${excess}^2` },
    aggregation: `1e-16*${excess}^2`,
    states: { c: { initial: 0.3, perMassFormed: -1 } },
  };
  const { history, initial } = run(inLength(processes, 7200), {
    from: 1e-7,
    to: 1e-2,
    cells: 35,
    spacing: "geometric",
  });
  expectClose(initial.moments[3], 4e-3, 1e-12);
  expectClose(initial.moments[0], 4e-3 / (5e-5 ** 3 * Math.exp(4.5 * Math.log(1.5) ** 2)), 1e-9);
  expect(history.states.c.at(-1)).toBeLessThan(0.25);
  for (const [row, c] of history.states.c.entries()) {
    expectClose(history.moments[3][row] + history.ledger.lost[row] - 4e-3, 0.3 - c, 0, 1e-13);
  }
});

test("odd output times each get a finite row", () => {
  for (const outputs of [[0], [0, 60, 60, 120]]) {
    const { history } = run(
      inLength({ initial: EXPONENTIAL, growth: 0.1, removal: 0.01 }, outputs.at(-1), { outputs }),
    );
    expect([...history.t]).toEqual(outputs);
    for (const [row, t] of outputs.entries()) expectClose(history.moments[0][row], Math.exp(-0.01 * t), 1e-3);
  }
});

test("mean sizes and percentiles are those of the input", () => {
  const lognormal = run(inLength({ initial: { lognormal: { median: 50e-6, geometricSd: 1.5 } } }, 1));
  expectClose(lognormal.distribution.massPercentiles.d50, 81.88e-6, 1e-3);
  expectClose(lognormal.final.moments[4] / lognormal.final.moments[3], 88.89e-6, 1e-3);
  const { moments } = run(inLength({ initial: [10, 20].map((size) => ({ monodisperse: { size } })) }, 1)).final;
  expectClose(moments[3] / moments[2], 18, 1e-5);
  expectClose(moments[4] / moments[3], 170 / 9, 1e-5);
});

test("a grid too coarse for the particles is reported", () => {
  expect(codesOf(run(inLength({ initial: EXPONENTIAL }, 1), { to: 1000, cells: 20 }))).toEqual(["coarse-grid"]);
  const nucleating = inLength({ nucleation: { rate: 1 }, growth: 1 }, 1);
  expect(codesOf(run(nucleating, { from: 1, to: 5 }))).toEqual(["coarse-grid"]);
});

describe("gelation", () => {
  const gelling = (end) => inVolume({ initial: EXPONENTIAL, aggregation: "x*y" }, end);

  test.each([{}, { to: 20, cells: 100, extend: true }])("is an error on the grid %j", (grid) => {
    const error = errorOf(() => run(gelling(1), grid));
    expect(error.code).toBe("gelation");
    expectClose(Number(/t = ([\d.]+)/.exec(error.message)[1]), 0.5, 0.1);
  });

  test("is a warning on a fixed grid", () => {
    expect(run(gelling(1), { to: 100, cells: 300 }).warnings[0].message).toMatch(/of the mass .* gelation/);
  });

  test("is no obstacle before the gel point", () => {
    expectClose(run(gelling(0.45)).final.moments[2], 2 / (1 - 2 * 0.45), 1e-2);
  });
});

describe("a refusal names its cause", () => {
  test.each([
    [{ limiter: "koren" }, "method.limiter"],
    [{ cells: 10 }, "method.cells"],
    [{ grid: null }, "method.grid"],
    [{ grid: { cells: 1 } }, "method.grid.cells"],
    [{ grid: { cells: 1e9 } }, "method.grid.cells"],
    [{ grid: { from: -1 } }, "method.grid.from"],
    [{ grid: { from: 2, to: 1 } }, "method.grid.to"],
    [{ grid: { to: Number.NaN } }, "method.grid.to"],
    [{ grid: { spacing: "log" } }, "method.grid.spacing"],
    [{ grid: { extend: "yes" } }, "method.grid.extend"],
  ])("for the options %j", (options, path) => {
    expect(errorOf(() => finiteVolume(options)).path.join(".")).toBe(path);
  });

  test.each([
    [{ initial: { moments: [1, 1, 2, 6, 24, 120] } }, {}, "unsupported", /qmom/],
    [{ aggregation: "abs(x - y)" }, { to: 20, cells: 30_000 }, "too-many-cells", /20000/],
    [{ breakage: { rate: 1 } }, { to: 20, cells: 30_000 }, "too-many-cells", /8000/],
    [{ nucleation: { rate: 1, size: 30 } }, { to: 20 }, "invalid-value", /nuclei/],
    [{ aggregation: "sqrt(5 - x - y)" }, { to: 20 }, "non-finite-rate", /^aggregation/],
    [{ removal: "0.5 - t" }, {}, "negative-rate", /^removal/],
    [{ growth: "x^2" }, {}, "unbounded-growth", /outgrow/],
    [
      { feed: { rate: 1e9, distribution: EXPONENTIAL }, removal: 1e9 },
      { to: 20, cells: 20 },
      "too-many-steps",
      /would take/,
    ],
  ])("for %j on %j", (processes, grid, code, message) => {
    const error = errorOf(() => run(inVolume({ initial: EXPONENTIAL, ...processes }, 1), grid));
    expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)]);
  });
});

test("progress never falls, and a run can be cancelled", () => {
  const problem = inLength({ initial: EXPONENTIAL, growth: 1 }, 100);
  const method = finiteVolume({ grid: { to: 30, cells: 60, extend: true } });
  const fractions = [];
  solve(problem, method, { onProgress: (fraction) => fractions.push(fraction) });
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(errorOf(() => solve(problem, method, { signal: { aborted: true } })).code).toBe("cancelled");
});
