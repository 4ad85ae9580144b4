import { describe, expect, it } from "vitest";
import { createMpc, runClosedLoop } from "../src";
import {
  codeOf,
  crystallizer,
  cstr,
  doubleIntegrator,
  errorOf,
  expectClose,
  loopOf,
  reference,
  scalar,
  seededRandom,
} from "./problems";

const p = reference["mpc-cstr"].parameters;
const firsts = (rows) => rows.map((row) => row[0]);

describe.each([
  ["mpc-cstr", cstr],
  ["mpc-crystallizer", crystallizer],
])("%s", (id, make) => {
  const { parameters, expected } = reference[id];
  const plant = make({ ...parameters, kg: parameters.plantKg });

  it("gives the reference plan", () => {
    const plan = createMpc(make()).step(0, parameters.x0, [parameters.uPrev]);
    expect(plan.status).toBe("optimal");
    expect(plan.optimality).toBeLessThan(1e-6);
    expectClose(plan.objective, expected.openLoop.J, 1e-7);
    for (const [k, u] of expected.openLoop.u.entries()) expectClose(plan.inputs[k][0], u, 0, 1e-3);
  });

  it.each([
    [{}, 1e-3],
    [{ warmStart: false }, 1e-3],
    [{ realTime: true }, 0.1],
  ])("gives the reference closed loop with options %o", (options, allowed) => {
    const run = runClosedLoop(loopOf(plant, createMpc(make(), options), parameters));
    expect(run.status).toBe("completed");
    for (const [k, u] of expected.closedLoop.u.entries()) expectClose(run.inputs[k][0], u, 0, allowed);
    for (const [i, x] of expected.closedLoop.xEnd.entries()) expectClose(run.states.at(-1)[i], x, allowed / 10);
  });
});

describe("createMpc", () => {
  it("repeats the open-loop plan on a shrinking horizon when the model is right", () => {
    const { parameters, expected } = reference["mpc-crystallizer"];
    const run = runClosedLoop(loopOf(crystallizer(), createMpc(crystallizer()), parameters));
    for (const [k, u] of expected.openLoop.u.entries()) expectClose(run.inputs[k][0], u, 0, 1e-3);
  });

  it.each([5, undefined])("is indifferent to states from 1e-12 to 1e12, with substeps %s", (substeps) => {
    const { parameters, expected } = reference["mpc-crystallizer"];
    const units = [1e-12, 1e9, 1, 1e-9, 1e-15, 1e10];
    const state = parameters.x0.map((value, i) => value * units[i]);
    const plan = createMpc(crystallizer({ ...parameters, substeps }, units)).step(0, state, [parameters.uPrev]);
    expect(plan.status).toBe("optimal");
    // The reference is defined by its five steps, whose own error is 4e-5.
    expectClose(plan.objective, expected.openLoop.J, substeps ? 1e-7 : 1e-4);
  });

  it("takes fewer iterations when warm, and one in real time", () => {
    const iterations = (options) => {
      const mpc = createMpc(cstr(), options);
      const plan = mpc.step(0, p.x0, [p.uPrev]);
      return mpc.step(p.dt, plan.states[1], plan.input);
    };
    expect(iterations({}).cost.iterations).toBeLessThan(iterations({ warmStart: false }).cost.iterations);
    expect(iterations({ realTime: true })).toMatchObject({ status: "unconverged", cost: { iterations: 1 } });
  });

  it.each([
    [0.9, 1e-6],
    [1.2, 1],
    [1.2, 1e6],
  ])("equals the Riccati feedback of x(k+1) = %d x + u, from %d", (a, x) => {
    const cost = (a * a + Math.sqrt(a ** 4 + 4)) / 2;
    const track = [
      { of: "x", reference: 0 },
      { of: "u", reference: 0 },
    ];
    const plan = createMpc({ model: scalar(a), sampleTime: 1, horizon: 30, track }).step(0, [x]);
    expect(plan.status).toBe("optimal");
    expectClose(plan.input[0], (-a * cost * x) / (1 + cost), 1e-5);
  });

  it.each([1e-9, 1e9])("finds the scale of an unbounded input in units of %d", (unit) => {
    const model = { ...scalar(0), next: (_t, _x, u, next) => next.set([Math.sinh(u[0] / unit)]) };
    const plan = createMpc({ model, sampleTime: 1, horizon: 2, track: [{ of: "x", reference: 2 }] }).step(0, [0]);
    expectClose(plan.input[0], unit * Math.asinh(2), 1e-6);
  });

  it("shares the work between two inputs by their weights", () => {
    const model = { states: ["x"], inputs: ["a", "b"], next: (_t, x, u, next) => next.set([x[0] + u[0] + u[1]]) };
    const track = [
      { of: "a", reference: 0 },
      { of: "b", reference: 0, weight: 3 },
    ];
    const problem = { model, sampleTime: 1, horizon: 4, track, constraints: [{ of: "x", equals: 16, at: "terminal" }] };
    const plan = createMpc({ ...problem, inputs: { a: { maxMove: 2 } } }).step(0, [0], [0, 0]);
    // The first a is held to 2. The rest share 14, with a = 3b.
    const b = 14 / 13;
    for (const [k, a] of [2, 3 * b, 3 * b, 3 * b].entries()) {
      expectClose(plan.inputs[k][0], a, 1e-5);
      expectClose(plan.inputs[k][1], b, 1e-5);
    }
  });

  it("works with a noisy model of known precision", () => {
    const random = seededRandom(2);
    const next = (_t, _x, u, out) => out.set([Math.exp(u[0]) * (1 + 1e-7 * (random() - 0.5))]);
    const problem = { model: { ...scalar(0), next, precision: 1e-7 }, sampleTime: 1, horizon: 3 };
    const plan = createMpc({ ...problem, track: [{ of: "x", reference: 2 }], stageCost: (_t, x) => x[0] }).step(0, [0]);
    expect(plan.status).toBe("optimal");
    expectClose(plan.input[0], Math.log(1.5), 1e-3);
  });

  it("sees a moving reference coming", () => {
    const track = [{ of: "x", reference: (t) => (t >= 7 ? 3 : 0), weight: 0, terminalWeight: 1e6 }];
    const inputs = { u: { maxMove: 5 } };
    const stageCost = (_t, _x, u) => u[0] ** 2;
    const plan = createMpc({ model: scalar(1), sampleTime: 1, horizon: 3, track, inputs, stageCost }).step(4, [0], [0]);
    for (const u of firsts(plan.inputs)) expectClose(u, 1, 1e-5);
  });

  it("holds the inputs over blocks", () => {
    const problem = { model: scalar(1), sampleTime: 1, horizon: 5, blocks: [2, 1] };
    const plan = createMpc({ ...problem, track: [{ of: "x", reference: 1 }] }, { tolerance: 1e-9 }).step(0, [0]);
    // The normal equations of x = (a, 2a, 2a + b, 2a + 2b, 2a + 3b): 17a + 12b = 9 and 12a + 14b = 6.
    const [a, b] = [54 / 94, -6 / 94];
    for (const [k, u] of [a, a, b, b, b].entries()) expectClose(plan.inputs[k][0], u, 1e-6);
  });

  it("keeps rates that differ up and down", () => {
    const inputs = { u: { minRate: -1, maxRate: 4 } };
    const move = (target) =>
      createMpc({ model: scalar(0), sampleTime: 0.5, horizon: 2, inputs, track: [{ of: "x", reference: target }] });
    expectClose(move(9).step(0, [0], [0]).inputs[1][0], 4, 1e-12);
    expectClose(move(-9).step(0, [0], [0]).inputs[1][0], -1, 1e-12);
  });

  it("pays for soft limits, and keeps them once the penalty is high enough", () => {
    const problem = { model: scalar(0), sampleTime: 1, horizon: 1, track: [{ of: "x", reference: 3 }] };
    const softened = (penalty) => [
      createMpc({ ...problem, constraints: [{ of: "x", upper: 1, penalty }] }).step(0, [0], [0]),
      createMpc({ ...problem, inputs: { u: { maxMove: 1, movePenalty: penalty } } }).step(0, [0], [0]),
    ];
    for (const plan of softened(2)) {
      expect(plan).toMatchObject({ status: "optimal", violations: [{ soft: true, limit: 1 }] });
      expectClose(plan.input[0], 2, 1e-6);
      expectClose(plan.objective, 3, 1e-9);
    }
    for (const plan of softened(5)) {
      expect(plan.violations).toEqual([]);
      expectClose(plan.input[0], 1, 1e-9);
    }
  });

  it("keeps a constraint on state, input and time at both ends of a step", () => {
    const constraints = [{ of: (t, x, u) => u[0] - x[0] - t, upper: 1, at: "both" }];
    const problem = { model: scalar(1), sampleTime: 1, horizon: 3, constraints, terminalCost: (_t, x) => -x[0] };
    const plan = createMpc(problem).step(0, [0]);
    for (const [k, u] of [1, 3, 7].entries()) expectClose(plan.inputs[k][0], u, 1e-8);
  });

  it("brings a state to rest at zero without losing its way", () => {
    const track = [
      { of: "position", reference: 0 },
      { of: "force", reference: 0, weight: 0.01 },
    ];
    const controller = createMpc({ model: doubleIntegrator, sampleTime: 0.5, horizon: 8, track });
    const loop = { plant: doubleIntegrator, initial: [1, 0], previousInput: [0], sampleTime: 0.5, steps: 60 };
    const run = runClosedLoop({ ...loop, controller });
    expect(new Set(run.statuses)).toEqual(new Set(["optimal"]));
    expect(Math.abs(run.states.at(-1)[0])).toBeLessThan(1e-6);
  });

  it("controls a chain of 25 states", () => {
    const next = (_t, x, u, out) => out.set(x.map((_, i) => (i === 0 ? Math.tanh(u[0]) : x[i - 1])));
    const model = { states: Array.from({ length: 25 }, (_, i) => `x${i}`), inputs: ["u"], next };
    const mpc = createMpc({ model, sampleTime: 1, horizon: 8, track: [{ of: "x0", reference: (t) => t / 10 }] });
    const plan = mpc.step(0, new Float64Array(25));
    expect(plan.status).toBe("optimal");
    for (const [k, u] of firsts(plan.inputs).entries()) expectClose(u, Math.atanh((k + 1) / 10), 1e-5);
  });

  it("names the field at fault", () => {
    const pathOf = (changes, options) => errorOf(() => createMpc({ ...cstr(), ...changes }, options)).path.join(".");
    expect(pathOf({ inputs: { colant: {} } })).toBe("inputs.colant");
    expect(pathOf({ inputs: { coolant: { lower: 2, upper: 1 } } })).toBe("inputs.coolant.upper");
    expect(pathOf({ inputs: { coolant: { minRate: 1 } } })).toBe("inputs.coolant.minRate");
    expect(pathOf({ track: [{ of: "Tc", reference: 1 }] })).toBe("track.0.of");
    expect(pathOf({ constraints: [{ of: "T" }] })).toBe("constraints.0");
    expect(pathOf({ model: { ...cstr().model, tolerance: 1e-6 } })).toBe("model.tolerance");
    expect(pathOf({ blocks: [15, 15] })).toBe("blocks");
    expect(pathOf({ horizon: undefined })).toBe("horizon");
    expect(pathOf({}, { realTime: true, warmStart: false })).toBe("warmStart");
    expect(errorOf(() => createMpc(cstr()).step(0, [Number.NaN, 300])).path).toEqual(["state", 0]);
    expect(errorOf(() => createMpc({ ...cstr(), endTime: 1 }).step(1, p.x0)).path).toEqual(["t"]);
    expect(codeOf(() => createMpc(cstr(), { signal: { aborted: true } }).step(0, p.x0))).toBe("cancelled");
  });
});
