/** A smooth program as the SQP method sees it: n variables and m rows, each between two bounds. */
export interface SqpModel {
  readonly n: number;
  readonly m: number;
  /** Of the variables, then of the rows. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The cost of each unit by which a row is violated; `Infinity` if it is hard. */
  readonly penalty: Float64Array;
  /** So many rows at the front are linear. The start meets those that are hard, and they are never relaxed. */
  readonly linearRows: number;
  /** A large but sensible change of each variable, and the size of each row. `linearize` keeps them up to date. */
  readonly scale: Float64Array;
  readonly rowScale: Float64Array;
  /** The most scales by which each variable may move in one iteration. Default: as far as the search has gone well. */
  readonly longestSteps?: Float64Array;
  /** The relative noise of values and of first derivatives. */
  readonly valueNoise: number;
  readonly slopeNoise: number;
  /** Whether `hessian` is good enough for every iteration. If not, it only starts BFGS updates. */
  readonly newton: boolean;
  /** Writes the rows and returns the objective, or NaN if anything is not finite. */
  evaluate(x: Float64Array, rows: Float64Array): number;
  /** At the point last evaluated. Returns false if there are no derivatives to be had. */
  linearize(gradient: Float64Array, jacobian: Float64Array): boolean;
  /** Of f − Σ multiplier × row, at the point last linearized. The multipliers of the rows start at index n. */
  hessian(multipliers: Float64Array, hessian: Float64Array): void;
  /** Writes a convex stand-in for the Hessian, such as that of Gauss and Newton, or returns false if there is none. */
  convexHessian?(hessian: Float64Array): boolean;
  /** As `evaluate`, but it may first move `x` by an amount of second order in its distance from the linearized point. */
  evaluateBent?(x: Float64Array, rows: Float64Array): number;
}

/** A value follows its latest estimate only when that is far off, so that the merit function comes to rest. */
export function steadied(held: number, latest: number): number {
  if (!(latest > 0 && latest < Infinity)) return held || 1;
  return latest > 10 * held || latest < held / 10 ? latest : held;
}
