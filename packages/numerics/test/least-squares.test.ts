import { describe, expect, test } from "vitest";
import { CancelledError, leastSquares, multiStart, Random } from "../src";
import { student95 } from "../src/special/student";

const range = (count, step = 1) => Array.from({ length: count }, (_, i) => (i + 1) * step);
const values = (fit) => fit.parameters.map(({ value }) => value);
const codes = (fit) => fit.warnings.map(({ code }) => code);
const named = (starts) =>
  Object.entries(starts).map(([name, own]) => ({ name, ...(own.start === undefined ? { start: own } : own) }));
const near = (actual, wanted, tolerance) =>
  expect(Math.abs(actual / wanted - 1), `${actual} against ${wanted}`).toBeLessThan(tolerance);

const T = range(20, 0.25);
function decay(seed, starts = { a: 1, k: 1 }) {
  const random = new Random(seed);
  const predict = ([a, k]) => T.map((t) => a * Math.exp(-k * t));
  return { parameters: named(starts), predict, measured: predict([5, 0.7]).map((y) => y + 0.05 * random.normal()) };
}

test("Student's t agrees with SciPy", () => {
  const table = { 1: 12.706204736, 2: 4.30265273, 5: 2.570581836, 30: 2.042272456, 1001: 1.962336705 };
  for (const [freedom, t] of Object.entries(table)) near(student95(Number(freedom)), t, 1e-9);
});

test("a straight line has the textbook estimates, errors, interval and correlation", () => {
  const [x, y] = [range(7), [2.9, 5.2, 6.8, 9.3, 10.9, 13.2, 14.7]];
  const fit = leastSquares({
    parameters: named({ a: 0, b: 0 }),
    measured: y,
    predict: ([a, b]) => x.map((v) => a + b * v),
  });
  const slope = x.reduce((sum, v, i) => sum + (v - 4) * y[i], 0) / 28;
  const variance = y.reduce((sum, v, i) => sum + (v - 9 - slope * (x[i] - 4)) ** 2, 0) / 5;
  near(fit.parameters[1].value, slope, 1e-8);
  near(fit.parameters[1].standardError, Math.sqrt(variance / 28), 1e-7);
  near(fit.parameters[1].high95 - slope, 2.570581836 * Math.sqrt(variance / 28), 1e-6);
  near(fit.correlation[0][1], -4 / Math.sqrt(20), 1e-7);
  expect([fit.status, fit.warnings]).toEqual(["converged", []]);
});

test("NIST's Misra1a, whose parameters differ by six decades, gives the certified values", () => {
  const x = [77.6, 114.9, 141.1, 190.8, 239.9, 289, 332.8, 378.4, 434.8, 477.3, 536.8, 593.1, 689.1, 760];
  const measured = [10.07, 14.73, 17.94, 23.93, 29.61, 35.18, 40.02, 44.82, 50.76, 55.05, 61.01, 66.4, 75.47, 81.78];
  const predict = ([a, b]) => x.map((v) => a * (1 - Math.exp(-b * v)));
  const [a, b] = leastSquares({ parameters: named({ a: 500, b: 1e-4 }), measured, predict }).parameters;
  near(a.value, 238.94212918, 1e-7);
  near(b.value, 5.5015643181e-4, 1e-7);
  near(a.standardError, 2.7070075241, 1e-6);
  near(b.standardError, 7.2668688436e-6, 1e-6);
});

test("Rosenbrock's valley is followed to its end, or to a bound that is never crossed", () => {
  const problem = (max) => ({
    parameters: named({ x: { start: -1.2, max }, y: 1 }),
    measured: [0, 1, 0],
    predict: ([x, y]) => (x > max ? expect.unreachable() : [10 * (y - x * x), x, 0]),
  });
  for (const value of values(leastSquares(problem(2)))) near(value, 1, 1e-9);
  const bounded = leastSquares(problem(0.5));
  expect(values(bounded)).toEqual([0.5, expect.closeTo(0.25, 7)]);
  expect([bounded.cost.failures, bounded.parameters[0].high95]).toEqual([0, 0.5]);
  expect(codes(bounded)).toContain("at-bound");
});

test("a log scale crosses ten decades", () => {
  const problem = decay(1, { a: { start: 1e10, scale: "log" }, k: 1 });
  near(values(leastSquares(problem))[0], values(leastSquares(decay(1)))[0], 1e-6);
});

test("a model that throws or gives NaN at a trial point loses that step only", () => {
  const problem = decay(1);
  let calls = 0;
  const predict = (p) =>
    ++calls % 7 === 0 ? undefined.x : calls % 5 === 0 ? T.map(() => Number.NaN) : problem.predict(p);
  const fit = leastSquares({ ...problem, predict });
  near(values(fit)[1], values(leastSquares(problem))[1], 1e-5);
  expect(fit.cost.failures).toBeGreaterThan(3);
});

test("a noisy model gives the same values and errors, once its precision is stated", () => {
  const problem = decay(2);
  const predict = (p) => problem.predict(p).map((y, i) => y * (1 + 1e-5 * Math.sin(1e12 * (p[0] + p[1]) * (i + 1))));
  const [clean, noisy] = [leastSquares(problem), leastSquares({ ...problem, predict, precision: 1e-5 })];
  expect(noisy.status).toBe("converged");
  for (const [j, { value, standardError }] of clean.parameters.entries()) {
    expect(Math.abs(noisy.parameters[j].value - value)).toBeLessThan(0.1 * standardError);
    near(noisy.parameters[j].standardError, standardError, 0.01);
  }
});

test("parameters that the data cannot tell apart are named, and the others keep their intervals", () => {
  const { measured, predict } = decay(3);
  const parameters = named({ a: 1, b: 2, k: 1, unused: 3 });
  const fit = leastSquares({ parameters, measured, predict: ([a, b, k]) => predict([a * b, k]) });
  expect(fit.parameters.map(({ low95 }) => low95 === null)).toEqual([true, true, false, true]);
  near(fit.parameters[2].standardError, leastSquares(decay(3)).parameters[1].standardError, 1e-5);
  expect(fit.warnings.map(({ message }) => message).join()).toMatch(/determine unused.*tell a and b apart/);
});

test("a fit that is cut short or walled in says so", () => {
  const short = leastSquares(decay(1, { a: 1e-3, k: 5 }), { maxIterations: 1 });
  expect([short.status, codes(short)[0]]).toEqual(["iteration-limit", "not-converged"]);
  const problem = decay(1);
  expect(leastSquares({ ...problem, predict: (p) => (p[0] > 2 ? undefined.x : problem.predict(p)) }).status).toBe(
    "stalled",
  );
});

test("the intervals cover the truth in about 95% of 1000 trials", () => {
  const covered = range(1000).filter((seed) => {
    const { low95, high95 } = leastSquares(decay(seed)).parameters[1];
    return low95 < 0.7 && 0.7 < high95;
  });
  // Three binomial standard deviations.
  expect(Math.abs(covered.length - 950)).toBeLessThan(21);
});

describe("multiStart", () => {
  const predict = ([w]) => T.map((t) => Math.sin(w * t));
  const wave = { parameters: named({ w: { start: 0.5, min: 0.1, max: 6 } }), measured: predict([4]), predict };

  test("finds the optimum that one start misses, and repeats itself", async () => {
    expect(leastSquares(wave).sumOfSquares).toBeGreaterThan(1);
    const fit = await multiStart(wave, { starts: 8 });
    near(values(fit)[0], 4, 1e-9);
    expect(await multiStart(wave, { starts: 8 })).toEqual(fit);
  });

  test("outlives a failure at the given start, and throws the model's error if all fail", async () => {
    const fit = await multiStart({ ...wave, predict: (p) => (p[0] < 1 ? undefined.x : predict(p)) }, { starts: 8 });
    expect([fit.starts[0], values(fit)[0]]).toEqual([null, expect.closeTo(4, 8)]);
    await expect(multiStart({ ...wave, predict: () => undefined.x })).rejects.toThrow(TypeError);
  });

  test("warns of a second optimum that fits as well", async () => {
    const { measured, predict: model } = decay(1);
    const parameters = named({ root: { start: 1, min: -3, max: 3 } });
    const fit = await multiStart(
      { parameters, measured, predict: ([root]) => model([root * root, 0.7]) },
      { starts: 12 },
    );
    expect(codes(fit)).toEqual(["several-optima"]);
  });

  test("the bootstrap agrees with the linear interval of a mild problem", async () => {
    const { low95, high95, bootstrap95 } = (await multiStart(decay(4), { bootstrap: 400 })).parameters[1];
    near(bootstrap95[1] - bootstrap95[0], high95 - low95, 0.35);
  });

  test("a biased rough model moves neither the result nor the bootstrap", async () => {
    const problem = decay(5);
    const rough = { predict: ([a, k]) => problem.predict([a, 1.2 * k]) };
    const fit = await multiStart({ ...problem, rough }, { bootstrap: 40 });
    const { value, bootstrap95 } = fit.parameters[1];
    near(value, values(leastSquares(problem))[1], 1e-6);
    near((bootstrap95[0] + bootstrap95[1]) / 2, value, 0.02);
    expect(fit.warnings).toEqual([]);
  });

  test("can be cancelled", async () => {
    await expect(multiStart(wave, { signal: { aborted: true } })).rejects.toThrow(CancelledError);
  });
});

test.each([
  [{ parameters: named({ a: { start: 1, min: 2 }, k: 1 }) }, /parameters\[0\].start/],
  [{ parameters: named({ a: { start: 0, scale: "log" }, k: 1 }) }, /log scale/],
  [{ measured: [1] }, /cannot fix 2/],
  [{ sd: T.map(() => 0) }, /sd\[0\]/],
  [{ predict: () => [1] }, /20 values/],
  [{ weights: [] }, /unknown key/],
])("bad input names its field: %#", (change, message) => {
  expect(() => leastSquares({ ...decay(1), ...change })).toThrow(message);
});
