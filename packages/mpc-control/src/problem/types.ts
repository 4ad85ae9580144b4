import type { RunControl, Warning } from "@ostwald/numerics";
import type { Model, Quantity, Reference, StateFunction } from "../model/types";

/** The limits and the cost of moving one input. A move is its change from one step to the next. */
export interface InputSettings {
  lower?: number;
  upper?: number;
  /** The largest move, up or down. */
  maxMove?: number;
  /** The least move per unit of time: zero or negative. */
  minRate?: number;
  /** The largest move per unit of time: zero or positive. */
  maxRate?: number;
  /** Makes the three limits above soft: the cost of each unit by which a move exceeds them. */
  movePenalty?: number;
  /** Adds `moveWeight` × move² to the cost at each step. */
  moveWeight?: number;
  /** A large but sensible change. Default: `upper` − `lower`, or else the size of the input, or else 1. */
  scale?: number;
}

/** Adds `weight` × (quantity − `reference`)² at the end of each step. */
export interface Tracking {
  of: Quantity;
  reference: Reference;
  /** Default 1. */
  weight?: number;
  /** Added to `weight` at the last step. Default 0. */
  terminalWeight?: number;
}

export interface Constraint {
  of: Quantity;
  /** For reports. Default: the name of the state or input, or the place in the list. */
  name?: string;
  lower?: number;
  upper?: number;
  /** In place of `lower` and `upper`. */
  equals?: number;
  /**
   * Where it holds: at the `end` of each step (the default), at the `start` of each step just after the input has moved,
   * at `both`, or only at the end of the horizon (`terminal`). The start is for functions that the input acts on at once.
   */
  at?: "end" | "start" | "both" | "terminal";
  /** Makes it soft: the cost of each unit of violation at each step. */
  penalty?: number;
}

/** What predictive and open-loop control share. The objective is the sum of all the costs given. */
export interface ControlProblem {
  model: Model;
  /** By the name of the input. */
  inputs?: Readonly<Record<string, InputSettings>>;
  track?: readonly Tracking[];
  /** Summed over the steps, with the time and state at the end of each and the input held over it. */
  stageCost?: StateFunction;
  /** Integrated over time. For continuous models. */
  runningCost?: StateFunction;
  /** At the end of the horizon, with the last input. */
  terminalCost?: StateFunction;
  constraints?: readonly Constraint[];
  /** Move blocking: the inputs are held for so many steps each. The last block lasts to the end of the horizon. */
  blocks?: readonly number[];
}

export interface MpcProblem extends ControlProblem {
  sampleTime: number;
  /** The number of steps predicted. With `endTime` it may be left out, and is then all that remain. */
  horizon?: number;
  /** The horizon never passes this time, and so shrinks towards it. */
  endTime?: number;
  /** The first plan to try, and the one for any later cold start. Default: the previous input held, or else the middle of the bounds. */
  guess?: InputGuess;
}

/** One value for each input, or a function that gives them for the step that starts at `t`. */
export type InputGuess = ArrayLike<number> | ((t: number) => ArrayLike<number>);

export interface OptimalControlProblem extends ControlProblem {
  /** The states, then the disturbances. */
  initial: ArrayLike<number>;
  /** Default 0. */
  start?: number;
  /** A range leaves the end time free; `terminalCost: (t) => t` then asks for the shortest. */
  duration: number | { lower: number; upper: number; guess?: number };
  /** The number of equal steps, over each of which the inputs are held. */
  steps: number;
  /** The input before the start. Without it the first move is free. */
  previousInput?: ArrayLike<number>;
  /** Default: `previousInput`, or else the middle of the bounds. */
  guess?: InputGuess;
}

export interface OptimalControlOptions extends RunControl {
  /** For `optimality`. Hard constraints hold to a hundredth of it, relative to their size. Default 1e-6. */
  tolerance?: number;
  /** Of each search. Default 100 in predictive control, and 300 in open loop. */
  maxIterations?: number;
}

export interface MpcOptions extends Omit<OptimalControlOptions, "onProgress"> {
  /** Whether a step starts from the last plan, shifted. Default true. */
  warmStart?: boolean;
  /** Real-time iteration: a warm step takes one iteration only. Default false. */
  realTime?: boolean;
}

/**
 * - `optimal`: a local optimum that meets every hard constraint.
 * - `unconverged`: the best plan found, short of the tolerance; see `optimality` and `violations`.
 * - `infeasible`: no plan was found that meets the hard constraints. This one violates them as late and as little as it can.
 * - `failed`: the model gave no finite prediction. The plan is the rest of the last good one, or the input held.
 */
export type ControlStatus = "optimal" | "unconverged" | "infeasible" | "failed";

export interface Violation {
  readonly constraint: string;
  /** The index into `times`: 1 is the end of the first step. */
  readonly step: number;
  readonly time: number;
  /** The bound that is missed. */
  readonly limit: number;
  /** What the plan reaches. For the first hard violation of an infeasible problem, the nearest value found. */
  readonly value: number;
  readonly soft: boolean;
}

export interface Plan {
  readonly status: ControlStatus;
  /** The status as a sentence. */
  readonly message: string;
  /** The start, and the end of each step. */
  readonly times: Float64Array;
  /** At each of `times`, as far as the model stays finite. */
  readonly states: readonly Float64Array[];
  /** Held over each step. They always keep their bounds. */
  readonly inputs: readonly Float64Array[];
  /** With the penalties of soft constraints; null if the prediction is not finite. */
  readonly objective: number | null;
  /** The scaled residual of the optimality conditions; null if `infeasible` or `failed`, or if it overflows. */
  readonly optimality: number | null;
  /** Hard ones first, each kind in order of time. */
  readonly violations: readonly Violation[];
  /** `evaluations` counts single steps of the model. */
  readonly cost: { readonly iterations: number; readonly evaluations: number };
  readonly warnings: readonly Warning[];
}

export interface OptimalControl extends Plan {
  readonly duration: number;
  /** The largest integration error of a state, relative to its peak; null for a discrete model or a failed run. */
  readonly errorEstimate: number | null;
}

export interface MpcStep extends Plan {
  /** The input to apply now. */
  readonly input: Float64Array;
}

export interface Mpc {
  readonly sampleTime: number;
  /** `state` has the states, then the disturbances. Without `previousInput` the first move is free. */
  step(t: number, state: ArrayLike<number>, previousInput?: ArrayLike<number>): MpcStep;
  /** Forgets the last plan. */
  reset(): void;
}
