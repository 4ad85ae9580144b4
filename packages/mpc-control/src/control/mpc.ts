import {
  invalidValue,
  requireFinite,
  requireInteger,
  requireKnownKeys,
  requirePositive,
  requireVector,
  type SqpSettings,
  show,
} from "@ostwald/numerics/internal";
import { checkFlag, checkProblem, type Setup } from "../problem/setup";
import type { InputGuess, Mpc, MpcOptions, MpcProblem, MpcStep } from "../problem/types";
import { InputScales } from "../shooting/input-scales";
import { checkSettings, findPlan, firstInputs, MOST_STEPS } from "./plan";
import { Search, type Situation } from "./search";
import { WarmStart } from "./warm-start";

/** A nonlinear model predictive controller. */
export function createMpc(problem: MpcProblem, options: MpcOptions = {}): Mpc {
  return new PredictiveController(problem, options);
}

class PredictiveController implements Mpc {
  readonly sampleTime: number;
  private readonly setup: Setup;
  private readonly settings: SqpSettings;
  private readonly horizon: number;
  private readonly endTime: number | undefined;
  private readonly guess: InputGuess | undefined;
  private readonly warm: boolean;
  private readonly realTime: boolean;
  private readonly inputScales: InputScales;
  private search: Search | undefined;
  private last: WarmStart | undefined;

  constructor(problem: MpcProblem, options: MpcOptions) {
    this.setup = checkProblem(problem, ["sampleTime", "horizon", "endTime"]);
    requireKnownKeys(options, [], ["tolerance", "maxIterations", "signal", "warmStart", "realTime"]);
    const { horizon, endTime, guess } = problem;
    this.settings = checkSettings(this.setup, options, 100);
    this.sampleTime = requirePositive(problem.sampleTime, ["sampleTime"]);
    this.endTime = endTime === undefined ? undefined : requireFinite(endTime, ["endTime"]);
    const open = horizon === undefined && endTime !== undefined;
    this.horizon = open ? Infinity : requireInteger(horizon, ["horizon"], 1, MOST_STEPS);
    const blocked = this.setup.blocks?.reduce((sum, size) => sum + size) ?? 0;
    if (blocked > this.horizon)
      throw invalidValue(["blocks"], `at most the ${horizon} steps of the horizon in all`, blocked);
    this.guess = guess;
    firstInputs(this.setup, guess, undefined);
    this.warm = checkFlag(options.warmStart ?? true, "warmStart");
    this.realTime = checkFlag(options.realTime ?? false, "realTime");
    if (this.realTime && !this.warm)
      throw invalidValue(["warmStart"], "true, since realTime builds on the last plan", false);
    this.inputScales = new InputScales(this.setup.inputs);
  }

  reset(): void {
    this.last = undefined;
    this.inputScales.reset();
  }

  step(t: number, state: ArrayLike<number>, previousInput?: ArrayLike<number>): MpcStep {
    const { setup, sampleTime, last } = this;
    const { size, inputCount } = setup.dynamics;
    const situation: Situation = {
      start: requireFinite(t, ["t"]),
      state: requireVector(state, ["state"], size),
      previousInput:
        previousInput === undefined ? undefined : requireVector(previousInput, ["previousInput"], inputCount),
      length: [sampleTime, sampleTime, sampleTime],
    };
    const steps = this.stepsFrom(t);
    if (this.search?.layout.steps !== steps)
      this.search = new Search(setup, steps, false, this.inputScales, this.settings);
    const { search } = this;
    const shift = last?.shiftAt(t, sampleTime);
    const poseCold = (guess: InputGuess | undefined): void => {
      const inputsAt = firstInputs(setup, guess, situation.previousInput);
      search.pose(situation, (k) => inputsAt(t + k * sampleTime));
    };
    const poseKnown = (): void => {
      if (!last || shift === undefined) poseCold(situation.previousInput ?? this.guess);
      else {
        search.pose(situation, (k) => last.inputAt(k + shift));
        last.lend(search, shift);
      }
    };
    const warm = this.warm && shift !== undefined;
    if (warm) poseKnown();
    else poseCold(this.guess);
    const singleStep = warm && this.realTime;
    search.shooting.gaussNewton = singleStep && !setup.stageCost && !setup.runningCost && !setup.terminalCost;
    const plan = findPlan(search, singleStep ? "real-time" : warm ? "warm" : "cold", poseKnown);
    if (plan.status === "infeasible") this.reset();
    else if (plan.status !== "failed") this.last = new WarmStart(search, plan);
    return { input: plan.inputs[0].slice(), ...plan };
  }

  private stepsFrom(t: number): number {
    const { endTime, sampleTime, horizon } = this;
    const left = endTime === undefined ? Infinity : (endTime - t) / sampleTime;
    if (left >= horizon) return horizon;
    const steps = Math.round(left);
    if (steps >= 1 && steps <= MOST_STEPS && Math.abs(left - steps) < 1e-6) return steps;
    const expected = `a time that is 1 to ${MOST_STEPS} whole samples of ${show(sampleTime)} before endTime, ${show(endTime)}`;
    throw invalidValue(["t"], expected, t);
  }
}
