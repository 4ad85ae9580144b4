import { describe, expect, test } from "vitest";
import { auto, finiteVolume, qmom, solve } from "../../src";
import { errorOf, expectClose, inLength } from "../finite-volume/support";

const seeded = (processes, time = {}) => inLength({ initial: { normal: { mean: 1, sd: 0.1 } }, ...processes }, 2, time);

test.each([
  [{ agregation: 1 }, "unknown-key", /agregation: .*"aggregation"/],
  [{ coordinate: "mass" }, "invalid-value", /length, volume/],
  [{ growth: Number.NaN }, "invalid-value", /growth: .*NaN/],
  [{ growth: "2*y" }, "unknown-name", /growth: "y"/],
  [{ growth: "k*x" }, "unknown-name", /growth: .*"k"/],
  [{ nucleation: { rate: "x" } }, "unknown-name", /nucleation\.rate: "x"/],
  [{ nucleation: { rate: -1 } }, "invalid-value", /nucleation\.rate: .*-1/],
  [{ nucleation: 5 }, "invalid-value", /nucleation: expected an object/],
  [{ aggregation: "x*y^2" }, "asymmetric-kernel", /symmetric/],
  [{ aggregation: "(x + y)^2/(x*y)", nucleation: { rate: 1 }, growth: 1 }, "invalid-value", /nucleation\.size/],
  [{ breakage: { rate: 1, daughters: { density: 1 } } }, "mass-not-conserved", /hold 0\.5 of/],
  [{ states: { t: { initial: 0 } } }, "reserved-name", /states\.t/],
  [{ states: { c: { initial: 1, rate: "delayed(c, t)" } } }, "invalid-value", /constant lag/],
  [{ states: { c: { initial: 1, rate: "delayed(x, 1)" } } }, "unknown-name", /"x"/],
])("%j is refused", (processes, code, message) => {
  const error = errorOf(() => solve(seeded(processes)));
  expect(error).toMatchObject({ name: "InputError", code });
  expect(error.message).toMatch(message);
});

test("bad times and options are refused", () => {
  expect(errorOf(() => solve(seeded({}, { outputs: [1, 3] }))).path).toEqual(["time", "outputs", 1]);
  expect(errorOf(() => solve(seeded({}, { end: -1 }))).path).toEqual(["time", "end"]);
  expect(errorOf(() => solve(seeded({}), auto(), { tolerance: 0 })).path).toEqual(["tolerance"]);
  expect(errorOf(() => solve(seeded({}), auto(), { tolerence: 1e-4 })).message).toMatch(/"tolerance"/);
  expect(errorOf(() => solve(seeded({}), "qmom")).path).toEqual(["method"]);
});

describe.each([auto(), qmom(), finiteVolume()])("$name", (method) => {
  test.each([
    [{ removal: "1 - t" }, "negative-rate", /removal: .*negative.* at t = /],
    [{ nucleation: { rate: "1 - t" }, growth: 1 }, "negative-rate", /nucleation\.rate/],
    [{ aggregation: "sqrt(x + y - 2)" }, "non-finite-rate", /aggregation: .*NaN at x = .*y = /],
    [{ growth: () => undefined }, "non-finite-rate", /growth/],
  ])("names a law that goes wrong: %j", (processes, code, message) => {
    const error = errorOf(() => solve(seeded(processes), method));
    expect(error).toMatchObject({ name: "InputError", code });
    expect(error.message).toMatch(message);
  });

  test("follows a delay, in a formula and in a function", () => {
    // c' = -c(t - 1) from c = 1 gives -1/2 at t = 2.
    const inFormula = { states: { c: { initial: 1, rate: "-delayed(c, 1)" } } };
    const inFunction = {
      states: { c: { initial: 1, rate: (now) => -now.delayed("past") } },
      delays: { past: { of: "c", lag: 1 } },
    };
    for (const processes of [inFormula, inFunction]) {
      expectClose(solve(seeded(processes, { outputs: [2] }), method).final.states.c, -0.5, 1e-6);
    }
  });
});

test("a lag that would need too many steps is refused at once", () => {
  const error = errorOf(() => solve(seeded({ growth: "delayed(m0, 1e-9)" })));
  expect(error.message).toMatch(/lag 1e-9/);
});
