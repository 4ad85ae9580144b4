import { describe, expect, test } from "vitest";
import { solveOde } from "../src";
import reference from "./reference/stiff.json";
import { codeOf, errorOf, expectClose } from "./support";

const oscillator = { rates: (_, y, f) => f.set([y[1], -y[0]]), initial: [0, 1], end: 10 };

describe.each(["auto", "radau"] as const)("%s on stiff problems", (method) => {
  test("Robertson's reactions", () => {
    const rates = (_, y, f) => {
      f[0] = -0.04 * y[0] + 1e4 * y[1] * y[2];
      f[2] = 3e7 * y[1] ** 2;
      f[1] = -f[0] - f[2];
    };
    const { times, states } = reference.robertson;
    const solution = solveOde(
      { rates, initial: [1, 0, 0], end: 1e11 },
      { method, outputs: times, absoluteTolerance: [1e-16, 1e-20, 1e-16] },
    );
    for (const [k, state] of states.entries())
      for (let i = 0; i < 3; i++) expectClose(solution.states[k][i], state[i], 2e-6);
    expectClose(
      solution.final.y.reduce((a, b) => a + b),
      1,
      1e-13,
    );
    expect(solution.cost.steps).toBeLessThan(1000);
  });

  test("van der Pol's oscillator", () => {
    const rates = (_, [x, v], f) => f.set([v, 1e6 * ((1 - x * x) * v - x)]);
    const { final, cost } = solveOde({ rates, initial: [2, 0], end: 2 }, { method, absoluteTolerance: 1e-6 });
    for (let i = 0; i < 2; i++) expectClose(final.y[i], reference.vanDerPol[i], 2e-6);
    expect(cost.steps).toBeLessThan(1200);
  });

  test("dense output of a slaved component is as good as the steps", () => {
    const rates = (t, y, f) => f.set([-1e8 * (y[0] - 2 - Math.sin(t)) + Math.cos(t)]);
    const { at, cost } = solveOde({ rates, initial: [2], end: 10 }, { method, dense: true });
    for (let t = 0; t < 10; t += 0.0137) expectClose(at(t)[0], 2 + Math.sin(t), 2e-6);
    expect(cost.steps).toBeLessThan(200);
  });
});

describe.each(["dormand-prince", "radau"] as const)("%s", (method) => {
  test("follows the tolerance at and between steps, and verify measures the error", () => {
    for (const relativeTolerance of [1e-4, 1e-7, 1e-10]) {
      const { at, times, states, errorEstimate } = solveOde(oscillator, {
        method,
        relativeTolerance,
        dense: true,
        verify: true,
      });
      for (let t = 0; t < 10; t += 0.037) expectClose(at(t)[0], Math.sin(t), 0, 5 * relativeTolerance);
      const error = Math.max(
        ...states.flatMap((y, k) => [Math.abs(y[0] - Math.sin(times[k])), Math.abs(y[1] - Math.cos(times[k]))]),
      );
      expectClose(errorEstimate, error, 0.1);
    }
  });

  test("finds events by direction, in order, up to a terminal one", () => {
    const events = [
      { condition: (_, y) => y[0] },
      { condition: (_, y) => y[1], direction: "rising" as const },
      { condition: (t) => Math.max(7 - t, 0), terminal: true },
    ];
    const solution = solveOde(oscillator, { method, events, relativeTolerance: 1e-9, outputs: [6, 8] });
    expect(solution.events.map((event) => event.index)).toEqual([0, 1, 0, 2]);
    for (const [k, t] of [Math.PI, 1.5 * Math.PI, 2 * Math.PI, 7].entries()) expectClose(solution.events[k].t, t, 1e-8);
    expect([solution.status, [...solution.times]]).toEqual(["stopped", [6]]);
    expectClose(solution.final.y[0], Math.sin(7), 1e-8);
  });

  test("takes an empty state, a zero interval, repeated times and an event before the first output", () => {
    expect(solveOde({ rates: () => {}, initial: [], end: 1 }, { method }).final).toEqual({
      t: 1,
      y: new Float64Array(0),
    });
    const still = solveOde({ ...oscillator, start: 10 }, { method, outputs: [10, 10], dense: true });
    expect([...still.states, still.at(10)].map((y) => [...y])).toEqual([
      [0, 1],
      [0, 1],
      [0, 1],
    ]);
    const { states } = solveOde(oscillator, { method, outputs: [0, 3, 3, 10] });
    expect([states.length, states[1]]).toEqual([4, states[2]]);
    const early = solveOde(oscillator, { method, outputs: [5], events: [{ condition: (t) => t - 1, terminal: true }] });
    expect([early.states.length, early.final.t]).toEqual([0, 1]);
  });
});

test("maxStep bounds every step, so that a brief pulse is seen", () => {
  const rates = (t, _, f) => f.set([Math.exp(-(((t - 70) / 0.01) ** 2))]);
  const { times, final } = solveOde({ rates, initial: [1], end: 100 }, { maxStep: 0.05 });
  expect(Math.max(...times.slice(1).map((t, k) => t - times[k]))).toBeLessThan(0.05 + 1e-12);
  expectClose(final.y[0], 1 + 0.01 * Math.sqrt(Math.PI), 2e-6);
});

test("reports progress, can be cancelled, and limits its steps", () => {
  const fractions = [];
  solveOde(oscillator, { verify: true, onProgress: (fraction) => fractions.push(fraction) });
  expect([fractions, fractions.at(-1)]).toEqual([fractions.toSorted((a, b) => a - b), 1]);
  expect(codeOf(() => solveOde(oscillator, { signal: { aborted: true } }))).toBe("cancelled");
  expect(codeOf(() => solveOde(oscillator, { maxSteps: 5 }))).toBe("too-many-steps");
});

test("warns of an absolute tolerance that swamps a component", () => {
  const { warnings } = solveOde({ ...oscillator, initial: [0, 1e-12] }, { absoluteTolerance: 1e-6, maxStep: 1 });
  expect(warnings.map((warning) => warning.code)).toEqual(["below-absolute-tolerance"]);
});

test.each([
  [{ initial: [0, NaN] }, {}, ["initial", 1]],
  [{ end: -1 }, {}, ["end"]],
  [{}, { rtol: 1 }, ["rtol"]],
  [{}, { method: "euler" }, ["method"]],
  [{}, { relativeTolerance: 0 }, ["relativeTolerance"]],
  [{}, { absoluteTolerance: [1] }, ["absoluteTolerance", "length"]],
  [{}, { outputs: [2, 1] }, ["outputs", 1]],
  [{}, { events: [{ condition: () => NaN }] }, ["events", 0, "condition"]],
])("names the field at fault in %j %j", (problem, options, path) => {
  expect(errorOf(() => solveOde({ ...oscillator, ...problem }, options as object)).path).toEqual(path);
});
