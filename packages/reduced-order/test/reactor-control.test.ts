import { erfc } from "@ostwald/numerics/internal";
import { describe, expect, test } from "vitest";
import { errorOf, expectClose } from "../../numerics/test/support";
import { controlReactor } from "../src";
import reference from "./reference/tubular.json";

const quick = { verify: false };
const expectAll = (actual, expected, relative, absolute) => {
  for (const [k, value] of expected.entries()) expectClose(actual[k], value, relative, absolute);
};
const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe("the paper's tube without reaction", () => {
  const lqr = reference["tubular-lqr"];
  const problem = {
    reactor: { length: 1, velocity: 0.5, dispersion: 0.01 },
    discretization: { name: "finite-difference", intervals: 200, step: 0.001 },
    transition: { from: 0, to: 1 },
    inputWeight: 0.25,
    time: { end: 10, outputs: lqr.times },
  };

  test("has the printed POD shares, and the reference's open loop", () => {
    const expected = reference["tubular-pod"];
    const { pod, uncontrolled } = controlReactor({ ...problem, reduction: { modes: 5 }, time: { end: 10 } }, quick);
    const at = (values, index) => index.map((k) => values[k - 1]);
    expectAll(at(pod.singularValues, expected.index), expected.sigma, 1e-7, 0);
    const shares = pod.shares.values.map((share) => 100 * share);
    expectAll(at(shares, expected.shareIndex), expected.shareOfSum, 0, 1e-7);
    const printed = [shares[0], shares[1] - shares[0], shares[9], shares[14], shares[29]];
    expect(printed.map((share, k) => share.toFixed([0, 0, 1, 2, 5][k]))).toEqual([
      "69",
      "16",
      "99.8",
      "99.98",
      "99.99998",
    ]);
    const { t, y, field } = uncontrolled;
    expectAll(
      expected.times.map((time) => y[t.indexOf(time)]),
      expected.yOpenLoop,
      0,
      1e-7,
    );
    expectClose(uncontrolled.cost, lqr.JNoControl, 1e-7);
    expectClose(field.get(t.indexOf(0.6), 0), 0.999, 0, 5e-4);
    // The trapezoid rule, and the half step by which the reference's plain sum exceeds it.
    expectClose(0.01 * y.reduce((sum, value) => sum + 1 - value, -0.5) + 0.0005, expected.meanResidenceTime, 0, 1e-7);
    const gaps = y.map((value, k) => Math.abs(value - erfc((1 - 0.5 * t[k]) / Math.sqrt(0.04 * t[k] + 1e-12)) / 2));
    expectClose(Math.max(...gaps), 0.04, 0, 1e-3);
  });

  test.each([10, 15, 30])("LQR on %i modes follows the reference, with feedback and replayed", (modes) => {
    const expected = lqr[`r${modes}`];
    const reduced = { ...problem, reduction: { modes, snapshotsUntil: 4 } };
    const { controlled, warnings } = controlReactor(reduced, quick);
    expectClose(controlled.cost, expected.J, 1e-7);
    expectAll(controlled.u, expected.u, 0, 1e-6);
    expectAll(controlled.y, expected.y, 0, 1e-6);
    expect(warnings).toEqual([]);
    expectClose(controlReactor({ ...reduced, controller: "replay" }, quick).controlled.cost, expected.JReplay, 1e-7);
  });

  test("LQR on the full model costs what the Riccati equation says", () => {
    const { controlled, predictedCost } = controlReactor(problem, quick);
    expectClose(controlled.cost, lqr.full.J, 1e-7);
    expectClose(predictedCost, lqr.full.JRiccati, 1e-7);
    expectAll(controlled.u, lqr.full.u, 0, 1e-6);
    expectAll(controlled.y, lqr.full.y, 0, 1e-6);
  });

  test.each([
    ["unbounded", undefined],
    ["bounded", { min: 0.95, max: 1.5 }],
  ])("the %s input/output design follows the reference", (name, inputBounds) => {
    const expected = reference["tubular-bounded-least-squares"][name];
    const planned = { ...problem, controller: "input-output", holdTime: 0.025, inputBounds };
    const { controlled, predictedCost } = controlReactor(planned, quick);
    expectClose(predictedCost, expected.J, 1e-8);
    expectAll(controlled.u, expected.u, 0, 1e-6);
    expectAll(controlled.y, expected.y, 0, 1e-6);
  });
});

describe("the paper's reacting tube", () => {
  const expected = reference["tubular-reacting-lqr"];
  const problem = {
    reactor: { length: 1, velocity: 0.2, dispersion: 0.02, reaction: "-0.1*U^2" },
    discretization: { name: "collocation", nodes: 50 },
    transition: { from: 0.2, to: 0.5 },
    inputWeight: 0.01,
    time: { end: 30, outputs: expected.times },
  };

  test.each([
    ["feedback", {}],
    ["replay", { controller: "replay" }],
    ["reducedReplay", { controller: "replay", reduction: { modes: 10, snapshotsUntil: 10, snapshots: 101 } }],
  ])("%s follows the reference", (name, keys) => {
    const { controlled, uncontrolled, predictedCost, regulator, pod } = controlReactor({ ...problem, ...keys }, quick);
    expectClose(controlled.cost, expected[name].J, 1e-5);
    expectAll(controlled.u, expected[name].u, 0, 1e-5);
    expectAll(controlled.y, expected[name].y, 0, 1e-5);
    expectClose(uncontrolled.cost, expected.noControl.J, 1e-5);
    expectAll(uncontrolled.y, expected.noControl.y, 0, 1e-5);
    expectAll(pod.singularValues, expected.sigma, 1e-5, 0);
    if (keys.reduction) return;
    expectClose(predictedCost, expected.JLinear, 1e-5);
    expectClose(Math.max(...regulator.poles.real), expected.slowestPole, 1e-5);
  });

  test.each([
    [{ name: "finite-difference", intervals: 40, step: 0.05, scheme: "implicit" }],
    [{ name: "finite-difference", intervals: 25, step: 0.02, scheme: "crank-nicolson" }],
    [{ name: "collocation", nodes: 4, elements: 6 }],
  ])("with %o, the cost is near the reference's and the estimate is near the true error", (discretization) => {
    const { controlled, uncontrolled, errorEstimate } = controlReactor({ ...problem, discretization });
    expectClose(controlled.cost, expected.feedback.J, 0.02);
    const error = Math.max(...uncontrolled.y.map((y, k) => Math.abs(y - expected.noControl.y[k]))) / 0.3;
    expect(errorEstimate / error).toBeGreaterThan(0.9);
    expect(errorEstimate / error).toBeLessThan(5);
  });

  const small = { ...problem, discretization: { name: "collocation", nodes: 14 }, time: { end: 20 } };

  test("with a first-order reaction and bounds, a plan beats a saturated regulator, and both beat no control", () => {
    const bounded = {
      ...small,
      reactor: { ...small.reactor, reaction: "-0.05*U" },
      inputBounds: { min: 0.55, max: 1 },
    };
    const clipped = controlReactor(bounded, quick);
    const { controlled } = controlReactor({ ...bounded, controller: "input-output", holdTime: 0.1 }, quick);
    for (const { u } of [controlled, clipped.controlled]) {
      expectClose(Math.max(...u), 1, 1e-14);
      expect(Math.min(...u)).toBeGreaterThan(0.55 - 1e-14);
    }
    expect(controlled.cost).toBeLessThan(clipped.controlled.cost);
    expect(clipped.controlled.cost).toBeLessThan(clipped.uncontrolled.cost);
  });

  test("the answer does not depend on the units", () => {
    const [length, time, amount] = [1e-3, 3600, 1e-9];
    const reactor = {
      length,
      velocity: (0.2 * length) / time,
      dispersion: (0.02 * length ** 2) / time,
      reaction: (U) => (-0.1 * U * U) / amount / time,
    };
    const transition = { from: 0.2 * amount, to: 0.5 * amount };
    const { controlled } = controlReactor({ ...small, reactor, transition, time: { end: 20 * time } }, quick);
    expectClose(controlled.cost / amount ** 2 / time, controlReactor(small, quick).controlled.cost, 1e-6);
  });

  test("a far end blurs neither the settling time nor the estimate", () => {
    const [near, far] = [20, 1e6].map((end) => controlReactor({ ...small, time: { end } }));
    expectClose(far.controlled.settlingTime, near.controlled.settlingTime, 0, 0.1);
    expectClose(far.errorEstimate, near.errorEstimate, 0.2);
  });

  test("a negative feed, an early end and a coarse grid each draw a warning", () => {
    expect(codes(controlReactor({ ...small, transition: { from: 0.5, to: 0.2 } }, quick))).toEqual(["negative-feed"]);
    expect(codes(controlReactor({ ...small, time: { end: 2 } }, quick))).toEqual(["not-settled"]);
    const discretization = { name: "finite-difference", intervals: 4 };
    expect(codes(controlReactor({ ...small, discretization }))).toEqual(["coarse-grid", "unresolved"]);
  });

  test.each([
    ["transition.to", { transition: { from: 0.2, to: 0.2 } }],
    ["inputBounds.max", { inputBounds: { max: 0.6 } }],
    ["inputWeight", { inputWeight: 0 }],
    ["holdTime", { holdTime: 0.1 }],
    ["holdTime", { controller: "input-output", holdTime: 1e-4 }],
    ["reduction", { controller: "input-output", reduction: { modes: 3 } }],
    ["reduction", { reduction: {} }],
    ["reduction.shareOf", { reduction: { share: 0.99 } }],
    ["time.outputs.1", { time: { end: 1, outputs: [0, 2] } }],
  ])("a fault in %s is named", (path, change) => {
    expect(errorOf(() => controlReactor({ ...small, ...change })).path.join(".")).toBe(path);
  });
});
