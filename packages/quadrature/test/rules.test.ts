import { describe, expect, test } from "vitest";
import { checkRealizability, classicalGaussRule, correctMoments, discreteGaussRule } from "../src";
import { errorOf, expectClose, gammaMoments, lognormalMoments, momentsOf, range, seededUniform } from "./helpers";
import reference from "./reference/moments.json";

describe("classical rules", () => {
  test.each([1, 2, 5, 9, 64, 256])("Chebyshev's rule of %d nodes is the known one", (n) => {
    const rule = classicalGaussRule("chebyshev", n);
    const nodes = range(n).map((i) => -Math.cos((Math.PI * (i + 0.5)) / n));
    expectClose(rule.nodes, nodes, 1e-14, 1);
    expectClose(rule.weights, Array(n).fill(Math.PI / n), 1e-11);
  });

  test("Laguerre's rule is that of the gamma distribution", () => {
    for (const { N, nodes, weights } of reference["gauss-gamma"].expected) {
      const rule = classicalGaussRule("laguerre", N, { alpha: 1.7 });
      expectClose(
        rule.nodes.map((x) => 0.37 * x),
        nodes,
        1e-13,
      );
      expectClose(
        rule.weights.map((w) => w / 1.5446858458505939),
        weights,
        1e-12,
      );
    }
  });

  test("the tiny outer weights keep their digits", () => {
    expectClose(momentsOf(classicalGaussRule("laguerre", 60), 120), gammaMoments(120, 1), 1e-12);
    const even = momentsOf(classicalGaussRule("hermite", 80), 160).filter((_, k) => k % 2 === 0);
    expectClose(even, gammaMoments(80, 0.5, 1, Math.sqrt(Math.PI)), 1e-12);
  });

  test("Jacobi's rule integrates powers of 1 + x", () => {
    const { nodes, weights } = classicalGaussRule("jacobi", 6, { alpha: 2, beta: -0.5 });
    const exact = range(12).map((k) => 2 ** (k + 3.5) / ((k + 0.5) * (k + 1.5) * (k + 2.5)));
    expectClose(momentsOf({ nodes: nodes.map((x) => 1 + x), weights }, 12), exact, 1e-13);
  });

  test("Lobatto's rule of three nodes is Simpson's", () => {
    const rule = classicalGaussRule("legendre", 3, { fixedEnds: "both" });
    expectClose(rule.nodes, [-1, 0, 1], 1e-15, 1);
    expectClose(rule.weights, [1 / 3, 4 / 3, 1 / 3], 1e-14);
  });

  test("an option that the family lacks is refused", () => {
    expect(errorOf(() => classicalGaussRule("hermite", 3, { alpha: 1 })).path).toEqual(["alpha"]);
    expect(errorOf(() => classicalGaussRule("jacobi", 3, { beta: -1 })).path).toEqual(["beta"]);
    expect(errorOf(() => classicalGaussRule("hermite", 3, { fixedEnds: "lower" })).path).toEqual(["fixedEnds"]);
  });
});

describe("the rule of a discrete measure", () => {
  test("a narrow normal distribution gets all twelve nodes", () => {
    const z = range(241).map((i) => (i - 120) / 8);
    const counts = z.map((x) => (1e9 * Math.exp(-0.5 * x * x)) / (8 * Math.sqrt(2 * Math.PI)));
    const rule = discreteGaussRule(
      z.map((x) => 4e-4 + 2e-5 * x),
      counts,
      12,
    );
    const { nodes, weights } = reference["gauss-narrow-normal-si"].expected.at(-1);
    expect(rule.status).toBe("full");
    expectClose(rule.nodes, nodes, 1e-14);
    expectClose(rule.weights, weights, 1e-12);
  });

  test.each([0.3, 1])("a lognormal distribution of width %d keeps its moments", (sigma) => {
    const z = range(321).map((i) => (i - 80) / 8);
    const counts = z.map((x) => Math.exp(-0.5 * x * x) / (8 * Math.sqrt(2 * Math.PI)));
    const rule = discreteGaussRule(
      z.map((x) => Math.exp(sigma * x)),
      counts,
      8,
    );
    expectClose(momentsOf(rule, 16), lognormalMoments(16, sigma), 1e-11);
  });

  test("too few points are the rule themselves", () => {
    expect(discreteGaussRule([10, 2, 10, 5], [1, 2, 3, 0], 3)).toEqual({
      nodes: Float64Array.of(2, 10),
      weights: Float64Array.of(2, 4),
      status: "boundary",
    });
    expect(discreteGaussRule([1, 2], [0, 0], 2).status).toBe("empty");
    expect(errorOf(() => discreteGaussRule([1, 2], [1, -1], 2)).path).toEqual(["weights", 1]);
  });
});

describe("correction", () => {
  test("leaves a valid set alone", () => {
    expect(correctMoments([1, 1, 2, 6])).toEqual({
      moments: Float64Array.of(1, 1, 2, 6),
      firstBadMoment: null,
      largestChange: 0,
    });
  });

  test("moves the moment at fault to its limit", () => {
    const { moments, firstBadMoment } = correctMoments([1, 1, 2, 3.5, 24, 120]);
    expect(firstBadMoment).toBe(3);
    expectClose(moments, [1, 1, 2, 4, 8, 16], 1e-14);
    expectClose(correctMoments([1, 0.5, 0.6, 0.1], { support: [0, 1] }).moments, [1, 0.5, 0.5, 0.5], 1e-14);
    expect([...correctMoments([-1e-20, 1, 1]).moments]).toEqual([0, 0, 0]);
  });

  test("restores a lognormal set whose high moments are spoilt", () => {
    const exact = lognormalMoments(6, 0.4, 1e-5);
    expectClose(correctMoments(exact.with(4, 0.5 * exact[4]), { method: "lognormal" }).moments, exact, 1e-13);
  });

  test("always gives a realizable set", () => {
    const uniform = seededUniform(5);
    for (let trial = 0; trial < 3000; trial++) {
      const support = ["half-line", "line", [0, 4]][trial % 3];
      const noise = 10 ** (-12 * uniform());
      const spoilt = lognormalMoments(8, 0.5 * uniform() ** 3).map((m) => m * (1 + noise * (uniform() - 0.5)));
      const method = trial % 6 === 0 ? "lognormal" : "boundary";
      expect(checkRealizability(correctMoments(spoilt, { support, method }).moments, { support }).reason).toBeNull();
    }
  });
});
