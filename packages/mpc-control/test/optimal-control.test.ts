import { solveOde } from "@ostwald/numerics";
import { describe, expect, it } from "vitest";
import { solveOptimalControl } from "../src";
import { doubleIntegrator, errorOf, expectClose, scalar } from "./problems";

const arrival = (position, speed = 0) => [
  { of: "position", equals: position, at: "terminal" },
  { of: "speed", equals: speed, at: "terminal" },
];
const transfer = { model: doubleIntegrator, initial: [0, 0], steps: 20, constraints: arrival(1) };
const effort = (_t, _x, u) => u[0] ** 2;

describe("solveOptimalControl", () => {
  it("finds the transfer of least effort", () => {
    const plan = solveOptimalControl({ ...transfer, duration: 1, runningCost: effort });
    expect(plan.status).toBe("optimal");
    expectClose(plan.objective, 12 / (1 - 1 / 20 ** 2), 1e-8);
  });

  it.each([0.01, 3, 90])("finds the bang-bang transfer of least time from a guess of %d", (guess) => {
    const inputs = { force: { lower: -1, upper: 1 } };
    const duration = { lower: 0, upper: 100, guess };
    const plan = solveOptimalControl({ ...transfer, inputs, duration, terminalCost: (t) => t });
    expect(plan.status).toBe("optimal");
    expectClose(plan.duration, 2, 1e-7);
    for (const [k, [force]] of plan.inputs.entries()) expectClose(force, k < 10 ? 1 : -1, 1e-5);
  });

  it("trades time against effort", () => {
    const runningCost = (t, x, u) => 1 + effort(t, x, u);
    const plan = solveOptimalControl({ ...transfer, duration: { lower: 0.5, upper: 20 }, runningCost });
    expectClose(plan.duration, (36 / (1 - 1 / 20 ** 2)) ** 0.25, 1e-5);
  });

  it("scales rate limits with a free duration", () => {
    const plan = solveOptimalControl({
      ...transfer,
      duration: { lower: 0.1, upper: 50 },
      previousInput: [0],
      inputs: { force: { maxRate: 0.5 } },
      constraints: [{ of: "force", lower: 3, at: "terminal" }],
      terminalCost: (t) => t,
    });
    expectClose(plan.duration, 6, 1e-8);
  });

  it("approaches the cost 4 / (9 l) of Bryson and Denham's problem with a bound on the state", () => {
    const constraints = [...arrival(0, -1), { of: "position", upper: 1 / 9 }];
    const runningCost = (t, x, u) => effort(t, x, u) / 2;
    const plan = solveOptimalControl({
      ...transfer,
      initial: [0, 1],
      duration: 1,
      steps: 60,
      constraints,
      runningCost,
    });
    expect(plan.status).toBe("optimal");
    expectClose(plan.objective, 4, 1e-3);
  });

  it("solves the brachistochrone", () => {
    const rates = (_t, x, u, dxdt) => dxdt.set([x[2] * Math.sin(u[0]), x[2] * Math.cos(u[0]), Math.cos(u[0])]);
    const plan = solveOptimalControl({
      model: { states: ["across", "down", "speed"], inputs: ["angle"], rates },
      initial: [0, 0, 0],
      duration: { lower: 0.1, upper: 10 },
      steps: 30,
      inputs: { angle: { lower: 0, upper: 2 } },
      constraints: [{ of: "across", equals: 1, at: "terminal" }],
      terminalCost: (t) => t,
    });
    expect(plan.status).toBe("optimal");
    expectClose(plan.duration, Math.sqrt(Math.PI), 2e-4);
  });

  it.each([1e3, 1e6, 1e10])("handles a model whose fast mode has the rate %d", (fast) => {
    const rates = (_t, x, u, dxdt) => dxdt.set([x[1], fast * (u[0] - x[1] ** 3 - x[1])]);
    const plan = solveOptimalControl({
      model: { states: ["slow", "quick"], inputs: ["u"], rates },
      initial: [0, 0],
      duration: 1,
      steps: 5,
      runningCost: effort,
      constraints: [{ of: "slow", equals: 1, at: "terminal" }],
    });
    expect(plan.status).toBe("optimal");
    expect(plan.errorEstimate).toBeLessThan(1e-5);
    // With the fast mode at rest, quick = 1 needs u = 2.
    expectClose(plan.objective, 4, 5 / fast + 1e-5);
  });

  it("agrees with an independent integration of Robertson's reactions", () => {
    const rates = (_t, [a, b, c], [u], dxdt) => {
      const [first, second, third] = [0.04 * u * a, 3e7 * b * b, 1e4 * b * c];
      dxdt.set([third - first, first - second - third, second]);
    };
    const plan = solveOptimalControl({
      model: { states: ["a", "b", "c"], inputs: ["u"], rates },
      initial: [1, 0, 0],
      duration: 40,
      steps: 4,
      inputs: { u: { lower: 0.1, upper: 5 } },
      runningCost: effort,
      constraints: [{ of: "c", lower: 0.35, at: "terminal" }],
    });
    expect(plan.status).toBe("optimal");
    const end = plan.inputs.reduce(
      (initial, u) =>
        solveOde({ rates: (t, y, dydt) => rates(t, y, u, dydt), initial, end: 10 }, { relativeTolerance: 1e-10 }).final
          .y,
      [1, 0, 0],
    );
    expectClose(end[2], 0.35, 1e-6);
  });

  it("gives the nearest value of a target out of reach, and keeps the path constraints", () => {
    const constraints = [arrival(1)[0], { of: "speed", upper: 0.5 }];
    const inputs = { force: { lower: -1, upper: 1 } };
    const plan = solveOptimalControl({ ...transfer, duration: 1, inputs, constraints, runningCost: effort });
    expect(plan).toMatchObject({ status: "infeasible", violations: [{ constraint: "position", step: 20, limit: 1 }] });
    expectClose(plan.violations[0].value, 0.375, 1e-7);
  });

  it("estimates the error of too few substeps, and warns", () => {
    const model = { states: ["x"], inputs: ["u"], rates: (_t, x, u, dxdt) => dxdt.set([u[0] - x[0]]), substeps: 1 };
    const plan = solveOptimalControl({ model, initial: [1], duration: 1, steps: 1, runningCost: effort });
    expectClose(plan.errorEstimate, 0.375 - Math.exp(-1), 1e-5);
    expect(plan.warnings).toMatchObject([{ code: "coarse-integration" }]);
  });

  it("refuses what a discrete model cannot do", () => {
    const problem = { model: scalar(1), initial: [0], steps: 3, duration: 3, stageCost: effort };
    expect(errorOf(() => solveOptimalControl({ ...problem, duration: { lower: 1, upper: 2 } })).path).toEqual([
      "duration",
    ]);
    expect(errorOf(() => solveOptimalControl({ ...problem, runningCost: effort })).path).toEqual(["runningCost"]);
  });
});
