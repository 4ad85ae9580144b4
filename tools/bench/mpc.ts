// Predictive control of an exothermic stirred tank, against control-scipy.py: a cold step, warm steps, and memory.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { createClosedLoop, createMpc, type Mpc, type MpcOptions, type MpcProblem } from "@ostwald/mpc-control";
import { runPython } from "./baselines";
import { type Benchmark, type Comparison, requireAgreement, timeBest } from "./benchmark";

const START = [0.877, 324.5];
const COOLANT = [300];
const SAMPLE_TIME = 0.05;
const LOOP_STEPS = 30;

function rates(_t: number, x: Float64Array, u: Float64Array, dxdt: Float64Array): void {
  const rate = 7.2e10 * Math.exp(-8750 / x[1]) * x[0];
  dxdt[0] = 1 - x[0] - rate;
  dxdt[1] = 350 - x[1] + 209.2 * rate + 2.092 * (u[0] - x[1]);
}

const TANK: MpcProblem = {
  model: { states: ["c", "T"], inputs: ["coolant"], rates, substeps: 4 },
  sampleTime: SAMPLE_TIME,
  horizon: 20,
  inputs: { coolant: { lower: 285, upper: 315, maxMove: 5, moveWeight: 0.002 } },
  track: [
    { of: "c", reference: 0.7, weight: 100 },
    { of: "T", reference: 338.5, weight: 0.002 },
    { of: "coolant", reference: 303, weight: 0.001 },
  ],
  constraints: [{ of: "T", upper: 341 }],
};
const LOOP = { plant: TANK.model, initial: START, previousInput: COOLANT, sampleTime: SAMPLE_TIME };

/** Each call builds a new controller too, which the baseline leaves out of its time. */
function coldStep(baseline: { seconds: number; check: number }): Comparison {
  const solve = (): number => createMpc(TANK).step(0, START, COOLANT).objective ?? Number.NaN;
  const { seconds, result } = timeBest(100, () => Array.from({ length: 10 }, solve));
  requireAgreement("the optimal cost", result[0], baseline.check, 1e-6);
  const note = `costs ${result[0].toFixed(7)} and ${baseline.check.toFixed(7)}`;
  return {
    title: "MPC of a stirred tank, cold step",
    product: seconds / 10,
    baseline: baseline.seconds,
    target: 100,
    note,
  };
}

/** The loop is run many times, and each step counts with its least time. The baseline has only a cold step. */
function warmSteps(title: string, options: MpcOptions, baseline: number): Comparison[] {
  const mpc = createMpc(TANK, options);
  const seconds = new Float64Array(LOOP_STEPS).fill(Infinity);
  const step: Mpc["step"] = (t, state, input) => {
    const [k, start] = [Math.round(t / SAMPLE_TIME), performance.now()];
    const plan = mpc.step(t, state, input);
    seconds[k] = Math.min(seconds[k], (performance.now() - start) / 1e3);
    return plan;
  };
  for (let repeat = 0; repeat < 40; repeat++) {
    mpc.reset();
    const loop = createClosedLoop({ ...LOOP, steps: LOOP_STEPS, controller: { step } });
    while (!loop.done) loop.advance();
    requireAgreement("the last concentration", loop.state[0], 0.705216799, 1e-3);
  }
  const warm = seconds.slice(1).sort();
  return [
    { title: `${title}, median`, product: warm[warm.length >> 1], baseline },
    { title: `${title}, worst`, product: warm[warm.length - 1], baseline },
  ];
}

/** Noise on the measured state keeps every step at work. */
function memory(): Comparison {
  setFlagsFromString("--expose-gc");
  const collect: () => void = runInNewContext("gc");
  const loop = createClosedLoop({ ...LOOP, steps: 11_000, controller: createMpc(TANK), noise: { sd: [1e-3, 0.05] } });
  const megabytesAfter = (steps: number): number => {
    for (let k = 0; k < steps; k++) loop.advance();
    collect();
    collect();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return (heapUsed + arrayBuffers) / 1e6;
  };
  const [baseline, product] = [megabytesAfter(1000), megabytesAfter(10_000)];
  const note = `grew by ${Math.round((product - baseline) * 1e3)} kB; ${loop.warnings.length} warnings`;
  return { title: "MPC, memory after and before 10,000 steps", product, baseline, unit: "MB", target: 0.98, note };
}

export const mpcSpeed: Benchmark = {
  name: "mpc",
  run(): Comparison[] {
    const baseline = JSON.parse(runPython("control-scipy.py")).cstr_mpc_step;
    return [
      coldStep(baseline),
      ...warmSteps("MPC, warm step", {}, baseline.seconds),
      ...warmSteps("MPC, real-time iteration", { realTime: true }, baseline.seconds),
      memory(),
    ];
  },
};
