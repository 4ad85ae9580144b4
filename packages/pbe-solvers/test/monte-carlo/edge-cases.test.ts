import { expect, test } from "vitest";
import { monteCarlo } from "../../src";
import { EXPONENTIAL, errorOf, expectClose, expectWithinErrors, inLength, inVolume, run } from "./support";

const FEW = { particles: 128, replicas: 4 };

test.each([0, 1e-9])("an empty vessel fills with nuclei of size %f", (size) => {
  const solution = run(inLength({ nucleation: { rate: 1e9, size }, growth: 1e-8 }, 100), { particles: 128 });
  expectClose(solution.final.moments[0], 1e11, 1e-12);
  expectWithinErrors(solution, { 3: (1e17 * ((1e-6 + size) ** 4 - size ** 4)) / 4 }, 2e-3);
  expect(solution.initialDistribution.massPercentiles).toBeNull();
});

test("a vessel without particles stays empty", () => {
  const { final, standardErrors } = run(inLength({ aggregation: 1, growth: 1 }, 1), FEW);
  expect([...final.moments, ...standardErrors.final.moments]).toEqual(Array(12).fill(0));
});

test("moments of one size are that size, and other moments are refused", () => {
  const { final } = run(inLength({ initial: { moments: [1, 2, 4, 8, 16, 32] }, growth: 1 }, 1), FEW);
  expectClose(final.moments[3], 27, 1e-9);
  const error = errorOf(() => run(inLength({ initial: { moments: [1, 1, 2, 6] } }, 1)));
  expect(error).toMatchObject({ code: "unsupported", path: ["initial"] });
  expect(error.message).toContain("qmom");
});

test("everything dissolves, and the mass is back in solution", () => {
  const initial = { monodisperse: { number: 3.125e12, size: 2e-6 } };
  const states = { c: { initial: 0, perMassFormed: -1000 } };
  const { history, final } = run(inLength({ initial, growth: -1e-8, states }, 300, { outputs: [199, 201] }), FEW);
  expectClose(history.moments[0][0], 3.125e12, 1e-12);
  expect(history.moments[0][1]).toBe(0);
  expectClose(final.states.c, 0.025, 1e-12);
});

test("particles shrink through zero under a rate that is infinite there", () => {
  // x^2 falls at the rate 2, and it starts exponential.
  const solution = run(inLength({ initial: { density: "2*x*exp(-x^2)" }, growth: "-1/x" }, 0.5, { outputs: [0.5] }));
  expectWithinErrors(solution, { 0: 1 / Math.E, 2: 1 / Math.E }, 5e-3);
});

test("particles that plunge to zero ever faster cost no steps of their own", () => {
  // x^3 falls at the rate 3, and it starts exponential.
  const initial = { density: "3*x^2*exp(-x^3)" };
  const solution = run(inLength({ initial, growth: "-1/max(x, 1e-3)^2" }, 0.5, { outputs: [0.5] }), {
    particles: 500,
    replicas: 4,
  });
  expectWithinErrors(solution, { 0: Math.exp(-1.5), 3: Math.exp(-1.5) }, 5e-3);
  expect(solution.cost.steps / 4).toBeLessThan(2000);
});

test("a burst of nucleation ends at saturation in few steps", () => {
  const burst = {
    nucleation: { rate: "if(c > 0.01, 1e30*exp(-200/ln(c/0.01)^2), 0)" },
    growth: "1e-8*max(c/0.01 - 1, 0)",
    states: { c: { initial: 1, perMassFormed: -4500 } },
  };
  const { history, final, cost } = run(inLength(burst, 100), FEW);
  expect(Math.min(...history.states.c) / 0.01).toBeGreaterThan(1 - 1e-4);
  expectClose(final.states.c, 0.01, 1e-4);
  expectClose(final.states.c + 4500 * final.moments[3], 1, 1e-12);
  expect(cost.steps / FEW.replicas).toBeLessThan(400);
});

test("a sharp pulse keeps its number and its edges", () => {
  const { final, distribution } = run(
    inLength({ initial: { density: "if(abs(x - 15) < 5, 1, 0)" }, growth: 1 }, 60),
    FEW,
  );
  expectClose(final.moments[0], 10, 1e-10);
  expectClose(distribution.lower[0], 70, 0.01);
  expectClose(distribution.upper.at(-1), 80, 0.01);
});

test.each([[[0]], [[0, 60, 60, 120]]])("the output times %j each get a row, with errors", (outputs) => {
  const { history, standardErrors } = run(
    inLength({ initial: { normal: { mean: 100, sd: 5 } }, growth: 1 }, 120, { outputs }),
    FEW,
  );
  for (const [row, t] of outputs.entries()) expectClose(history.moments[1][row], 100 + t, 1e-4);
  expect(standardErrors.history.moments[1].filter(Number.isFinite)).toHaveLength(outputs.length);
});

test("mean sizes and percentiles are those of the distribution", () => {
  const two = run(inLength({ initial: [10, 20].map((size) => ({ monodisperse: { size } })) }, 0), FEW);
  expectClose(two.final.moments[3] / two.final.moments[2], 18, 1e-10);
  const { distribution } = run(
    inLength({ initial: { lognormal: { number: 1e12, median: 50e-6, geometricSd: 1.5 } } }, 0),
  );
  expectClose(distribution.massPercentiles.d50, 81.88e-6, 2e-3);
});

test("the same seed gives the same bits, and another seed others", () => {
  const problem = inVolume({ initial: EXPONENTIAL, growth: 1, aggregation: "x + y", breakage: { rate: "x" } }, 1, {
    outputs: [1],
  });
  const [first, again, other] = [7, 7, 8].map((seed) => run(problem, { ...FEW, seed }));
  expect(again).toEqual(first);
  expect(other.final.moments[0]).not.toBe(first.final.moments[0]);
});

test("processes too fast to follow end with an error", () => {
  const problem = inVolume({ initial: EXPONENTIAL, aggregation: 1e9, breakage: { rate: "1e9*x" } }, 1);
  expect(errorOf(() => run(problem, { particles: 64 })).code).toBe("too-many-steps");
}, 30_000);

test("a bad law is named", () => {
  const error = errorOf(() => run(inLength({ initial: EXPONENTIAL, removal: "1 - x" }, 1)));
  expect(error).toMatchObject({ code: "negative-rate", path: ["removal"] });
});

test.each([{ particles: 10 }, { particles: 100.5 }, { replicas: 1 }, { seed: -1 }, { particle: 100 }])(
  "the option %j is refused",
  (options) => {
    expect(errorOf(() => monteCarlo(options)).path).toEqual(["method", ...Object.keys(options)]);
  },
);

test("progress rises to one, and a signal cancels", () => {
  const problem = inVolume({ initial: EXPONENTIAL, aggregation: 1 }, 1);
  const seen = [];
  run(problem, FEW, { onProgress: (fraction) => seen.push(fraction) });
  expect(seen).toEqual(seen.toSorted((a, b) => a - b));
  expect(seen.at(-1)).toBe(1);
  expect(errorOf(() => run(problem, FEW, { signal: { aborted: true } })).code).toBe("cancelled");
});
