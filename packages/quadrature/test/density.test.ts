import { integrate } from "@ostwald/numerics";
import { describe, expect, test } from "vitest";
import { densityAt, eqmom, maximumEntropy, secondaryRule } from "../src";
import {
  errorOf,
  expectClose,
  gammaMoments,
  lognormalMoments,
  momentsOf,
  normalMoments,
  range,
  seededUniform,
} from "./helpers";
import reference from "./reference/moments.json";

const KERNELS = ["gamma", "lognormal", "beta", "gaussian"];

function integratedMoments(density, count, lower, upper) {
  const edges = range(41).map((i) => lower + ((upper - lower) * i) / 40);
  const piece = (k, i) => integrate((x) => x ** k * densityAt(density, x), edges[i], edges[i + 1]).value;
  return range(count).map((k) => range(40).reduce((sum, i) => sum + piece(k, i), 0));
}

describe.each(KERNELS)("EQMOM with %s kernels", (kernel) => {
  const { moments, expected } = reference[`eqmom-${kernel}`];

  test.each([
    [1, 1],
    [1e12, 1e-6],
    [1e15, 1e-20],
  ])("recovers the reference mixture with m0 = %d and size %d", (total, size) => {
    const support = kernel === "beta" ? [0, size] : undefined;
    const mixture = eqmom(
      moments.map((m, k) => m * total * size ** k),
      { kernel, support },
    );
    expect(mixture.status).toBe("full");
    expectClose([mixture.sigma], [expected.sigma * (kernel.startsWith("ga") ? size : 1)], 1e-10);
    expectClose(
      mixture.nodes.map((x) => x / size),
      expected.xi,
      1e-10,
    );
    expectClose(
      mixture.weights.map((w) => w / total),
      expected.weights,
      1e-10,
    );
  });

  test("has secondary nodes and a density with the same moments", () => {
    const mixture = eqmom(moments, { kernel });
    for (const n of [4, 20]) {
      const rule = secondaryRule(mixture, n);
      expect(rule.nodes).toEqual(rule.nodes.toSorted());
      expectClose(momentsOf(rule, moments.length), moments, 1e-12);
    }
    const [lower, upper] = { beta: [0, 1], gaussian: [-5, 12] }[kernel] ?? [0, 40];
    expectClose(integratedMoments(mixture, moments.length, lower, upper), moments, 1e-8);
  });

  test("gives atoms for one size, and nothing for no particles", () => {
    const single = eqmom([2, 1, 0.5, 0.25, 0.125], { kernel });
    expect(single).toMatchObject({ nodes: Float64Array.of(0.5), sigma: 0, status: "boundary", momentError: 0 });
    expect(secondaryRule(single, 5)).toEqual({ nodes: Float64Array.of(0.5), weights: Float64Array.of(2) });
    expect(eqmom([0, 0, 0], { kernel })).toMatchObject({ nodes: { length: 0 }, status: "empty" });
    expect(eqmom([3, 0, 0, 0, 0], { kernel })).toMatchObject({ weights: Float64Array.of(3), status: "boundary" });
  });

  test("matches all moments but at most the last, for any distribution", () => {
    const uniform = seededUniform(7);
    for (let trial = 0; trial < 1000; trial++) {
      const n = 1 + (trial % 4);
      const power = 0.2 + 4 * uniform();
      const atoms = {
        nodes: range(12).map(() => uniform() ** power),
        weights: range(12).map(() => 10 ** (3 * uniform())),
      };
      const given = momentsOf(atoms, 2 * n + 1);
      const mixture = eqmom(given, { kernel });
      const matched = mixture.status === "full" ? 2 * n + 1 : 2 * n;
      expectClose(momentsOf(secondaryRule(mixture, n + 1), matched), given.slice(0, matched), 1e-8);
    }
  });
});

describe("EQMOM", () => {
  test.each([
    ["gamma", gammaMoments(9, 2.7, 0.37), 0.37],
    ["gamma", gammaMoments(7, 1, 1e-4, 1e10), 1e-4],
    ["lognormal", lognormalMoments(9, 0.8, 1e-5), 0.8],
    ["gaussian", normalMoments(7, 4, 0.5), 0.5],
    ["gaussian", normalMoments(7, 0, 2), 2],
  ])("finds the one %s kernel that the moments belong to", (kernel, moments, sigma) => {
    const mixture = eqmom(moments, { kernel });
    expect(mixture).toMatchObject({ status: "boundary", nodes: { length: 1 } });
    expectClose([mixture.sigma], [sigma], 1e-12);
  });

  test("stays near one kernel when its moments are slightly disturbed", () => {
    const uniform = seededUniform(9);
    for (let trial = 0; trial < 1500; trial++) {
      const kernel = ["gamma", "lognormal", "gaussian"][trial % 3];
      const exact = [gammaMoments(7, 3), lognormalMoments(7, 0.4), normalMoments(7, 3, 1)][trial % 3];
      const noise = 10 ** (-15 + 10 * uniform());
      const given = exact.map((m) => m * (1 + noise * (uniform() - 0.5)));
      const mixture = eqmom(given, { kernel });
      expectClose(momentsOf(secondaryRule(mixture, 4), 6), given.slice(0, 6), 1e-8);
    }
  });

  test("varies continuously into the range where the last moment cannot be matched", () => {
    const fits = range(400).map((i) => eqmom([1, 1, 2, 6, 20.5 + 0.1 * i], { kernel: "lognormal" }));
    expect(fits[0].status).toBe("full");
    expect(fits.at(-1)).toMatchObject({ status: "unmatched", nodes: { 0: 0 } });
    expectClose(
      fits.slice(1).map((fit) => fit.sigma),
      fits.slice(0, -1).map((fit) => fit.sigma),
      0.02,
      1,
    );
  });

  test("a beta mixture may lie on any interval", () => {
    const moments = range(5).map((k) => (5 ** (k + 1) - 2 ** (k + 1)) / (k + 1));
    const mixture = eqmom(moments, { kernel: "beta", support: [2, 5] });
    expectClose(
      [2, 3, 5, 6].map((x) => densityAt(mixture, x)),
      [1, 1, 1, 0],
      1e-9,
    );
  });

  test("the density is right at zero, and for a very narrow kernel", () => {
    expectClose([densityAt(eqmom(gammaMoments(5, 1, 0.3)), 0)], [1 / 0.3], 1e-12);
    const narrow = eqmom([1, 1, 1 + 2 ** -40]);
    expectClose([densityAt(narrow, 1)], [2 ** 20 / Math.sqrt(2 * Math.PI)], 1e-3);
  });

  test("impossible moments are refused or reduced", () => {
    expect(errorOf(() => eqmom([1, 1, 0.5])).message).toMatch(/variance is negative/);
    const reduced = eqmom([1, 1, 2, 6, 19, 120, 1].with(4, 17), { onUnrealizable: "reduce" });
    expect(reduced).toMatchObject({ status: "unrealizable", sigma: 0, nodes: { length: 2 } });
    expect(errorOf(() => eqmom([1, 1, 2, 6])).code).toBe("wrong-length");
    expect(errorOf(() => eqmom([1, 1, 2], { support: [0, 9] })).path).toEqual(["support"]);
  });
});

describe("maximum entropy", () => {
  test.each([2, 3, 4, 6])("%d moments of an exponential distribution give it back", (count) => {
    const density = maximumEntropy(gammaMoments(count, 1, 1e-4, 1e12));
    const sizes = [0, 1e-4, 5e-4];
    expectClose(
      sizes.map((x) => densityAt(density, x)),
      sizes.map((x) => 1e16 * Math.exp(-x / 1e-4)),
      1e-6,
    );
  });

  test.each([3, 5, 7])("%d moments of a normal distribution give it back", (count) => {
    const density = maximumEntropy(normalMoments(count, -1, 2), { support: "line" });
    const exact = (x) => Math.exp(-((x + 1) ** 2) / 8) / Math.sqrt(8 * Math.PI);
    expectClose(
      [-4, -1, 3].map((x) => densityAt(density, x)),
      [-4, -1, 3].map(exact),
      1e-8,
    );
    expect(density.warnings).toEqual([]);
  });

  test.each([
    ["two peaks", reference["eqmom-gamma"].moments, "half-line"],
    ["a gamma distribution", gammaMoments(9, 2.7), "half-line"],
    ["a lognormal distribution", lognormalMoments(6, 0.3), [0, 6]],
    ["a narrow peak", normalMoments(5, 1, 0.02), "half-line"],
    ["a beta mixture", reference["eqmom-beta"].moments, [0, 1]],
  ])("matches the moments of %s", (_, moments, support) => {
    const density = maximumEntropy(moments, { support });
    expectClose(integratedMoments(density, moments.length, ...density.support), moments, 1e-7);
  });

  test("warns when no density exists on the whole support", () => {
    expect(maximumEntropy([1, 1, 3]).warnings[0].code).toBe("support-cut");
  });

  test("comes nearer to a lognormal density with each pair of moments", () => {
    const exact = (x) => Math.exp(-0.5 * (Math.log(x) / 0.3) ** 2) / (0.3 * x * Math.sqrt(2 * Math.PI));
    const points = range(600).map((i) => 0.01 * (i + 0.5));
    const errors = [4, 6, 8].map((count) => {
      const density = maximumEntropy(lognormalMoments(count, 0.3));
      return points.reduce((sum, x) => sum + 0.01 * Math.abs(densityAt(density, x) - exact(x)), 0);
    });
    expect(errors[1]).toBeLessThan(errors[0] / 2);
    expect(errors[2]).toBeLessThan(errors[1] / 2);
  });

  test("refuses moments without a density", () => {
    expect(errorOf(() => maximumEntropy([1, 2, 4, 8])).code).toBe("degenerate-moments");
    expect(errorOf(() => maximumEntropy([1, 1, 0.5])).code).toBe("unrealizable-moments");
  });
});
