interface ModelBase {
  /** The names of the states, in their order in `x`. */
  states: readonly string[];
  /** The names of the inputs, in their order in `u`. */
  inputs: readonly string[];
  /**
   * Unknown constants, such as a bias or a factor on a rate. They follow the states in every state vector. The model
   * reads them and writes nothing for them; a filter estimates them, and a controller holds them over its horizon.
   */
  disturbances?: readonly string[];
}

/** Each input is held over a step. Rates that are not finite, or a `ComputationError`, reject the trial. */
export interface ContinuousModel extends ModelBase {
  /** Writes dx/dt. It must not keep or change `x` and `u`. */
  rates(t: number, x: Float64Array, u: Float64Array, dxdt: Float64Array): void;
  /** Makes a step exactly this many classical Runge-Kutta steps. By default the integration is adaptive, stiff or not. */
  substeps?: number;
  /** The relative error allowed in each step of the adaptive integration. Default 1e-7. */
  tolerance?: number;
}

export interface DiscreteModel extends ModelBase {
  /** Writes the state one step after `t`. It must not keep or change `x` and `u`. */
  next(t: number, x: Float64Array, u: Float64Array, next: Float64Array): void;
  /** The relative noise of `next`, such as the tolerance of an adaptive solver inside it. Default: round-off. */
  precision?: number;
}

export type Model = ContinuousModel | DiscreteModel;

/** It must not keep or change `x` and `u`. */
export type StateFunction = (t: number, x: Float64Array, u: Float64Array) => number;

/** The name of a state or an input, or any function of them. */
export type Quantity = string | StateFunction;

/** A constant, or a function of time. */
export type Reference = number | ((t: number) => number);
