import { describe, expect, test } from "vitest";
import { auto, closedMoments, finiteVolume, qmom, solve } from "../../src";
import { referenceProblems } from "../reference-problems";
import { codesOf, errorOf, expectClose, inLength, inVolume, run } from "./support";

describe.each([true, false])("with distribution: %s", (distribution) => {
  test("an empty vessel fills without an invented seed", () => {
    const { initial, final } = run(inLength({ nucleation: { rate: 1e9 }, growth: 1e-8 }, 100), { distribution });
    expect([...initial.moments]).toEqual([0, 0, 0, 0, 0, 0]);
    expectClose(final.moments[0], 1e11, 1e-12);
    expectClose(final.moments[3], 2.5e-8, 1e-9);
  });

  test("the moments of one size are that size", () => {
    const solution = run(inLength({ initial: { moments: [1, 2, 4, 8, 16, 32] }, growth: "1/x" }, 6), { distribution });
    for (const [k, moment] of solution.final.moments.entries()) expectClose(moment, 4 ** k, 1e-3);
    if (distribution) expectClose(solution.distribution.massPercentiles.d10, 4, 1e-3);
  });

  test("everything dissolves, and its mass is back in solution", () => {
    const states = { c: { initial: 0, perMassFormed: -1000 } };
    const problem = inLength(
      { initial: { monodisperse: { number: 3.125e12, size: 2e-6 } }, growth: -1e-8, states },
      300,
      {
        outputs: [199, 200, 300],
      },
    );
    const { history, final } = run(problem, { distribution });
    expect([...history.moments[0]]).toEqual([3.125e12, 0, 0]);
    expectClose(final.states.c, 0.025, 1e-12);
  });

  test("nuclei far smaller than anything else are all counted", () => {
    const { final } = run(inLength({ nucleation: { rate: 1e9, size: 1e-9 }, growth: 1e-7 }, 1000), { distribution });
    expectClose(final.moments[0], 1e12, 1e-12);
  });

  test("a burst of nucleation ends at saturation in few steps", () => {
    const problem = inLength(
      {
        nucleation: { rate: "if(c > 0.01, 1e30*exp(-200/ln(c/0.01)^2), 0)" },
        growth: "1e-8*max(c/0.01 - 1, 0)",
        states: { c: { initial: 1, perMassFormed: -4500 } },
      },
      100,
    );
    const { history, final, cost } = run(problem, { distribution });
    expect(Math.min(...history.states.c) / 0.01).toBeGreaterThan(1 - 1e-4);
    expectClose(final.states.c + 4500 * final.moments[3], 1, 1e-10);
    expect(cost.steps).toBeLessThan(2000);
  });

  test.each([[[0]], [[0, 60, 60, 120]], [[120, 0]]])("the output times %j each get a finite row", (outputs) => {
    const problem = inLength({ initial: { normal: { mean: 100, sd: 5 } }, growth: 1 }, 120, { outputs });
    const { history, final } = run(problem, { distribution });
    expect([...history.t]).toEqual(outputs.toSorted((a, b) => a - b));
    for (const [row, t] of history.t.entries()) expectClose(history.moments[1][row], 100 + t, 1e-8);
    expect(final.t).toBe(120);
  });

  test("a run of no length returns the start", () => {
    const { history, final } = run(inVolume({ initial: { density: "exp(-x)" }, aggregation: 1 }, 0), { distribution });
    expect([...history.t]).toEqual([0]);
    expectClose(final.moments[2], 2, 1e-8);
  });

  test("a stop condition ends the run at its time", () => {
    const problem = inVolume({ initial: { density: "exp(-x)" }, aggregation: 1 }, 100, { stopWhen: "m0 < 0.25" });
    const { status, final, history } = run(problem, { distribution, tolerance: 1e-5 });
    expect(status).toBe("stopped");
    expectClose(final.t, 6, 1e-5);
    expect(history.t.at(-1)).toBe(final.t);
  });

  test.each([
    ["x*y", { density: "exp(-x)" }, /t = 0\.5\b/],
    ["x*y", { monodisperse: { size: 1 } }, /t = 1\b/],
    ["(x + y)^2", { density: "exp(-x)" }, /t = 0\.0/],
  ])("gelation under %s is named, with its time", (aggregation, initial, time) => {
    const error = errorOf(() => solve(inVolume({ initial, aggregation }, 2), auto(), { distribution }));
    expect(error).toMatchObject({ name: "ComputationError", code: "gelation", path: ["aggregation"] });
    expect(error.message).toMatch(time);
  });
});

test("seeds grow as far as they will", () => {
  const { distribution, final } = run(
    inLength({ initial: { normal: { mean: 80e-6, sd: 5e-6 } }, growth: 1e-6 / 60 }, 3600),
  );
  expectClose(distribution.massPercentiles.d50, 140.535e-6, 1e-4);
  expectClose(
    distribution.count.reduce((sum, count) => sum + count),
    1,
    1e-12,
  );
  expect(final.ledger.lost).toBe(0);
});

test("a square pulse stays square", () => {
  const { distribution } = run(
    inLength({ initial: { density: "if(abs(x - 15e-6) <= 5e-6, 1e5, 0)" }, growth: 1e-6 }, 60),
  );
  for (const [i, count] of distribution.count.entries()) {
    const overlap = Math.min(distribution.upper[i], 80e-6) - Math.max(distribution.lower[i], 70e-6);
    expect(Math.abs(count - 1e5 * Math.max(overlap, 0))).toBeLessThan(1e-11);
  }
});

test("nuclei that cannot grow wait at their size", () => {
  const { distribution } = run(
    inLength({ nucleation: { rate: "if(t < 1, 5, 0)", size: 1 }, growth: "if(t < 2, 0, 1)" }, 4),
  );
  expectClose(Math.max(...distribution.count), 5, 1e-9);
  expectClose(distribution.massPercentiles.d50, 3, 1e-9);
});

test.each([
  ["a formula", "1e6*exp(-1e12*(t - 123.456)^2)", Math.sqrt(Math.PI)],
  ["a comparison", "if(abs(t - 123.456) < 1e-3, 500, 0)", 1],
  ["a function", (now) => Math.exp(-((now.t - 123.456) ** 2)), Math.sqrt(Math.PI)],
])("a short pulse in a long run is found, given as %s", (_, rate, total) => {
  expectClose(run(inLength({ nucleation: { rate }, growth: 1 }, 1000, { outputs: [] })).final.moments[0], total, 1e-3);
});

test("closed moments are used only where they are exact and no distribution is wanted", () => {
  const seeds = { initial: { normal: { mean: 5, sd: 0.5 } } };
  const methodFor = (growth, distribution) => run(inLength({ ...seeds, growth }, 6), { distribution }).method;
  expect(methodFor("1 + x/10", false)).toBe("closed-moments");
  expect(methodFor("1 + x/10", true)).toBe("characteristics");
  expect(methodFor("sqrt(x)", false)).toBe("characteristics");
  expect(methodFor(-1, false)).toBe("characteristics");
});

test("moments that do not determine the result are refused, naming a method that takes them", () => {
  const initial = { moments: [1, 1, 2, 6, 24, 120] };
  expect(errorOf(() => solve(inLength({ initial, growth: "sqrt(x)" }, 1))).message).toMatch(/initial\.moments.*qmom/);
  const closed = run(inLength({ initial, growth: 1 }, 1));
  expect(codesOf(closed)).toEqual(["no-distribution"]);
  expectClose(closed.final.moments[2], 5, 1e-6);
});

test("a tolerance out of reach is said to be so", () => {
  const solution = solve(inLength({ initial: { density: "exp(-x)" }, growth: "1/(1 + x)" }, 1), auto(), {
    tolerance: 1e-12,
  });
  expect(solution.errorEstimate).toBeLessThan(1e-8);
  expect(codesOf(solution)).toEqual(solution.errorEstimate > 1e-12 ? ["tolerance-not-met"] : []);
});

describe("verify", () => {
  test("is off by default", () => {
    expect(solve(referenceProblems["qamar-3"], qmom()).errorEstimate).toBeNull();
  });

  test("measures the counts of a grid", () => {
    const problem = inLength({ initial: { density: "if(x > 10, if(x < 20, 1, 0), 0)" }, growth: 1 }, 30.5);
    const solution = solve(problem, finiteVolume({ limiter: "upwind", grid: { from: 0, to: 100, cells: 100 } }), {
      verify: true,
    });
    const { lower, upper, count } = solution.distribution;
    const errors = count.map((number, i) =>
      Math.abs(number - Math.max(Math.min(upper[i], 50.5) - Math.max(lower[i], 40.5), 0)),
    );
    expect(solution.errorEstimate).toBeGreaterThanOrEqual(errors.reduce((sum, error) => sum + error) / 10 - 1e-9);
  });

  test("finds little to object to in an exact method", () => {
    const solution = solve(referenceProblems["growth-aggregation-strong"], closedMoments(), {
      verify: true,
      tolerance: 1e-6,
    });
    expect(solution.errorEstimate).toBeLessThan(1e-6);
    expect(solution.warnings).toEqual([]);
  });
});

test("progress rises to 1, and a signal stops the run", () => {
  const seen = [];
  solve(referenceProblems["qamar-3"], auto(), { onProgress: (fraction) => seen.push(fraction) });
  expect(seen).toEqual(seen.toSorted((a, b) => a - b));
  expect(seen.at(-1)).toBe(1);
  expect(errorOf(() => solve(referenceProblems["qamar-3"], auto(), { signal: AbortSignal.abort() })).code).toBe(
    "cancelled",
  );
});

test("pairs of growing particles of one size spread into the exact band", () => {
  // With a(t) = 1 + t/2, the pairs formed at time s end at size 3 + s, and number ds / (2 a(s)^2 a(1)^2).
  const { lower, upper, count } = run(
    inVolume({ initial: { monodisperse: { size: 1 } }, growth: 1, aggregation: 1 }, 1),
  ).distribution;
  const pairsBelow = (size) => (1 - 1 / (1 + Math.min(Math.max(size - 3, 0), 1) / 2)) / 1.5 ** 2;
  const exact = (i) => pairsBelow(upper[i]) - pairsBelow(lower[i]) + (lower[i] < 2 && upper[i] > 2 ? 1 / 1.5 ** 2 : 0);
  const error = count.reduce((sum, number, i) => (upper[i] <= 4 ? sum + Math.abs(number - exact(i)) : sum), 0);
  expect(error * 1.5).toBeLessThan(1e-3);
});
