import { describe, expect, test } from "vitest";
import { auto, cqmom, dqmom, ecqmom, solve } from "../../src";
import reference from "../reference/moments.json";
import { expectMoments, inTwo, METHODS } from "./support";

const TIGHT = { tolerance: 1e-7 };
const ALL = [...METHODS, ["auto", auto]];
/** Independent exponentials of means 1 and 2: m20 = 2, m11 = 2, m02 = 8, m21 = 4. */
const EXPONENTIALS = { product: [{ density: "exp(-x)" }, { density: "exp(-x/2)/2" }] };
const finalOf = (keys, method) => solve(inTwo(keys), method, TIGHT).final.moments;

describe("two-component aggregation", () => {
  const t = 3;
  const constant = { m00: 2 / (2 + t), m10: 1, m01: 2, m20: 2 + t, m11: 2 + 2 * t, m02: 8 + 4 * t };
  // For the kernel k (s + s'), s = a + b: dm_uv/dt = k (m_u m_vs + m_v m_us), with m_s = 3, m_as = 4, m_bs = 10 and
  // m_ss = 14 at the start. So m_us = (m_us(0) - 14 m_u/3) e + 14 m_u e^2/3, where e = exp(3 k t).
  const e = Math.exp(0.3 * t);
  const gathered = (mean, start) => ((start - (14 * mean) / 3) * (e - 1) + (7 * mean * (e * e - 1)) / 3) / 3;
  const [ofA, ofB] = [gathered(1, 4), gathered(2, 10)];
  const sum = { m00: 1 / e, m10: 1, m01: 2, m20: 2 + 2 * ofA, m11: 2 + ofB + 2 * ofA, m02: 8 + 4 * ofB };
  const start = { initial: EXPONENTIALS, time: { end: t } };

  test.each(ALL)("%s gives the cross moments for the constant and the sum kernel", (_name, method) => {
    expectMoments(finalOf({ ...start, aggregation: 1 }, method()), constant, 1e-7);
    expectMoments(finalOf({ ...start, aggregation: "0.1*(a + b + partner(a + b))" }, method()), sum, 1e-7);
  });

  test.each(METHODS)("%s does so by quadrature, when the kernel is a function", (_name, method) => {
    expectMoments(finalOf({ ...start, aggregation: () => 1 }, method()), constant, 1e-7);
  });

  test("DQMOM is exact for the sum kernel as a function, and never leaves its nodes", () => {
    const aggregation = (x, y) => 0.1 * (x[0] + x[1] + y[0] + y[1]);
    const { final, diagnostics } = solve(inTwo({ ...start, aggregation }), dqmom(), TIGHT);
    expectMoments(final.moments, sum, 1e-7);
    expect(diagnostics.fallbackSteps).toBe(0);
  });

  test.each(ALL)("%s mixes two pure components", (_name, method) => {
    const initial = [{ monodisperse: { size: [1, 0] } }, { monodisperse: { size: [0, 2] } }];
    const wanted = { m00: 2 / (1 + t), m20: 1 + t, m11: 2 * t, m02: 4 + 4 * t };
    expectMoments(finalOf({ ...start, initial, aggregation: 1 }, method()), wanted, 1e-7);
  });

  test("a merge may add cubes, or follow a formula", () => {
    const by = (merge) => finalOf({ ...start, aggregation: { kernel: 1, merge } }, cqmom());
    const cubes = by(["cubes", "sum"]);
    expectMoments(cubes, { m00: constant.m00, m30: 6, m02: constant.m02 }, 1e-7);
    const formula = "(a^3 + partner(a)^3)^(1/3)";
    expectMoments(by([formula, "sum"]), { m10: cubes.m10, m20: cubes.m20, m30: 6 }, 1e-6);
  });

  test.each([auto, cqmom, dqmom])("three components follow the same law", (method) => {
    const initial = { lognormal: { median: [1, 1, 1], geometricSd: [1.3, 1.3, 1.3] } };
    const mean = Math.exp(Math.log(1.3) ** 2 / 2);
    const { moments } = solve(
      { coordinate: ["a", "b", "c"], initial, aggregation: 1, time: { end: t } },
      method(),
      TIGHT,
    ).final;
    expectMoments(moments, { m000: constant.m00, m101: mean ** 2 * (1 + t), m002: mean ** 4 + t * mean ** 2 }, 1e-7);
  });
});

describe("breakage", () => {
  // Two uniform fragments at the rate 1: a moment grows at the rate 2 E[share of it] - 1.
  const after = (start, share) => start * Math.exp(2 * share - 1);
  const rules = [
    [{}, { m00: after(1, 1), m10: 1, m11: after(2, 1 / 3), m21: after(4, 1 / 4) }],
    [{ independent: true }, { m01: 2, m20: after(2, 1 / 3), m11: after(2, 1 / 4), m21: after(4, 1 / 6) }],
    [{ split: ["keep", "sum"] }, { m10: after(1, 1), m01: 2, m11: 2, m02: after(8, 1 / 3) }],
    [{ split: ["cubes", "sum"] }, { m10: after(1, 3 / 4), m30: 6, m11: after(2, 3 / 7) }],
    [{ daughters: "symmetric" }, { m11: after(2, 1 / 4), m20: after(2, 1 / 4) }],
  ];
  test.each(rules)("at a constant rate with %j", (rule, wanted) => {
    for (const method of [auto(), cqmom(), ecqmom(), dqmom({ nodes: [3, 2] })]) {
      expectMoments(finalOf({ initial: EXPONENTIALS, breakage: { rate: 1, ...rule } }, method), wanted, 1e-6);
    }
  });

  test("at a rate in proportion to mass, more nodes close in on Ziff and McGrady's solution", () => {
    // From one size s = 1: n = exp(-t) delta(s - 1) + exp(-s t) (2 t + t^2 (1 - s)), whose second moment is this.
    const t = 5;
    const second = (2 * (t - 1 + Math.exp(-t))) / t ** 2;
    const keys = { initial: { monodisperse: { size: [0.25, 0.75] } }, breakage: { rate: "a + b" }, time: { end: t } };
    const errors = [2, 3, 4, 5].map((nodes) => {
      const moments = finalOf(keys, cqmom({ nodes: [nodes, 2] }));
      expectMoments(moments, { m00: 1 + t, m10: 0.25, m01: 0.75 }, 1e-9);
      return Math.abs(moments.m11 / (0.25 * 0.75 * second) - 1);
    });
    for (let i = 1; i < errors.length; i++) expect(errors[i]).toBeLessThan(errors[i - 1] / 4);
  });
});

describe("a separable problem gives the three-node QMOM answers of one coordinate", () => {
  const exponentialInVolume = (v0) => ({ density: `3*x^2/${v0}*exp(-x^3/${v0})` });
  const other = { normal: { mean: 10, sd: 1 } };
  const check = (id, keys, method, name) => {
    const { times, qmom_3 } = reference[id].expected;
    const { moments } = solve(inTwo({ ...keys, time: { end: times.at(-1), outputs: times } }), method, TIGHT).history;
    for (const [row, wanted] of qmom_3.entries()) {
      expectMoments(
        [0, 1, 2, 3].map((k) => moments[name(k)][row]),
        wanted.slice(0, 4),
        1e-6,
      );
    }
  };

  test.each([cqmom, dqmom])("growth, in either coordinate", (method) => {
    const product = [exponentialInVolume(1), other];
    check(
      "kariwala-1",
      { initial: { product }, growth: ["0.01/a", "0.01*b"] },
      method({ nodes: [3, 2] }),
      (k) => `m${k}0`,
    );
    const swapped = { initial: { product: product.toReversed() }, growth: [0.1, "0.01/b"] };
    check("kariwala-1", swapped, method({ nodes: [2, 3] }), (k) => `m0${k}`);
  });

  test.each([cqmom, dqmom])("breakage, and breakage with aggregation", (method) => {
    const breakage = { rate: "a^3", split: ["cubes", "sum"] };
    const of = (v0) => ({ product: [exponentialInVolume(v0), other] });
    check("kariwala-2", { initial: of(1), breakage }, method({ nodes: [3, 1] }), (k) => `m${k}0`);
    const aggregation = { kernel: 1, merge: ["cubes", "sum"] };
    // Six free nodes of DQMOM would part company in the first coordinate, and no longer be a three-node rule there.
    const nodes = [3, method === cqmom ? 2 : 1];
    check("qamar-4", { initial: of(0.001), breakage, aggregation }, method({ nodes }), (k) => `m${k}0`);
  });
});

describe("starts and flows", () => {
  test.each(ALL)("%s fills an empty vessel, in SI units", (_name, method) => {
    const keys = { nucleation: { rate: 1e9 }, growth: [1e-8, 3e-8], time: { end: 100 } };
    expectMoments(finalOf(keys, method()), { m00: 1e11, m30: 2.5e-8, m21: 7.5e-8, m01: 1.5e5 }, 1e-7);
  });

  test.each(METHODS)("%s moves a single point along its characteristic", (_name, method) => {
    const keys = { initial: { monodisperse: { size: [1, 2] } }, growth: ["1/a", "a*exp(-b)"], time: { end: 4 } };
    const b = Math.log(Math.exp(2) + 26 / 3);
    expectMoments(finalOf(keys, method()), { m00: 1, m10: 3, m01: b, m21: 9 * b }, 1e-6);
  });

  test.each(ALL)("%s balances feed and removal, and keeps an empty vessel empty", (_name, method) => {
    const keys = { feed: { rate: "if(t < 1, 0, 2)", distribution: EXPONENTIALS }, removal: 0.5, time: { end: 3 } };
    const level = 4 * (1 - Math.exp(-1));
    const { final, balanceError } = solve(inTwo(keys), method(), TIGHT);
    expectMoments(final.moments, { m00: level, m11: 2 * level, m02: 8 * level }, 1e-7);
    expect(balanceError).toBeLessThan(1e-12);
    expect(finalOf({ growth: ["m10/m00", "1/b"], aggregation: 1 }, cqmom()).m11).toBe(0);
  });

  test("growth that depends on the other coordinate closes if the chain ends", () => {
    const keys = { initial: { monodisperse: { size: [1, 0] } }, growth: [1, "a^2"] };
    expectMoments(finalOf(keys, auto()), { m01: 7 / 3, m03: (7 / 3) ** 3 }, 1e-7);
  });

  test.each(ALL)("%s takes delays and stops", (_name, method) => {
    const states = { u: { initial: 0, rate: "delayed(m10, 1)" } };
    const keys = { initial: EXPONENTIALS, growth: [1, 0], states, time: { end: 10, stopWhen: "m11 >= 8" } };
    const { final, status } = solve(inTwo(keys), method(), TIGHT);
    expect(status).toBe("stopped");
    expectMoments({ t: final.t, ...final.states }, { t: 3, u: 5 }, 1e-7);
  });

  test("ECQMOM's kernels beat as many plain nodes on a smooth density", () => {
    // Removal at the rate a + b leaves exp(-(a + b) t) of the particles.
    const keys = { initial: EXPONENTIALS, removal: "a + b" };
    const wanted = { m00: 1 / 6, m11: 1 / 18 };
    const { final, diagnostics } = solve(inTwo(keys), ecqmom({ nodes: 1 }), TIGHT);
    expectMoments(final.moments, wanted, 1e-7);
    expect(diagnostics.fallbackSteps).toBe(0);
    expect(Math.abs(finalOf(keys, cqmom({ nodes: 2 })).m00 * 6 - 1)).toBeGreaterThan(0.01);
  });
});
