import { describe, expect, it } from "vitest";
import { createClosedLoop, createEkf, createMpc, createPi, runClosedLoop } from "../src";
import { errorOf, expectClose, scalar } from "./problems";

const lag = (gain, load = 0) => ({
  states: ["x"],
  inputs: ["u"],
  rates: (_t, x, u, dxdt) => dxdt.set([gain * u[0] - x[0] + load]),
});
const loaded = { ...lag(1), disturbances: ["load"], rates: (_t, x, u, dxdt) => dxdt.set([u[0] - x[0] + x[1]]) };
const measure = (_t, x) => [x[0]];
const loop = { plant: lag(1), initial: [0], previousInput: [0], sampleTime: 0.2, steps: 100 };
const constant = { step: () => ({ input: [1] }) };

describe("createEkf", () => {
  it.each([1e-12, 1, 1e12])("is the Kalman filter of a linear model, in units of %d", (unit) => {
    const sds = { noise: { sd: [0.5 * unit] }, initialSd: [2 * unit], processSd: [0.1 * unit] };
    const ekf = createEkf({ model: scalar(0.9), sampleTime: 1, measure, initial: [0], ...sds });
    let [x, variance] = [0, 4];
    for (const [t, y] of [1, 0.4, null, 0.9, -0.2].entries()) {
      ekf.correct(t, [y === null ? y : y * unit], [0]);
      ekf.predict(t, [0.3 * unit]);
      const gain = y === null ? 0 : variance / (variance + 0.25);
      [x, variance] = [0.9 * (x + gain * (y - x)) + 0.3, 0.81 * (1 - gain) * variance + 0.01];
      expectClose(ekf.state[0], x * unit, 1e-8);
      expectClose(ekf.sd[0], Math.sqrt(variance) * unit, 1e-8);
    }
  });

  it("gives the least-squares answer for two values that share a state", () => {
    const model = { states: ["a", "b"], inputs: [], next: (_t, x, _u, next) => next.set(x) };
    const both = (_t, [a, b]) => [a, a + b];
    const ekf = createEkf({
      model,
      sampleTime: 1,
      measure: both,
      noise: { sd: [1, 1] },
      initial: [0, 0],
      initialSd: [1, 1],
    });
    ekf.correct(0, [1, 3], []);
    // The information matrix is [[3, 1], [1, 2]].
    for (const [i, x] of [1, 1].entries()) expectClose(ekf.state[i], x, 1e-8);
    for (const [i, p] of [0.4, -0.2].entries()) expectClose(ekf.covariance[0][i], p, 1e-8);
  });

  it("propagates the variance of a stiff model at rest", () => {
    const model = { states: ["x"], inputs: [], rates: (_t, x, _u, dxdt) => dxdt.set([50 * (1 - x[0])]) };
    const ekf = createEkf({ model, sampleTime: 0.1, measure, noise: { sd: [1] }, initial: [1], initialSd: [0.1] });
    ekf.predict(0, []);
    expectClose(ekf.sd[0], 0.1 * Math.exp(-5), 5e-3);
  });

  it("finds a rate constant from noisy data, within its own uncertainty", () => {
    const model = { ...lag(1), disturbances: ["k"], rates: (_t, x, u, dxdt) => dxdt.set([u[0] - x[1] * x[0] ** 2]) };
    const noise = { relativeSd: [0.005], sd: [1e-4] };
    const estimator = createEkf({ model, sampleTime: 0.2, measure, noise, initial: [0, 1], initialSd: [0, 0.5] });
    runClosedLoop({ ...loop, plant: model, initial: [0, 1.3], controller: constant, measure, noise, estimator });
    expect(estimator.sd[1]).toBeLessThan(0.003);
    expectClose(estimator.state[1], 1.3, 0, 4 * estimator.sd[1]);
  });

  it("keeps its estimate when the model fails, and within its bounds", () => {
    const model = { ...scalar(1), next: (t, x, _u, next) => next.set([t === 0 ? Number.NaN : x[0]]) };
    const ekf = createEkf({
      model,
      sampleTime: 1,
      measure,
      noise: { sd: [1] },
      initial: [2],
      initialSd: [1],
      lower: [0],
    });
    expect([ekf.predict(0, [0]).status, ekf.state[0]]).toEqual(["failed", 2]);
    expect([ekf.correct(1, [-50], [0]).status, ekf.state[0]]).toEqual(["updated", 0]);
  });
});

describe("createPi", () => {
  const settings = { of: 0, reference: 1, gain: 2, integralTime: 0.5, sampleTime: 0.2 };

  it("follows its formula, starting from the previous input", () => {
    const pi = createPi(settings);
    expectClose(pi.step(0, [0], [5]).input[0], 5 + 2 * (1 + 0.4), 1e-14);
    expectClose(pi.step(0.2, [0.5], [7.8]).input[0], 5 + 2 * (0.5 + 0.6), 1e-14);
  });

  it("leaves a bound at once, unless anti-windup is off", () => {
    const [guarded, plain] = [true, false].map((antiWindup) => {
      const controller = createPi({ ...settings, reference: (t) => (t < 9.9 ? 3 : 1), upper: 1.5, antiWindup });
      return runClosedLoop({ ...loop, controller });
    });
    expect(guarded.inputs[50][0]).toBeLessThan(1);
    expectClose(guarded.states.at(-1)[0], 1, 1e-4);
    expect(plain.inputs[99][0]).toBe(1.5);
  });

  it("limits its moves", () => {
    const run = runClosedLoop({ ...loop, controller: createPi({ ...settings, maxMove: 0.25 }) });
    expect(run.inputs.slice(0, 3).map(([u]) => u)).toEqual([0.25, 0.5, 0.75]);
    expectClose(run.states.at(-1)[0], 1, 1e-4);
  });
});

describe("runClosedLoop", () => {
  it("integrates the plant", () => {
    const run = runClosedLoop({ ...loop, start: 3, controller: constant });
    for (const [k, t] of run.times.entries()) expectClose(run.states[k][0], 1 - Math.exp(3 - t), 0, 1e-6);
  });

  it("removes the offset of a wrong model by a disturbance state", () => {
    const problem = {
      sampleTime: 0.2,
      horizon: 6,
      track: [{ of: "x", reference: 1 }],
      inputs: { u: { moveWeight: 0.1 } },
    };
    const sds = { noise: { sd: [0.01] }, initialSd: [0.1, 1], processSd: [0, 0.05] };
    const estimator = createEkf({ model: loaded, sampleTime: 0.2, measure, initial: [0, 0], ...sds });
    const wrong = { ...loop, plant: lag(0.7, -0.3) };
    const plain = runClosedLoop({ ...wrong, controller: createMpc({ ...problem, model: lag(1) }) });
    const filtered = runClosedLoop({ ...wrong, controller: createMpc({ ...problem, model: loaded }), estimator });
    expect(plain.states.at(-1)[0]).toBeLessThan(0.9);
    expectClose(filtered.states.at(-1)[0], 1, 1e-5);
  });

  it("draws noise of the size asked for, the same for the same seed", () => {
    const noise = { sd: [0.03], relativeSd: [0.04] };
    const run = (seed) => runClosedLoop({ ...loop, initial: [1], steps: 2000, controller: constant, noise }, { seed });
    const { measured } = run(7);
    expectClose(Math.sqrt(measured.reduce((sum, [y]) => sum + (y - 1) ** 2, 0) / 2000), 0.05, 0.06);
    expect(run(7).measured).toEqual(measured);
    expect(run(8).measured[0]).not.toEqual(measured[0]);
  });

  it("can be stepped, and calls a discrete plant once a sample", () => {
    const calls = [];
    const plant = { ...scalar(1), next: (t, _x, _u, next) => next.set([calls.push(t)]) };
    const stepper = createClosedLoop({ ...loop, plant, sampleTime: 2, steps: 3, controller: constant });
    while (!stepper.done) stepper.advance();
    expect([calls, stepper.t, stepper.state[0]]).toEqual([[0, 2, 4], 6, 3]);
  });

  it("holds the input over a lost measurement", () => {
    const controller = { step: (t) => ({ input: [t] }) };
    const lossy = (t, x) => [t === 2 ? Number.NaN : x[0]];
    const run = runClosedLoop({ ...loop, sampleTime: 1, steps: 4, controller, measure: lossy });
    expect([run.status, ...run.inputs.map(([u]) => u)]).toEqual(["degraded", 0, 1, 1, 3]);
  });

  it("refuses parts that do not fit, and a plant that blows up", () => {
    const pathOf = (changes) =>
      errorOf(() => runClosedLoop({ ...loop, controller: constant, ...changes })).path.join(".");
    expect(pathOf({ controller: { ...constant, sampleTime: 1 } })).toBe("controller.sampleTime");
    expect(pathOf({ controller: { step: () => ({ input: [1, 2] }) } })).toBe("controller.step");
    expect(pathOf({ noise: { sd: [1, 1] } })).toBe("noise");
    expect(pathOf({ plant: { ...lag(1), rates: (_t, x, _u, dxdt) => dxdt.set([1 + x[0] ** 2]) } })).toBe("plant");
  });
});
