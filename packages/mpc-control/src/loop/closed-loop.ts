import { ComputationError, InputError, Random, type Warning } from "@ostwald/numerics";
import {
  checkpoint,
  invalidValue,
  rejected,
  requireFinite,
  requireFunction,
  requireInteger,
  requireKnownKeys,
  requirePositive,
  requireVector,
  show,
} from "@ostwald/numerics/internal";
import { checkModel } from "../model/dynamics";
import { Flow } from "../model/flow";
import type { Mesh } from "../model/mesh";
import type { ControlStatus } from "../problem/types";
import { Noise, requireMeasured } from "./noise";
import type { ClosedLoop, ClosedLoopOptions, ClosedLoopProblem, ClosedLoopRun, LoopSample } from "./types";

const KEYS = [
  "plant",
  "initial",
  "previousInput",
  "controller",
  "sampleTime",
  "steps",
  "start",
  "measure",
  "noise",
  "estimator",
];

/** A closed loop to be advanced one sample at a time. It resets the controller and the estimator. */
export function createClosedLoop(
  problem: ClosedLoopProblem,
  options: Pick<ClosedLoopOptions, "seed"> = {},
): ClosedLoop {
  requireKnownKeys(options, [], ["seed"]);
  return new Loop(problem, options.seed ?? 1);
}

/** Runs a controller against a plant: measure, estimate, control and advance, for each sample. */
export function runClosedLoop(problem: ClosedLoopProblem, options: ClosedLoopOptions = {}): ClosedLoopRun {
  requireKnownKeys(options, [], ["seed", "signal", "onProgress"]);
  if (options.onProgress !== undefined) requireFunction(options.onProgress, ["onProgress"]);
  const loop = createClosedLoop(problem, { seed: options.seed });
  const initial = loop.state;
  const samples: LoopSample[] = [];
  while (!loop.done) {
    checkpoint(options, samples.length / problem.steps);
    samples.push(loop.advance());
  }
  options.onProgress?.(1);
  const { warnings } = loop;
  return {
    status: warnings.some(({ code }) => code !== "unconverged") ? "degraded" : "completed",
    times: Float64Array.from([...samples.map(({ t }) => t), loop.t]),
    states: [initial, ...samples.map(({ next }) => next)],
    inputs: samples.map(({ input }) => input),
    measured: samples.map(({ measured }) => measured),
    estimates: samples.map(({ estimate }) => estimate),
    statuses: samples.map(({ status }) => status),
    warnings,
  };
}

class Loop implements ClosedLoop {
  private readonly problem: ClosedLoopProblem;
  private readonly start: number;
  private readonly flow: Flow;
  private readonly mesh: Mesh;
  private readonly noise: Noise | undefined;
  private readonly random: Random;
  private readonly x: Float64Array;
  private readonly input: Float64Array;
  private readonly troubles = new Map<string, { count: number; first: string }>();
  private taken = 0;

  constructor(problem: ClosedLoopProblem, seed: number) {
    requireKnownKeys(problem, [], KEYS);
    this.problem = { ...problem };
    const { controller, estimator, measure, noise } = problem;
    const dynamics = checkModel(problem.plant, "plant");
    const sampleTime = requirePositive(problem.sampleTime, ["sampleTime"]);
    requireInteger(problem.steps, ["steps"], 0, Number.MAX_SAFE_INTEGER);
    requireFunction(controller?.step, ["controller", "step"]);
    if (measure !== undefined) requireFunction(measure, ["measure"]);
    if (estimator !== undefined) {
      for (const key of ["correct", "predict"] as const) requireFunction(estimator?.[key], ["estimator", key]);
    }
    for (const key of ["controller", "estimator"] as const) {
      const own = problem[key]?.sampleTime ?? sampleTime;
      if (Math.abs(own / sampleTime - 1) < 1e-9) continue;
      throw invalidValue([key, "sampleTime"], `that of the loop, ${show(sampleTime)}`, own);
    }
    this.start = requireFinite(problem.start ?? 0, ["start"]);
    this.x = requireVector(problem.initial, ["initial"], dynamics.size);
    this.input = requireVector(problem.previousInput, ["previousInput"], dynamics.inputCount);
    this.noise = noise === undefined ? undefined : new Noise(noise);
    this.random = new Random(seed);
    this.flow = new Flow(dynamics);
    this.mesh = this.flow.newMesh();
    controller.reset?.();
    estimator?.reset?.();
  }

  get t(): number {
    return this.start + this.taken * this.problem.sampleTime;
  }

  get state(): Float64Array {
    return this.x.slice();
  }

  get done(): boolean {
    return this.taken >= this.problem.steps;
  }

  get warnings(): Warning[] {
    return [...this.troubles].map(([code, { count, first }]) => ({
      code,
      message: `In ${count} of ${this.taken} samples, first ${first}`,
    }));
  }

  advance(): LoopSample {
    const { t, x, input, flow } = this;
    const { estimator, sampleTime, steps } = this.problem;
    if (this.done) throw new InputError("invalid-value", `all ${steps} have been taken. Ask for more`, ["steps"]);
    const measured = this.measure();
    const complete = measured.every(Number.isFinite);
    if (!complete) this.note("measurement-failed", "A measured value is not finite, and was passed over.");
    const known = complete ? measured : Array.from(measured, (value) => (Number.isFinite(value) ? value : null));
    const corrected = estimator?.correct(t, known, input).status;
    const estimate = Float64Array.from(estimator?.state ?? measured);
    const status = this.control(estimate);
    flow.inputReach.set(input);
    flow.fault = undefined;
    if (!flow.advance(t, sampleTime, x, input, this.mesh, false))
      throw new ComputationError("not-finite", `cannot be advanced from t = ${show(t)}: ${flow.cause}`, ["plant"]);
    x.set(flow.next);
    if (estimator?.predict(t, input).status === "failed" || corrected === "failed")
      this.note("estimator-failed", "The estimator's model is not finite, and its estimate was kept.");
    this.taken++;
    return { t, measured, estimate, input: input.slice(), status, next: x.slice() };
  }

  private measure(): Float64Array {
    const { noise } = this;
    const exact = this.problem.measure ? this.problem.measure(this.t, this.x, this.input) : this.x;
    requireMeasured(exact, noise?.count);
    const values = Float64Array.from(exact);
    return noise ? values.map((value, i) => value + noise.sdOf(i, value) * this.random.normal()) : values;
  }

  /** Sets the input. If the controller has none to give, the last one is held. */
  private control(estimate: Float64Array): ControlStatus | null {
    const { input } = this;
    try {
      if (!estimate.every(Number.isFinite))
        throw new ComputationError("not-finite", "the controller has no finite state");
      const action = this.problem.controller.step(this.t, estimate.slice(), input.slice());
      if (action?.input?.length !== input.length)
        throw invalidValue(
          ["controller", "step"],
          `{ input } with a list of length ${input.length}`,
          action?.input?.length,
        );
      if (!Array.from(action.input).every(Number.isFinite))
        throw new ComputationError("not-finite", "the input is not finite");
      input.set(action.input);
      const { status = null, message } = action;
      if (status !== null && status !== "optimal")
        this.note(status, message ?? `The controller's status is ${status}.`);
      return status;
    } catch (error) {
      rejected(error);
      this.note("failed", `The input was held, since ${(error as ComputationError).message}.`);
      return "failed";
    }
  }

  private note(code: string, message: string): void {
    const trouble = this.troubles.get(code) ?? { count: 0, first: `at t = ${show(this.t)}. ${message}` };
    trouble.count++;
    this.troubles.set(code, trouble);
  }
}
