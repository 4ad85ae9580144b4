import { solveOde } from "@ostwald/numerics";
import { eigenvalues } from "@ostwald/numerics/internal";
import { describe, expect, test } from "vitest";
import { errorOf, expectClose } from "../../numerics/test/support";
import { frequencyResponse, linearizeReactor, simulateReactor, steadyReactor, stepResponse } from "../src";
import reference from "./reference/tubular.json";

const tube = { length: 1, velocity: 0.2, dispersion: 0.02 };
const reacting = { ...tube, reaction: "-0.1*U^2" };
const differences = (keys) => ({ name: "finite-difference", ...keys });
const collocation = (keys) => ({ name: "collocation", ...keys });

/** Danckwerts's outlet over the feed, for the reaction -k U. */
function survivingShare({ length, velocity, dispersion }, k) {
  const peclet = (velocity * length) / dispersion;
  const a = Math.sqrt(1 + (4 * k * dispersion) / velocity ** 2);
  return (4 * a * Math.exp((peclet * (1 - a)) / 2)) / ((1 + a) ** 2 - (1 - a) ** 2 * Math.exp(-a * peclet));
}

describe("steady states", () => {
  test.each([[{ nodes: 50 }], [{ nodes: 9, elements: 5 }]])("collocation with %o matches shooting", (keys) => {
    const { u, inlet, middle } = reference["tubular-reacting-steady"];
    const model = { reactor: reacting, discretization: collocation(keys) };
    for (const [k, outlet] of [0.2, 0.5].entries()) {
      const steady = steadyReactor(model, { outlet });
      expectClose(steady.inlet, u[k], 0, 1e-8);
      expectClose(steady.at(0), inlet[k], 0, 1e-8);
      expectClose(steady.at(0.5), middle[k], 0, 1e-8);
      expectClose(steadyReactor(model, { inlet: u[k] }).outlet, outlet, 0, 1e-8);
    }
  });

  test.each([
    ["differences", 2, (n) => differences({ intervals: 10 * n })],
    ["elements of two Gauss points", 4, (n) => collocation({ nodes: 4, elements: 2 * n })],
  ])("%s converge at order %i", (_, order, grid) => {
    const reactor = { ...tube, reaction: (U) => -0.4 * U };
    const [coarse, fine] = [8, 16].map(
      (n) => steadyReactor({ reactor, discretization: grid(n) }, { inlet: 1 }).outlet - survivingShare(tube, 0.4),
    );
    expect(Math.log2(coarse / fine)).toBeCloseTo(order, 1);
  });

  test.each([
    ["-3*U^2", 0.05, (U) => -3 * U * U],
    ["-U/(0.05 + U)", 0.01, (U) => -U / (0.05 + U)],
    ["-2*z*sqrt(U)", 0.3, (U, z) => -2 * z * Math.sqrt(U)],
  ])("the strong reaction %s is solved from either end", (reaction, outlet, rate) => {
    const rates = (s, [U, slope], d) => d.set([-slope, (rate(U, 1 - s) - 0.2 * slope) / 0.02]);
    const { y } = solveOde({ rates, initial: [outlet, 0], end: 1 }, { relativeTolerance: 1e-11 }).final;
    const inlet = y[0] - 0.1 * y[1];
    const model = { reactor: { ...tube, reaction }, discretization: collocation({ nodes: 80 }) };
    expectClose(steadyReactor(model, { outlet }).inlet, inlet, 1e-7);
    expectClose(steadyReactor(model, { inlet }).outlet, outlet, 1e-6);
  });

  test("an outlet that no feed can give is refused", () => {
    // In plug flow, this reaction leaves less than v / (k L) = 0.04 of any feed.
    const reactor = { ...tube, dispersion: 0.002, reaction: "-5*U^2" };
    expect(errorOf(() => steadyReactor({ reactor }, { outlet: 1 })).code).toBe("no-steady-state");
  });
});

describe("in time", () => {
  const run = (discretization, keys = {}) =>
    simulateReactor(
      { reactor: reacting, discretization, initial: { inlet: 0.2 }, inlet: 1, time: { end: 4, outputs: [4] }, ...keys },
      { tolerance: 1e-10, verify: false },
    );

  test.each([
    ["explicit", 1],
    ["implicit", 1],
    ["crank-nicolson", 2],
  ])("the %s scheme has order %i", (scheme, order) => {
    const [exact] = run(differences({ intervals: 20 })).y;
    const [coarse, fine] = [0.02, 0.01].map((step) => run(differences({ intervals: 20, step, scheme })).y[0] - exact);
    expect(Math.log2(coarse / fine)).toBeCloseTo(order, 1);
  });

  test("a brief pulse of tracer leaves in full, with the mean and variance of a closed vessel", () => {
    const { t, y } = simulateReactor({
      reactor: tube,
      discretization: collocation({ nodes: 24 }),
      initial: { inlet: 0 },
      inlet: (time) => (time >= 1 && time < 1.01 ? 100 : 0),
      time: { end: 50, breakpoints: [1, 1.01] },
    });
    const moment = (f) => y.reduce((sum, value, k) => sum + value * f(t[k]) * t[1], 0);
    expectClose(
      moment(() => 1),
      1,
      1e-3,
    );
    expectClose(
      moment((time) => time - 1.005),
      5,
      1e-3,
    );
    expectClose(
      moment((time) => (time - 6.005) ** 2),
      25 * (0.2 - 0.02 * (1 - Math.exp(-10))),
      5e-3,
    );
  });

  test.each([
    [collocation({ nodes: 6, elements: 4 })],
    [differences({ intervals: 20, step: 0.02 })],
    [differences({ intervals: 20, step: 0.5, scheme: "implicit" })],
    [differences({ intervals: 20, step: 0.5, scheme: "crank-nicolson" })],
  ])("the linear model of %o gives the response to a small step", (discretization) => {
    const { model, steady } = linearizeReactor({ reactor: reacting, discretization }, { inlet: 0.2 });
    const { y } = run(discretization, { inlet: 0.20001 });
    expectClose((y[0] - steady.outlet) / 1e-5, stepResponse(model, { end: 4, points: 2 }).outputs[1].get(0, 0), 2e-5);
  });

  test("the linear model has Danckwerts's steady gain", () => {
    const { model } = linearizeReactor({ reactor: { ...tube, reaction: "-0.4*U" } }, { inlet: 3 });
    expectClose(frequencyResponse(model, [0])[0].real.get(0, 0), survivingShare(tube, 0.4), 1e-9);
  });

  test("long implicit steps do not jump over the pole of a saturating rate", () => {
    const reactor = { ...tube, reaction: "-U/(0.02 + U)" };
    const discretization = differences({ intervals: 100, step: 2, scheme: "implicit" });
    const { field } = simulateReactor({ reactor, discretization, initial: { inlet: 8 }, inlet: 1, time: { end: 40 } });
    expect(Math.min(...field.data)).toBeGreaterThan(-1e-9);
    expectClose(field.get(field.rows - 1, 0), steadyReactor({ reactor, discretization }, { inlet: 1 }).at(0), 1e-6);
  });

  test("odd output times each get a row", () => {
    for (const discretization of [collocation({ nodes: 8 }), differences({ intervals: 10, step: 0.1 })]) {
      expect([...run(discretization, { time: { end: 4, outputs: [0, 1, 1, 4] } }).t]).toEqual([0, 1, 1, 4]);
      expect(run(discretization, { time: { end: 4, outputs: [0] } }).field.rows).toBe(1);
    }
  });
});

describe("the grid's error", () => {
  const codes = ({ warnings }) => warnings.map(({ code }) => code);

  test("of a steady state is near the gap to the closed form", () => {
    const model = { reactor: { ...tube, reaction: "-0.4*U" }, discretization: differences({ intervals: 40 }) };
    const { outlet, errorEstimate } = steadyReactor(model, { inlet: 1 });
    expectClose(errorEstimate, Math.abs(outlet / survivingShare(tube, 0.4) - 1), 0.05);
    const fast = { ...tube, dispersion: 2e-4, reaction: "-200*U" };
    expect(codes(steadyReactor({ reactor: fast }, { inlet: 1 }))).toEqual(["unresolved"]);
  });

  test("of a front that is too sharp for the nodes covers its undershoot", () => {
    const problem = { discretization: collocation({ nodes: 20 }), initial: { inlet: 0 }, inlet: 1, time: { end: 15 } };
    const sharp = simulateReactor({ ...problem, reactor: { ...tube, dispersion: 2e-5 } });
    expect(codes(sharp)).toEqual(["unresolved"]);
    expect(sharp.errorEstimate).toBeGreaterThan(-Math.min(...sharp.y));
    expect(codes(simulateReactor({ ...problem, reactor: tube }))).toEqual([]);
    const stepped = { ...problem, reactor: tube, discretization: differences({ intervals: 20, step: 0.02 }) };
    expect(codes(simulateReactor(stepped, { tolerance: 1e-9, verify: false }))).toEqual(["unused-option"]);
  });
});

describe("an unstable explicit step", () => {
  test.each([
    ["dispersion", { ...tube }],
    ["convection", { ...tube, dispersion: 0.0005 }],
    ["the reaction", { ...tube, reaction: "-300*U" }],
  ])("is refused with the largest stable one, where %s sets it", (_, reactor) => {
    const at = (step) =>
      linearizeReactor({ reactor, discretization: differences({ intervals: 40, step }) }, { inlet: 0 });
    const error = errorOf(() => at(1));
    expect([error.code, error.path]).toEqual(["unstable-step", ["discretization", "step"]]);
    const limit = Number(/largest stable one is ([\d.e-]*\d)/.exec(error.message)[1]);
    // The step's own matrix has an eigenvalue just inside -1.
    const { real, imaginary } = eigenvalues(41, at(limit).model.A.data);
    expect(Math.max(...real.map((part, i) => Math.hypot(part, imaginary[i])))).toBeLessThan(1);
    expect(Math.min(...real)).toBeLessThan(-0.998);
    expect(errorOf(() => at(1.002 * limit)).code).toBe("unstable-step");
  });

  test("is caught when the reaction speeds up on the way", () => {
    const problem = {
      reactor: { ...tube, reaction: "-U^2" },
      discretization: differences({ intervals: 20, step: 0.04 }),
      initial: { inlet: 0 },
      inlet: (t) => 5 * t,
      time: { end: 20 },
    };
    expect(errorOf(() => simulateReactor(problem)).message).toMatch(/at t = .*largest stable one is 0\.03/);
  });
});

test.each([
  [/^reactor.dispersion: /, { reactor: { ...tube, dispersion: 0 } }],
  [/^reactor.dispersion: .*Péclet/, { reactor: { ...tube, dispersion: 1e-12 } }],
  [/^reactor.reaction: unknown name/, { reactor: { ...tube, reaction: "-c" } }],
  [/^reactor.reaction: gives NaN/, { reactor: { ...tube, reaction: "sqrt(U - 2)" } }],
  [/^discretization.step: /, { discretization: collocation({ step: 1 }) }],
  [/^discretization.scheme: .*needs a step/, { discretization: differences({ scheme: "implicit" }) }],
  [/^discretization.elements: /, { discretization: collocation({ nodes: 100, elements: 100 }) }],
])("a bad model is refused with %s", (message, change) => {
  expect(() => steadyReactor({ reactor: tube, ...change }, { inlet: 1 })).toThrow(message);
});
