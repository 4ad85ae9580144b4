import { ComputationError } from "@ostwald/numerics";
import { describe, expect, it } from "vitest";
import { createMpc, runClosedLoop, solveOptimalControl } from "../src";
import { cstr, doubleIntegrator, expectClose, loopOf, reference, scalar } from "./problems";

const { parameters: p, expected } = reference["mpc-cstr"];

describe("an infeasible problem", () => {
  it("names the constraint and the step, twice alike, and leaves the next solve clean", () => {
    const hot = reference["mpc-cstr-infeasible"];
    const mpc = createMpc(cstr());
    const plan = mpc.step(0, hot.parameters.x0, [p.uPrev]);
    expect(plan.status).toBe("infeasible");
    expect(plan.violations[0]).toMatchObject({ constraint: "T", step: 1, limit: 341, soft: false });
    expectClose(plan.violations[0].value, hot.expected.leastT1, 0, 1e-6);
    expectClose(plan.input[0], 295, 1e-12);
    expect(plan.message).toContain("T must be at most 341 at step 1");
    expect(mpc.step(0, hot.parameters.x0, [p.uPrev])).toEqual(plan);
    expect(mpc.step(0, p.x0, [p.uPrev])).toEqual(createMpc(cstr()).step(0, p.x0, [p.uPrev]));
  });

  it("is told even if the model runs away later", () => {
    const plan = createMpc(cstr()).step(0, [0.95, 365], [315]);
    expect(plan).toMatchObject({ status: "infeasible", violations: { 0: { constraint: "T", step: 1 } } });
    expectClose(plan.input[0], 310, 1e-12);
  });

  it("finds the first step that no input can save, and brakes", () => {
    const mpc = createMpc({
      model: doubleIntegrator,
      sampleTime: 0.5,
      horizon: 12,
      inputs: { force: { lower: -1, upper: 1 } },
      track: [{ of: "position", reference: 10 }],
      constraints: [{ of: "position", name: "wall", upper: 3.5 }],
    });
    // Under full braking the position is 3t − t²/2, which passes 3.5 between t = 1.5 and 2.
    const plan = mpc.step(0, [0, 3]);
    expect(plan.violations[0]).toMatchObject({ constraint: "wall", step: 4, time: 2 });
    expectClose(plan.violations[0].value, 4, 1e-8);
    for (const [force] of plan.inputs.slice(0, 7)) expectClose(force, -1, 1e-8);
  });

  it("keeps the bounds when the previous input is out of their reach", () => {
    const plan = createMpc(cstr()).step(0, p.x0, [270]);
    expect(plan.status).toBe("infeasible");
    expect(plan.violations).toMatchObject([{ constraint: "move of coolant", step: 0, value: 15 }]);
  });
});

describe("a feasible problem", () => {
  it("is solved from a guess that runs away", () => {
    const plan = createMpc({ ...cstr(), guess: [315] }).step(0, p.x0, [p.uPrev]);
    expect(plan.status).toBe("optimal");
    expectClose(plan.objective, expected.openLoop.J, 1e-7);
  });

  it("is solved from a guess at which the model is not finite", () => {
    const model = { ...scalar(1), next: (_t, x, u, next) => next.set([Math.sqrt(x[0]) ** 2 + u[0]]) };
    const problem = { model, sampleTime: 1, horizon: 6, inputs: { u: { lower: -1, upper: 1 } } };
    const plan = createMpc({ ...problem, track: [{ of: "x", reference: 2 }] }).step(0, [1.5], [-1]);
    expect(plan.status).toBe("optimal");
    expectClose(plan.input[0], 0.5, 1e-6);
  });

  it("is solved from a guess at which the input does nothing", () => {
    const model = { ...scalar(1), next: (_t, x, u, next) => next.set([x[0] + Math.max(0, -u[0] - 0.5) ** 2]) };
    const problem = { model, sampleTime: 1, horizon: 4, inputs: { u: { lower: -1, upper: 1 } } };
    const plan = createMpc({ ...problem, terminalCost: (_t, x) => (x[0] - 0.36) ** 2 }).step(0, [0], [0]);
    expect(plan.status).toBe("optimal");
    expectClose(plan.states[4][0], 0.36, 1e-6);
  });

  it("may start beyond a state bound", () => {
    expect(createMpc(cstr()).step(0, [0.6, 341.2], [290]).status).toBe("optimal");
  });

  it("is solved on a long horizon around an unstable steady state", () => {
    const target = { cRef: 0.5, TRef: 350, uRef: 300, TMax: 355, uMin: 270, duMax: 10 };
    const plan = createMpc(cstr({ ...p, ...target, N: 50 })).step(0, p.x0, [p.uPrev]);
    expect(plan.status).toBe("optimal");
    expectClose(plan.states[40][1], 350, 0, 1);
  });

  it("is solved, or else not called optimal, however unstable the model", () => {
    const track = ["x", "u"].map((of) => ({ of, reference: 0 }));
    const statuses = [10, 16, 20, 22, 24, 26, 30, 60].map((horizon) => {
      const plan = createMpc({ model: scalar(2), sampleTime: 1, horizon, track }).step(0, [1]);
      if (plan.status === "optimal") expectClose(plan.input[0], -(1 + Math.sqrt(5)) / 2, 1e-4);
      else expect(plan.message).toContain("too unstable");
      return plan.status;
    });
    expect([statuses[2], statuses[7]]).toEqual(["optimal", "unconverged"]);
  });

  it("is not called optimal when the iterations run out", () => {
    const plan = createMpc(cstr(), { maxIterations: 2 }).step(0, p.x0, [p.uPrev]);
    expect(plan.status).toBe("unconverged");
    expect(plan.optimality).toBeGreaterThan(1e-6);
  });
});

describe("a model that fails", () => {
  const throwing = () => {
    throw new ComputationError("step-too-small", "the solver gave up");
  };

  it.each([
    [() => Number.NaN, 4],
    [() => Number.NaN, undefined],
    [throwing, 4],
    [throwing, undefined],
  ])("costs a step, not the run (%#)", (fail, substeps) => {
    const problem = cstr({ ...p, substeps });
    let broken = false;
    const rates = (t, x, u, dxdt) => (broken ? dxdt.fill(fail()) : problem.model.rates(t, x, u, dxdt));
    const mpc = createMpc({ ...problem, model: { ...problem.model, rates } });
    const step = (t, x, u) => {
      broken = Math.round(t / p.dt) === 11;
      return mpc.step(t, x, u);
    };
    const run = runClosedLoop(loopOf(problem, { step }, p));
    expect(run.statuses).toEqual(run.statuses.map((_, k) => (k === 11 ? "failed" : "optimal")));
    expect(run).toMatchObject({ status: "degraded", warnings: [{ code: "failed" }] });
    // The step that failed follows the plan made one sample earlier.
    for (const [k, u] of expected.closedLoop.u.entries()) expectClose(run.inputs[k][0], u, 0, 0.02);
  });

  it("holds the input if there is no plan to follow, and gives the cause", () => {
    const plan = createMpc({ ...cstr(), model: { ...cstr().model, rates: throwing } }).step(0, p.x0, [301]);
    expect(plan).toMatchObject({ status: "failed", objective: null, input: Float64Array.of(301) });
    expect(plan.message).toContain("the solver gave up");
  });

  it("does not hide a mistake in the caller's code", () => {
    const rates = (_t, x) => x.missing.value;
    expect(() => createMpc({ ...cstr(), model: { ...cstr().model, rates } }).step(0, p.x0)).toThrow(TypeError);
  });
});

describe("a slip in the problem", () => {
  const problem = { initial: [0], steps: 3, duration: 1, terminalCost: (_t, x) => x[0] };

  it("refuses rates that are returned and not written", () => {
    const model = { states: ["x"], inputs: ["u"], rates: (_t, _x, u) => [u[0]] };
    expect(() => solveOptimalControl({ ...problem, model })).toThrow(/model\.rates.*dxdt\[0\], the rate of x/);
  });

  it("tells of a cost without a least value, and reports no NaN", () => {
    const model = { states: ["x"], inputs: ["u"], rates: (_t, _x, u, dxdt) => dxdt.set(u) };
    const plan = solveOptimalControl({ ...problem, model });
    expect(plan).toMatchObject({ status: "unconverged", optimality: null });
    expect(plan.message).toContain("bound the inputs");
  });
});
