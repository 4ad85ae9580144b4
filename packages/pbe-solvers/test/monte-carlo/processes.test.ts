import { describe, expect, test } from "vitest";
import { auto, solve } from "../../src";
import { countError, exponential } from "../auto/exact";
import { kdp } from "../joint/kdp";
import moments from "../reference/moments.json";
import twoLengths from "../reference/two-lengths.json";
import { referenceProblems } from "../reference-problems";
import { EXPONENTIAL, errorOf, expectClose, expectWithinErrors, inLength, inVolume, run } from "./support";

const AT_END = (end) => [end, { outputs: [end] }];

describe("in one coordinate", () => {
  test.each(["kariwala-1", "qamar-2-constant", "qamar-2-product", "qamar-3", "qamar-4"])("%s", (id) => {
    expectWithinErrors(run(referenceProblems[id]), { ...moments[id].expected.exact.at(-1) }, 0.05);
  });

  test("a batch with fines removal and dead time", () => {
    const [m0, m1, m2, m3, , , m] = moments["qamar-1-delay-alpha200"].expected.distributed.at(-1);
    const solution = run(referenceProblems["qamar-1-delay-alpha200"], { particles: 128 });
    expectWithinErrors(solution, { 0: m0, 1: m1, 2: m2, 3: m3, m }, 0.01);
  });

  test("the classes hold the exact counts, as closely as their errors say", () => {
    const { distribution, standardErrors, final } = run(
      inVolume({ initial: EXPONENTIAL, aggregation: 1 }, ...AT_END(2)),
      { particles: 1000 },
    );
    const sum = (values) => values.reduce((total, value) => total + value);
    const stated = sum(standardErrors.distribution.count) / 0.5;
    expect(countError(distribution, exponential(0.5, 1), 0.5)).toBeLessThan(1.3 * stated);
    expect(stated).toBeLessThan(0.08);
    expectClose(sum(distribution.count), final.moments[0], 1e-12);
    expectClose(sum(distribution.mass), final.moments[1], 1e-12);
  });

  test("feed and removal approach their steady state", () => {
    const feed = { rate: 2, distribution: EXPONENTIAL };
    const share = -Math.expm1(-3);
    // The fed particles have grown for their age.
    const wanted = { 0: 2 * share, 1: 2 * share + 2 * (1 - 4 * Math.exp(-3)) };
    expectWithinErrors(run(inVolume({ feed, removal: 1, growth: 1 }, ...AT_END(3))), wanted, 3e-3);
  });

  test("a million nuclei for each heavy seed are both resolved, and swept up", () => {
    const initial = [{ monodisperse: { number: 1e6, size: 1e-6 } }, { monodisperse: { size: 1 } }];
    const aggregation = "if(min(x, y) < 0.1, if(max(x, y) > 0.1, 1, 0), 0)";
    const taken = -Math.expm1(-1);
    const solution = run(inVolume({ initial, aggregation }, ...AT_END(1)), { particles: 128 });
    expectWithinErrors(solution, { 0: 1 + 1e6 * (1 - taken), 2: (1 + taken) ** 2 }, 0.03);
  });

  test("a kernel may depend on the particles", () => {
    const solution = run(
      inVolume({ initial: EXPONENTIAL, aggregation: (_x, _y, now) => 1 / now.moment(0) }, ...AT_END(3)),
      { particles: 1000 },
    );
    expectWithinErrors(solution, { 0: Math.exp(-1.5) }, 0.03);
  });

  test("a short pulse in the kernel is not stepped over", () => {
    const solution = run(inVolume({ initial: EXPONENTIAL, aggregation: "100*exp(-((t - 5)/0.02)^2)" }, ...AT_END(10)));
    expectWithinErrors(solution, { 0: 1 / (1 + Math.sqrt(Math.PI)) }, 0.025);
  });

  test("a kernel with a narrow ridge, which the first bounds miss, is not cut off", () => {
    const problem = inVolume({ initial: EXPONENTIAL, aggregation: "0.1 + 20*exp(-((x + y - 2)/0.1)^2)" }, ...AT_END(1));
    const [m0, , m2] = solve(problem, auto(), { distribution: false }).final.moments;
    const solution = run(problem);
    expectWithinErrors(solution, { 0: m0, 2: m2 }, 0.02);
    expect(solution.warnings).toEqual([]);
  });

  test("dispersion is a random walk, and the mass that it forms comes from the solute", () => {
    const states = { c: { initial: 10, perMassFormed: -1 } };
    const solution = run(
      inVolume({ initial: { monodisperse: { size: 1 } }, dispersion: "0.2*x^2", states }, ...AT_END(1)),
    );
    // For D = k x^2, m_j grows at the rate j (j + 1) k.
    expectWithinErrors(solution, { 1: Math.exp(0.4), 2: Math.exp(1.2), c: 11 - Math.exp(0.4) }, 0.1);
    const reflected = run(inVolume({ initial: { monodisperse: { size: 0 } }, dispersion: 0.5 }, ...AT_END(1)));
    expectWithinErrors(reflected, { 0: 1, 1: Math.sqrt(2 / Math.PI), 2: 1 }, 0.05);
  });

  test.each([
    ["aggregation", inVolume({ initial: EXPONENTIAL, aggregation: 1 }, 500, { stopWhen: "m0 < 0.2" }), 8],
    ["growth", inLength({ nucleation: { rate: 1 }, growth: 1 }, 100, { stopWhen: "m3 > 4" }), 2],
  ])("a stop under %s has a time with an error", (_name, problem, t) => {
    const { status, final, history, standardErrors } = run(problem);
    expect(status).toBe("stopped");
    expect(Math.abs(final.t - t)).toBeLessThan(4 * standardErrors.stopTime);
    expect(standardErrors.stopTime).toBeLessThan(0.03 * t);
    expect(history.t.at(-1)).toBe(final.t);
    expect(standardErrors.history.t).toEqual(history.t);
  });

  test("gelation is named", () => {
    const { code, message } = errorOf(() =>
      run(inVolume({ initial: EXPONENTIAL, aggregation: "x*y" }, 1), { particles: 1000 }),
    );
    expect(code).toBe("gelation");
    expectClose(Number(/t = ([\d.]+)/.exec(message)[1]), 0.5, 0.15);
  });
});

describe("in several coordinates", () => {
  test("gunawan-kdp-loaded", () => {
    const { parameters, expected } = twoLengths["gunawan-kdp-loaded"];
    const solution = run(kdp(parameters), { particles: 128, replicas: 6 });
    expectWithinErrors(solution, { ...expected.moments, c: expected.c }, 3e-4);
  });

  test.each([
    [false, 2 / 3],
    [true, 1 / 2],
  ])("uniform fragments with independent: %s", (independent, kept) => {
    const solution = run({
      coordinate: ["a", "b"],
      mass: "a + b",
      initial: { product: [EXPONENTIAL, { monodisperse: { size: 2 } }] },
      breakage: { rate: 1, independent },
      time: { end: 1, outputs: [1] },
    });
    expectWithinErrors(solution, { m00: Math.E, m10: 1, m01: 2, m11: 2 * Math.exp(kept - 1) }, 0.03);
  });

  test("five correlated coordinates under the sum kernel", () => {
    const coordinate = ["a", "b", "c", "d", "e"];
    const initial = { lognormal: { median: [1, 1, 1, 1, 1], geometricSd: Array(5).fill(1.3), correlation: 0.5 } };
    const solution = run(
      { coordinate, initial, aggregation: "a + partner(a)", time: { end: 0.5, outputs: [0.5] } },
      { particles: 128 },
    );
    const variance = Math.log(1.3) ** 2;
    const total = Math.exp(variance / 2);
    expectWithinErrors(
      solution,
      { m00000: Math.exp(-total / 2), m00001: total, m20000: Math.exp(2 * variance + total) },
      0.08,
    );
    expectClose(solution.initial.moments.m00011, Math.exp(1.5 * variance), 0.01);
  });

  test("each coordinate has its own dispersion", () => {
    const initial = { monodisperse: { size: [0, 1] } };
    const solution = run({
      coordinate: ["a", "b"],
      initial,
      dispersion: ["0.5*b", 0.01],
      time: { end: 1, outputs: [1] },
    });
    expectWithinErrors(solution, { m20: 1, m02: 1.02 }, 0.05);
  });

  test("a coordinate may merge by a formula", () => {
    const solution = run({
      coordinate: ["v", "kind"],
      initial: [0, 1].map((kind) => ({ monodisperse: { number: 0.5, size: [1, kind] } })),
      aggregation: { kernel: 1, merge: ["sum", "max(kind, partner(kind))"] },
      time: { end: 2, outputs: [2] },
    });
    // Those of kind 1 are lost only by meeting each other.
    expectWithinErrors(solution, { m00: 0.5, m01: 1 / 3 }, 0.03);
  });

  test("a particle vanishes when one coordinate passes zero, and its mass returns to the solute", () => {
    const solution = run({
      coordinate: ["a", "b"],
      mass: "a + b",
      initial: { product: [EXPONENTIAL, { monodisperse: { size: 1 } }] },
      growth: [-1, 0],
      states: { c: { initial: 0, perMassFormed: -1 } },
      time: { end: 1, outputs: [1] },
    });
    expectWithinErrors(solution, { m00: 1 / Math.E, m10: 1 / Math.E, c: 2 - 2 / Math.E }, 0.01);
  });

  test("gelation is named", () => {
    const initial = { monodisperse: { size: [1, 1, 1] } };
    const problem = { coordinate: ["a", "b", "c"], initial, aggregation: "a*partner(a)", time: { end: 2 } };
    expect(errorOf(() => run(problem)).code).toBe("gelation");
  });
});
