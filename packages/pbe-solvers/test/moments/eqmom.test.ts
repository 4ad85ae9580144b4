import { expect, test } from "vitest";
import { eqmom, gammaClosure, lognormalClosure, solve } from "../../src";
import { expectClose, failure, total } from "./support";

test("an exponential dissolves at the exact rate", () => {
  const time = { end: 5, outputs: [0.5, 2, 5] };
  const { history, balanceError } = solve(
    { coordinate: "length", initial: { density: "exp(-x)" }, growth: -1, time },
    eqmom(),
  );
  const left = time.outputs.map((t) => Math.exp(-t));
  expectClose(history.moments[0], left, 1e-3);
  expectClose(
    history.moments[3].map((moment) => moment / 6),
    left,
    1e-4,
  );
  expect(balanceError).toBeLessThan(1e-14);
});

test("half of a normal distribution has gone when its mean reaches zero", () => {
  const problem = { coordinate: "length", initial: { normal: { mean: 1, sd: 0.2 } }, growth: -1, time: { end: 1 } };
  const tail = 1 / Math.sqrt(2 * Math.PI);
  expectClose(solve(problem, eqmom()).final.moments, [0.5, 0.2 * tail, 0.02, 0.016 * tail], 0.02);
});

test.each([eqmom(), gammaClosure()])("$name gives the exponential that a constant kernel keeps", (method) => {
  const problem = { coordinate: "volume", initial: { density: "exp(-x)" }, aggregation: 1, time: { end: 8 } };
  const { distribution, initialDistribution } = solve(problem, method, { tolerance: 1e-6 });
  for (const [{ lower, upper, count }, mean] of [
    [initialDistribution, 1],
    [distribution, 5],
  ]) {
    const exact = lower.map((x, i) => (Math.exp(-x / mean) - Math.exp(-upper[i] / mean)) / mean);
    expect(total(count.map((number, i) => Math.abs(number - exact[i]))) * mean).toBeLessThan(1e-4);
  }
  // The median of x exp(-x).
  expectClose(distribution.massPercentiles.d50, 5 * 1.678347, 1e-3);
});

test.each([eqmom({ kernel: "lognormal" }), lognormalClosure()])(
  "$name keeps a lognormal that grows in proportion",
  (method) => {
    const initial = { lognormal: { number: 1e9, median: 25e-6, geometricSd: 1.5 } };
    const { final, distribution } = solve(
      { coordinate: "length", initial, growth: "x", time: { end: Math.LN2 } },
      method,
    );
    const exact = [0, 1, 2, 3, 4, 5].map((k) => 1e9 * 50e-6 ** k * Math.exp((k * Math.log(1.5)) ** 2 / 2));
    expectClose(final.moments, exact, 1e-4);
    expectClose(distribution.massPercentiles.d50, 81.88e-6, 1e-3);
    expectClose([total(distribution.count), total(distribution.mass)], [exact[0], exact[3]], 1e-4);
  },
);

test("the lognormal closure finds the self-preserving width of Brownian coagulation", () => {
  const problem = {
    coordinate: "volume",
    initial: { monodisperse: { size: 1 } },
    aggregation: "(x^(1/3) + y^(1/3))*(x^(-1/3) + y^(-1/3))",
    time: { end: 1e5 },
  };
  // Its steady state has m0 m2 / m1² = 2, a geometric deviation of 1.32 in diameter.
  const [m0, m1, m2] = solve(problem, lognormalClosure()).final.moments;
  expectClose((m0 * m2) / m1 ** 2, 2, 1e-3);
});

test("the beta kernel follows breakage below a largest size", () => {
  const problem = {
    coordinate: "volume",
    initial: { density: "if(x < 1, 1, 0)" },
    breakage: { rate: "x" },
    time: { end: 2 },
  };
  const { final, distribution } = solve(problem, eqmom({ kernel: "beta", largestSize: 1 }));
  expectClose(final.moments, [2, 0.5], 1e-4);
  // The exact density is exp(-t x) (1 + 2 t (1 - x) + t² (1 - x)² / 2).
  const density = (x) => Math.exp(-2 * x) * (1 + 4 * (1 - x) + 2 * (1 - x) ** 2);
  const { lower, upper, count } = distribution;
  expect(
    total(count.map((number, i) => Math.abs(number - density((lower[i] + upper[i]) / 2) * (upper[i] - lower[i])))),
  ).toBeLessThan(0.1);
  expect(upper.at(-1)).toBeLessThanOrEqual(1 + 1e-12);
  expect(failure(() => solve(problem, eqmom({ kernel: "beta", largestSize: 0.5 }))).path).toEqual([
    "method",
    "largestSize",
  ]);
});

test("single sizes and an empty vessel have a distribution too", () => {
  const problem = {
    coordinate: "length",
    initial: { monodisperse: { number: 3, size: 2 } },
    growth: -1,
    time: { end: 5 },
  };
  const { initialDistribution, distribution } = solve(problem, eqmom());
  expect([total(initialDistribution.count), initialDistribution.massPercentiles.d50]).toEqual([3, 2]);
  expect([total(distribution.count), distribution.massPercentiles]).toEqual([0, null]);
  expect(solve(problem, eqmom(), { distribution: false }).distribution).toBeNull();
});

test.each([
  [{ nodes: 6 }, "nodes"],
  [{ kernel: "gaussian" }, "kernel"],
  [{ kernel: "beta" }, "largestSize"],
  [{ largestSize: 1 }, "largestSize"],
  [{ secondaryNodes: 2 }, "secondaryNodes"],
])("the options %j are refused", (options, key) => {
  expect(failure(() => eqmom(options)).path).toEqual(["method", key]);
});

test.each(["gamma", "lognormal"])(
  "%s kernels take a Brownian kernel on nuclei, and on a very broad distribution",
  (kernel) => {
    const nuclei = {
      coordinate: "length",
      initial: { lognormal: { number: 1e10, median: 1e-6, geometricSd: 1.8 } },
      nucleation: { rate: 1e14, size: 1e-9 },
      aggregation: "1.5e-16*(x + y)^2/(x*y)",
      time: { end: 1e-3 },
    };
    // So soon, hardly any nuclei have collided.
    expectClose(solve(nuclei, eqmom({ kernel })).final.moments[0], 1.1e11, 1e-3);

    const broad = {
      coordinate: "volume",
      initial: { lognormal: { number: 1e12, median: 1e-20, geometricSd: 6 } },
      aggregation: "1.5e-16*(x^(1/3) + y^(1/3))*(x^(-1/3) + y^(-1/3))",
      time: { end: 1e4 },
    };
    expectClose(solve(broad, eqmom({ kernel })).final.moments, solve(broad).final.moments.slice(0, 3), 0.04);
  },
);

test("Ostwald ripening follows a few hundred crystals that are tracked one by one", () => {
  let volumes = Array.from({ length: 400 }, (_, i) => (0.7 + (0.6 * (i + 0.5)) / 400) ** 3);
  for (let step = 0; step < 2000; step++) {
    const mean = total(volumes.map(Math.cbrt)) / volumes.length;
    volumes = volumes.map((volume) => volume + 3e-3 * (Math.cbrt(volume) / mean - 1)).filter((volume) => volume > 0);
  }
  const initial = { density: "if(abs(x - 1) < 0.3, 1/0.6, 0)" };
  const { final } = solve({ coordinate: "length", initial, growth: "(m0/m1 - 1/x)/x", time: { end: 2 } }, eqmom());
  // The closure error in the number of a sharp-edged distribution is 10 to 20%.
  expectClose(final.moments[0], volumes.length / 400, 0.2);
  expectClose(final.moments[3], total(volumes) / 400, 0.01);
});
