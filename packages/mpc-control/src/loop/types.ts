import type { RunControl, Warning } from "@ostwald/numerics";
import type { Model, Reference } from "../model/types";
import type { ControlStatus } from "../problem/types";

export interface ControlAction {
  readonly input: ArrayLike<number>;
  readonly status?: ControlStatus;
  readonly message?: string;
}

/** `createMpc` and `createPi` make one. A fixed recipe is `{ step: (t) => ({ input: [recipe(t)] }) }`. */
export interface Controller {
  /** If given, it must be that of the loop. */
  readonly sampleTime?: number;
  step(t: number, state: Float64Array, previousInput: Float64Array): ControlAction;
  /** Called before a run. */
  reset?(): void;
}

/** Gives the measured values. `u` is the input that was held up to `t`. */
export type Measure = (t: number, x: Float64Array, u: Float64Array) => ArrayLike<number>;

/** Independent normal errors of each measured value. The two parts add as variances. */
export interface MeasurementNoise {
  sd?: ArrayLike<number>;
  /** As a share of the value. */
  relativeSd?: ArrayLike<number>;
}

export interface Estimator {
  /** If given, it must be that of the loop. */
  readonly sampleTime?: number;
  /** The estimate: the states, then the disturbances. */
  readonly state: Float64Array;
  /** Takes in the measurement made at `t`. */
  correct(t: number, measured: ArrayLike<number | null>, input: ArrayLike<number>): EstimatorReport;
  /** Moves the estimate from `t` one sample on. */
  predict(t: number, input: ArrayLike<number>): EstimatorReport;
  /** Called before a run. */
  reset?(): void;
}

export interface EstimatorReport {
  /** `failed` if the model or the measurement function was not finite. The estimate is then left as it was. */
  readonly status: "updated" | "failed";
}

export interface EkfProblem {
  model: Model;
  sampleTime: number;
  measure: Measure;
  noise: MeasurementNoise;
  /** The first estimate: the states, then the disturbances. */
  initial: ArrayLike<number>;
  /** Its standard deviations; 0 for what is known exactly. */
  initialSd: ArrayLike<number>;
  /** The standard deviation of the random change of each state and disturbance in one sample. Default 0. */
  processSd?: ArrayLike<number>;
  /** An estimate beyond these bounds is moved onto them. Default: none. */
  lower?: ArrayLike<number>;
  upper?: ArrayLike<number>;
}

/** A measured value of `null` is a missing one, and is passed over. */
export interface Ekf extends Estimator {
  readonly sampleTime: number;
  readonly sd: Float64Array;
  /** By rows. */
  readonly covariance: readonly Float64Array[];
  reset(): void;
}

/** input = bias + `gain` × (error + ∫ error dt / `integralTime`), where error = `reference` − the controlled value. */
export interface PiSettings {
  /** The controlled value: an index into what the controller is given, or a function of that. */
  of: number | ((t: number, x: Float64Array) => number);
  reference: Reference;
  /** Negative if more input lowers the controlled value. */
  gain: number;
  /** `Infinity` leaves proportional control. */
  integralTime: number;
  sampleTime: number;
  /** Default: the previous input at the first step. */
  bias?: number;
  lower?: number;
  upper?: number;
  /** The largest change of the input in one sample. */
  maxMove?: number;
  /** Default true. */
  antiWindup?: boolean;
}

export interface Pi extends Controller {
  readonly sampleTime: number;
  step(t: number, state: ArrayLike<number>, previousInput: ArrayLike<number>): { readonly input: Float64Array };
  reset(): void;
}

export interface ClosedLoopProblem {
  /**
   * It may differ from the controller's model in anything but its inputs. The `next` of a discrete plant is called once
   * for each sample, in order, so it may drive a simulator that keeps a state of its own.
   */
  plant: Model;
  /** The plant's states, then its disturbances. */
  initial: ArrayLike<number>;
  /** The input before the start. */
  previousInput: ArrayLike<number>;
  controller: Controller;
  sampleTime: number;
  steps: number;
  /** Default 0. */
  start?: number;
  /** Default: the plant's whole state. */
  measure?: Measure;
  noise?: MeasurementNoise;
  /** Without one, the controller is given the measured values as its state. */
  estimator?: Estimator;
}

export interface ClosedLoopOptions extends RunControl {
  /** Of the measurement noise. Default 1. */
  seed?: number;
}

/** One sample: what was seen at `t`, what was done, and where that led. */
export interface LoopSample {
  readonly t: number;
  readonly measured: Float64Array;
  /** What the controller was given. */
  readonly estimate: Float64Array;
  readonly input: Float64Array;
  /** Null for a controller that reports none. */
  readonly status: ControlStatus | null;
  /** The plant's state one sample later. */
  readonly next: Float64Array;
}

/** A loop that is advanced by hand. It keeps no history. */
export interface ClosedLoop {
  readonly t: number;
  readonly state: Float64Array;
  readonly done: boolean;
  /** One for each kind of trouble so far. */
  readonly warnings: readonly Warning[];
  advance(): LoopSample;
}

export interface ClosedLoopRun {
  /** `degraded` if the controller or the estimator failed, or a problem was infeasible, at any sample. */
  readonly status: "completed" | "degraded";
  /** The start, and the end of each step. */
  readonly times: Float64Array;
  /** The plant's, at each of `times`. */
  readonly states: readonly Float64Array[];
  /** These four have one entry for each step, made at its start. */
  readonly inputs: readonly Float64Array[];
  readonly measured: readonly Float64Array[];
  readonly estimates: readonly Float64Array[];
  readonly statuses: readonly (ControlStatus | null)[];
  readonly warnings: readonly Warning[];
}
