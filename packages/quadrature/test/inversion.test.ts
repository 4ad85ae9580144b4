import { describe, expect, test } from "vitest";
import { checkRealizability, createBatchInverter, invertMoments, RULE_STATUSES } from "../src";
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

describe.each(["wheeler", "product-difference", "closed-form"])("%s", (algorithm) => {
  const most = algorithm === "closed-form" ? 3 : 12;

  test.each(["gauss-gamma", "gauss-lognormal", "gauss-narrow-normal-si"])("matches the rules of %s", (id) => {
    for (const { N, nodes, weights, rtol } of reference[id].expected.filter((rule) => rule.N <= most)) {
      const moments = reference[id].moments.slice(0, 2 * N);
      const rule = invertMoments(moments, { algorithm });
      if (rtol === null) {
        expect(rule.status).toBe("rounding");
        expect(rule.nodes.length).toBe(5);
        expectClose(momentsOf(rule, 10), moments.slice(0, 10), 1e-9);
      } else {
        expect(rule.status).toBe("full");
        expectClose(rule.nodes, nodes, rtol);
        expectClose(rule.weights, weights, rtol);
      }
    }
  });

  test("finds two atoms and no more", () => {
    const { moments, expected } = reference["gauss-two-atoms"];
    for (let n = 2; n <= Math.min(most, 4); n++) {
      const rule = invertMoments(moments.slice(0, 2 * n), { algorithm });
      expect(rule.status).toBe(n === 2 ? "full" : "boundary");
      expectClose(rule.nodes, expected.nodes, 1e-10);
      expectClose(rule.weights, expected.weights, 1e-10);
    }
  });

  test("falls back on the moments before the first at fault", () => {
    for (const set of reference["gauss-unrealizable"].expected) {
      const error = errorOf(() => invertMoments(set.moments, { algorithm }));
      expect(error).toMatchObject({ code: "unrealizable-moments", path: ["moments", set.first_bad_moment] });
      const rule = invertMoments(set.moments, { algorithm, onUnrealizable: "reduce" });
      expect(rule.status).toBe("unrealizable");
      expectClose(rule.nodes, set.fallback_nodes, 1e-9);
      expectClose(rule.weights, set.fallback_weights, 1e-9);
    }
  });
});

describe("degenerate sets", () => {
  test("one size gives one node", () => {
    expect(invertMoments([1, 2, 4, 8, 16, 32])).toEqual({
      nodes: Float64Array.of(2),
      weights: Float64Array.of(1),
      status: "boundary",
    });
  });

  test("no particles give no nodes", () => {
    expect(invertMoments([0, 0, 0, 0])).toMatchObject({ nodes: { length: 0 }, status: "empty" });
  });

  test("fresh nuclei are an atom at zero", () => {
    expect(invertMoments([5, 0, 0, 0])).toMatchObject({ nodes: Float64Array.of(0), status: "boundary" });
    const atoms = { nodes: [0, 1e-4], weights: [1e20, 1e3] };
    for (const count of [4, 6, 8]) {
      const rule = invertMoments(momentsOf(atoms, count));
      expect(rule.status).toBe("boundary");
      expectClose(rule.nodes, atoms.nodes, 1e-13);
      expectClose(rule.weights, atoms.weights, 1e-13);
    }
  });

  test("random atoms on any support are never unrealizable, and never gain a node", () => {
    const uniform = seededUniform(3);
    for (let trial = 0; trial < 3000; trial++) {
      const unit = 10 ** (-9 + 10 * uniform());
      const [support, lower] = [
        ["half-line", 0],
        ["line", -unit],
        [[0, unit], 0],
        [[-unit, unit], -unit],
      ][trial % 4];
      const nodes = range(1 + Math.floor(4 * uniform())).map(() => lower + (unit - lower) * uniform());
      if (uniform() < 0.3) nodes[0] = lower;
      if (uniform() < 0.3) nodes[nodes.length - 1] = unit;
      const moments = momentsOf({ nodes, weights: nodes.map(() => 10 ** (12 * uniform())) }, 10);
      const rule = invertMoments(moments, { support });
      expect(["boundary", "rounding"]).toContain(rule.status);
      expect(rule.nodes.length).toBeLessThanOrEqual(nodes.length);
      const matched = momentsOf(rule, rule.status === "boundary" ? 10 : 2 * rule.nodes.length - 2);
      for (const [k, m] of matched.entries()) expectClose([m], [moments[k]], 1e-8, moments[0] * unit ** k);
    }
  });

  test("moments that underflow cost nodes, and are no fault", () => {
    const rule = invertMoments(gammaMoments(24, 1, 1e-20, 1e12));
    expect(rule.status).toBe("rounding");
    expectClose(momentsOf(rule, 8), gammaMoments(8, 1, 1e-20, 1e12), 1e-10);
  });

  test("a stated precision absorbs noise in the moments", () => {
    const noisy = [1, 2, 4 - 1e-9, 8 + 1e-9];
    expect(errorOf(() => invertMoments(noisy)).code).toBe("unrealizable-moments");
    expect(invertMoments(noisy, { precision: 1e-8 })).toMatchObject({ nodes: Float64Array.of(2), status: "boundary" });
  });
});

describe("scale", () => {
  test.each([
    [1, 1],
    [1e12, 1e-6],
    [1e-30, 1e20],
    [1e200, 1e-50],
  ])("the uniform distribution gives five Legendre nodes with m0 = %d and size %d", (total, size) => {
    const moments = [total];
    for (let k = 1; k < 10; k++) moments.push((moments[k - 1] * size * k) / (k + 1));
    const roots = [-0.906179845938664, -0.5384693101056831, 0, 0.5384693101056831, 0.906179845938664];
    const nodes = roots.map((x) => (size * (1 + x)) / 2);
    expectClose(invertMoments(moments).nodes, nodes, 1e-9);
  });

  test("narrow and very wide distributions get their moments back", () => {
    for (const sigma of [0.2, 0.5, 1, 1.5, 2]) {
      for (let n = 1; n <= 8; n++) {
        const moments = lognormalMoments(2 * n, sigma, 1e-6);
        const rule = invertMoments(moments);
        expect(rule.status).toBe("full");
        expectClose(momentsOf(rule, 2 * n), moments, 1e-12);
      }
    }
  });
});

describe("modified moments", () => {
  test("moments about the mean give a narrow distribution all twelve nodes", () => {
    const central = normalMoments(24, 0, 2e-5).map((m) => 1e9 * m);
    const rule = invertMoments(central, { basis: { kind: "shifted", origin: 4e-4 } });
    const { nodes, weights } = reference["gauss-narrow-normal-si"].expected.at(-1);
    expectClose(rule.nodes, nodes, 1e-12);
    expectClose(rule.weights, weights, 1e-10);
  });

  test("Laguerre moments give a gamma distribution twelve nodes to 1e-11", () => {
    // The mean of L_k over a gamma distribution of shape s is (1 − s)(2 − s)…(k − s) / k!.
    const moments = [1];
    for (let k = 1; k < 24; k++) moments.push((moments[k - 1] * (k - 2.7)) / k);
    const rule = invertMoments(moments, { basis: { kind: "laguerre", scale: 0.37 } });
    const { nodes, weights } = reference["gauss-gamma"].expected.at(-1);
    expectClose(rule.nodes, nodes, 1e-11);
    expectClose(rule.weights, weights, 1e-11);
  });

  test("Laguerre moments of one size give one node", () => {
    const rule = invertMoments([1, -1, -1, -1 / 3], { basis: { kind: "laguerre", scale: 3 } });
    expect(rule).toMatchObject({ nodes: Float64Array.of(6), status: "boundary" });
  });
});

describe("fixed ends", () => {
  const uniform = range(6).map((k) => (k % 2 ? 0 : 2 / (k + 1)));

  test("one fixed end gives the Radau rule", () => {
    const root = Math.sqrt(6);
    const nodes = [-1, (1 - root) / 5, (1 + root) / 5];
    const lower = invertMoments(uniform.slice(0, 5), { support: [-1, 1], fixedEnds: "lower" });
    expectClose(lower.nodes, nodes, 1e-14);
    expectClose(lower.weights, [2 / 9, (16 + root) / 18, (16 - root) / 18], 1e-14);
    const upper = invertMoments(uniform.slice(0, 5), { support: [-1, 1], fixedEnds: "upper" });
    expectClose(upper.nodes, nodes.map((x) => -x).reverse(), 1e-14);
    expectClose(invertMoments([1, 1, 2], { fixedEnds: "lower" }).nodes, [0, 2], 1e-15);
  });

  test("two give the Lobatto rule", () => {
    const rule = invertMoments(uniform, { support: [-1, 1], fixedEnds: "both" });
    expectClose(rule.nodes, [-1, -(0.2 ** 0.5), 0.2 ** 0.5, 1], 1e-14);
    expectClose(rule.weights, [1 / 6, 5 / 6, 5 / 6, 1 / 6], 1e-14);
  });
});

describe("bad input", () => {
  test.each([
    [[1, 1, 0.5, 1], undefined, /^moments\[2\]: the variance is negative \(-0.5\)/],
    [[1, 1, 0.5], undefined, /variance is negative/],
    [[-1, 1], undefined, /m0 is negative/],
    [[0, 0, 1, 1], undefined, /no particles, yet m2 is 1/],
    [[1, -1, 2, 0], undefined, /the mean, -1, is not in x ≥ 0/],
    [[1, 1, 2, 3.5], undefined, /m3 is 3.5 and must be at least 4/],
    [[1, 1, 1, 5], undefined, /m3 is 5 and must be 1\./],
    [[1, 0, 1, 0], undefined, /m2 is 1 and must be 0/],
    [[1, 0.5, 0.6], { support: [0, 1] }, /m2 is 0.6 and must be at most 0.5/],
    [[1, Number.NaN], undefined, /moments\[1\]: expected a finite number, got NaN/],
    [[1], undefined, /expected 2 to 65 numbers, got 1/],
    [null, undefined, /expected a list of numbers/],
    [[1, 1], { suport: "line" }, /Did you mean "support"/],
    [[1, 1], { support: [2, 1] }, /support\[1\]/],
    [[1, 1], { fixedEnds: "upper" }, /node at infinity/],
    [[1, 1], { precision: 0 }, /precision/],
    [[1, 1], { algorithm: "product-difference", support: "line" }, /Use "wheeler"/],
    [gammaMoments(8, 1), { algorithm: "closed-form" }, /at most three nodes/],
  ])("%j with %j is refused", (moments, options, message) => {
    const error = errorOf(() => invertMoments(moments, options));
    expect(error.name).toBe("InputError");
    expect(error.message).toMatch(message);
  });
});

describe("the batch call", () => {
  const arrays = (sets, n) => ({
    nodes: new Float64Array(sets * n).fill(Number.NaN),
    weights: new Float64Array(sets * n).fill(Number.NaN),
    counts: new Uint8Array(sets),
    statuses: new Uint8Array(sets),
  });

  test("flags each kind of set and pads the smaller rules", () => {
    const sets = [1, 1, 2, 6, 1, 2, 4, 8, 0, 0, 0, 0, 1, 1, 0.5, 1, 1, 1, Infinity, 1];
    const rules = arrays(5, 2);
    expect(createBatchInverter(2)(sets, rules)).toBe(4);
    const statuses = Array.from(rules.statuses, (code) => RULE_STATUSES[code]);
    expect(statuses).toEqual(["full", "boundary", "empty", "unrealizable", "not-finite"]);
    expect([...rules.counts]).toEqual([2, 1, 0, 1, 0]);
    expectClose(rules.nodes, [2 - Math.SQRT2, 2 + Math.SQRT2, 2, 2, 0, 0, 1, 1, 0, 0], 1e-15);
    expect([...rules.weights.slice(2)]).toEqual([1, 0, 0, 0, 1, 0, 0, 0]);
  });

  test("gives finite, ordered rules for any numbers at all", () => {
    const uniform = seededUniform(11);
    const odd = [0, -1, 1, 5e-324, 1e-300, 1e-150, 1e150, 1e300, 1.7e308];
    for (const support of ["half-line", "line", [0, 1]]) {
      for (let n = 1; n <= 6; n++) {
        const sets = range(1500).flatMap(() =>
          lognormalMoments(2 * n, 2 * uniform() ** 3, uniform()).map((m) =>
            uniform() < 0.2 ? odd[Math.floor(odd.length * uniform())] : m,
          ),
        );
        const rules = arrays(1500, n);
        createBatchInverter(n, { support })(sets, rules);
        for (let set = 0; set < 1500; set++) {
          const nodes = rules.nodes.slice(set * n, set * n + n);
          const weights = rules.weights.slice(set * n, set * n + n);
          const total = rules.counts[set] > 0 ? sets[2 * n * set] : 0;
          const sound =
            nodes.every((x, i) => Number.isFinite(x) && weights[i] >= 0 && !(x < nodes[i - 1])) &&
            Math.abs(weights.reduce((sum, w) => sum + w) - total) <= 1e-10 * total + 1e-320;
          if (!sound)
            expect.fail(`${support}: ${sets.slice(2 * n * set, 2 * n * (set + 1))} gave ${nodes}; ${weights}`);
        }
      }
    }
  });

  test("refuses arrays of the wrong length", () => {
    expect(errorOf(() => createBatchInverter(2)([1, 1, 2], arrays(1, 2))).path).toEqual(["moments"]);
    expect(errorOf(() => createBatchInverter(2)([1, 1, 2, 6], arrays(1, 3))).path).toEqual(["rules", "nodes"]);
  });
});

describe("realizability", () => {
  test("names the first moment at fault and gives ζ up to it", () => {
    for (const set of reference["gauss-unrealizable"].expected) {
      const report = checkRealizability(set.moments);
      expect(report).toMatchObject({ realizable: false, firstBadMoment: set.first_bad_moment });
      expectClose(report.zeta, set.zeta_up_to_it, 1e-9);
      expect(checkRealizability(set.moments, { support: "line" }).realizable).toBe(set.realizable_on_real_line);
    }
  });

  test("the arcsine distribution has every canonical moment at one half", () => {
    const moments = [1];
    for (let k = 1; k < 9; k++) moments.push((moments[k - 1] * 3 * (k - 0.5)) / k);
    expectClose(checkRealizability(moments, { support: [0, 3] }).canonicalMoments, Array(8).fill(0.5), 1e-10);
  });

  test("the Hankel determinants of a normal distribution are the superfactorials", () => {
    const report = checkRealizability(normalMoments(9, 1, 2), { support: "line" });
    expectClose(report.hankelDeterminants, [1, 1, 2, 12, 288], 1e-12);
    expect(report.zeta).toBeNull();
    expect([...checkRealizability([1, 1, 0.5]).hankelDeterminants]).toEqual([1, -1]);
  });

  test.each(["gauss-gamma", "gauss-lognormal", "gauss-narrow-normal-si"])("bounds the rounding error of %s", (id) => {
    const { conditionNumbers, nodeCount } = checkRealizability(reference[id].moments);
    const bounds = reference[id].expected.filter((rule) => rule.rtol !== null).map((rule) => rule.rounding_bound);
    expect(nodeCount).toBe(bounds.length + 1);
    expectClose(
      conditionNumbers.slice(1).map((c) => c * 2 ** -53),
      bounds,
      0.06,
    );
  });
});
