import { factorLu, solveLu, vectors } from "@ostwald/numerics/internal";

/** An ODE with its input held. */
export interface HeldSystem {
  rates(t: number, y: Float64Array, u: Float64Array, dydt: Float64Array): void;
}

/** Rates are sampled this share of a step inside its ends, so that a jump at a sample time costs nothing. */
const INSET = 1e-10;

/**
 * A one-step method that is a smooth function of its start, with no iteration and no memory. Differences of it are
 * therefore good to round-off, which those of an adaptive solver are not.
 */
export interface Scheme {
  /** The power of the step in the error estimate. */
  readonly order: number;
  /** Advances `y` in place, and writes the estimated error. */
  attempt(t: number, h: number, y: Float64Array, u: Float64Array, error: Float64Array): void;
}

/** The classical Runge-Kutta method. */
export class RungeKutta implements Scheme {
  readonly order = 5;
  private readonly slope: Float64Array;
  private readonly sum: Float64Array;
  private readonly stage: Float64Array;

  constructor(
    private readonly system: HeldSystem,
    private readonly n: number,
  ) {
    [this.slope, this.sum, this.stage] = vectors(3, n);
  }

  step(t: number, h: number, y: Float64Array, u: Float64Array): void {
    const { system, n, slope, sum, stage } = this;
    const half = h / 2;
    system.rates(t + INSET * h, y, u, sum);
    for (let i = 0; i < n; i++) stage[i] = y[i] + half * sum[i];
    for (let k = 0; k < 2; k++) {
      system.rates(t + half, stage, u, slope);
      const reach = k === 0 ? half : h;
      for (let i = 0; i < n; i++) {
        sum[i] += 2 * slope[i];
        stage[i] = y[i] + reach * slope[i];
      }
    }
    system.rates(t + (1 - INSET) * h, stage, u, slope);
    for (let i = 0; i < n; i++) y[i] += (h / 6) * (sum[i] + slope[i]);
  }

  /** Two half steps, checked against a whole one. */
  attempt(t: number, h: number, y: Float64Array, u: Float64Array, error: Float64Array): void {
    error.set(y);
    this.step(t, h, error, u);
    this.step(t, h / 2, y, u);
    this.step(t + h / 2, h / 2, y, u);
    for (let i = 0; i < this.n; i++) error[i] = (y[i] - error[i]) / 15;
  }
}

const COLUMNS = 6;

/** The factors of I − (h / k) J for k = 1 to 6, in states divided by `units`. */
interface Factors {
  readonly units: Float64Array;
  readonly matrices: Float64Array[];
  readonly pivots: Int32Array[];
}

/**
 * The linearly implicit Euler method, extrapolated to order 6, for stiff models. Its order holds for any matrix in the
 * place of the Jacobian, so neighbouring trajectories share one set of factors.
 */
export class Extrapolation implements Scheme {
  readonly order = COLUMNS;
  /** Which set of factors is in use. */
  slot = 0;
  private readonly factors: Factors[] = [];
  private readonly table: Float64Array[];
  private readonly jacobian: Float64Array;
  private readonly slope: Float64Array;
  private readonly base: Float64Array;
  private readonly stage: Float64Array;

  constructor(
    private readonly system: HeldSystem,
    private readonly n: number,
  ) {
    this.table = vectors(COLUMNS, n);
    this.jacobian = new Float64Array(n * n);
    [this.slope, this.base, this.stage] = vectors(3, n);
  }

  /** Makes the factors for a step from `y`. `floors` are sizes below which a state counts as small. */
  prepare(t: number, h: number, y: Float64Array, u: Float64Array, floors: Float64Array): void {
    const { system, n, slope, base, stage, jacobian } = this;
    this.factors[this.slot] ??= {
      units: new Float64Array(n),
      matrices: vectors(COLUMNS, n * n),
      pivots: Array.from({ length: COLUMNS }, () => new Int32Array(n)),
    };
    const { units, matrices, pivots } = this.factors[this.slot];
    system.rates(t + h / 2, y, u, base);
    stage.set(y);
    for (let i = 0; i < n; i++) units[i] = Math.max(Math.abs(y[i]), floors[i]) || Math.abs(h * base[i]) || 1e-8;
    for (let j = 0; j < n; j++) {
      stage[j] += 1e-7 * units[j];
      system.rates(t + h / 2, stage, u, slope);
      stage[j] = y[j];
      for (let i = 0; i < n; i++) jacobian[i * n + j] = (slope[i] - base[i]) / (1e-7 * units[i]) || 0;
    }
    for (let k = 0; k < COLUMNS; k++) {
      const matrix = matrices[k];
      for (let i = 0; i < n * n; i++) matrix[i] = (-h / (k + 1)) * jacobian[i];
      for (let i = 0; i < n; i++) matrix[i * n + i] += 1;
      if (!factorLu(n, matrix, pivots[k]) || reverses(n, matrix, pivots[k])) matrix.fill(Number.NaN);
    }
  }

  attempt(t: number, h: number, y: Float64Array, u: Float64Array, error: Float64Array): void {
    const { system, n, slope, stage, table } = this;
    const { units, matrices, pivots } = this.factors[this.slot];
    for (let k = 0; k < COLUMNS; k++) {
      const change = table[k].fill(0);
      const part = h / (k + 1);
      for (let step = 1; step <= k + 1; step++) {
        for (let i = 0; i < n; i++) stage[i] = y[i] + change[i];
        system.rates(t + step * part * (1 - INSET), stage, u, slope);
        for (let i = 0; i < n; i++) slope[i] *= part / units[i];
        solveLu(n, matrices[k], pivots[k], slope);
        for (let i = 0; i < n; i++) change[i] += slope[i] * units[i];
      }
      for (let j = k - 1; j >= 0; j--) {
        const weight = (j + 1) / (k - j);
        const finer = table[j + 1];
        const coarser = table[j];
        for (let i = 0; i < n; i++) coarser[i] = finer[i] + weight * (finer[i] - coarser[i]);
      }
    }
    for (let i = 0; i < n; i++) {
      error[i] = table[0][i] - table[1][i];
      y[i] += table[0][i];
    }
  }
}

/** A negative determinant means a step longer than the time scale of a growing mode, which could leap over a blow-up. */
function reverses(n: number, lu: Float64Array, pivots: Int32Array): boolean {
  let sign = 1;
  for (let i = 0; i < n; i++) sign *= Math.sign(lu[i * n + i]) * (pivots[i] === i ? 1 : -1);
  return sign < 0;
}
