import { invalidValue, requireInteger } from "../validate";
import {
  chainCoefficient,
  isConstantUpTo,
  powerCoefficient,
  productCoefficient,
  quotientCoefficient,
  type Series,
} from "./recurrences";

/** A quantity whose sign picks a branch. */
export interface TaylorSwitch {
  /** The branch, and with it every series that depends on it, holds only until this changes sign. */
  readonly series: Series;
  /**
   * Its sign just after the origin: that of its first coefficient other than zero. It is 0 while there is none, and NaN
   * if the series is, as it may be in a branch that is not taken. Neither of these limits a step.
   */
  side: number;
}

/** Writes coefficient `k` of `result`. */
type Rule = (k: number, result: Series) => void;

/**
 * A graph of operations on Taylor series, built once and then evaluated order by order without allocating. A series is
 * a plain array: the caller writes those from `input` and only reads the others. Asking twice for the same operation
 * on the same series gives the same series, so whatever instances of a formula have in common is computed once.
 *
 * One step of y' = f(y), where `y = tape.input()` and `f` was built from it:
 *
 * ```ts
 * tape.beginStep();
 * y[0] = present;
 * for (let k = 0; k < order; ) {
 *   const holds = tape.evaluate(k);
 *   y[k + 1] = f[k] / (k + 1);
 *   k = holds ? k + 1 : 0;
 * }
 * ```
 *
 * Time is an input too, with the coefficients t0 and 1 (or the step size, for series in a scaled time). The step must
 * end at the first sign change among `switches`; end it just beyond, so that the next begins on the other side. Where
 * a function has no series, as sqrt(t) at 0, coefficients come out NaN or infinite, and the caller must check.
 */
export class TaylorTape {
  /** Each series has the coefficients 0 to `maxOrder`. */
  readonly maxOrder: number;
  readonly switches: TaylorSwitch[] = [];
  private readonly rules: Rule[] = [];
  private readonly results: Series[] = [];
  private readonly ids = new Map<Series, number>();
  private readonly known = new Map<string, Series>();
  private readonly constants = new Set<Series>();
  private readonly branches: TaylorSwitch[] = [];
  private branchesHold = true;

  constructor(maxOrder: number) {
    this.maxOrder = requireInteger(maxOrder, ["maxOrder"], 0, 1000);
  }

  /** The number of operations so far. Note it while building, to `evaluate` a part of the tape later. */
  get length(): number {
    return this.rules.length;
  }

  /** Forgets the branches taken. Call it whenever the origin moves. */
  beginStep(): void {
    for (const branch of this.branches) branch.side = 0;
  }

  /**
   * Computes coefficient `k` of the operations `from` to `to` - 1, at a cost of O(k) each. The inputs must hold their
   * coefficients 0 to `k`, and the lower orders must have been evaluated. An order may be evaluated again with other
   * inputs, but a trial evaluation should leave out operations with branches, whose choice lasts for the step.
   *
   * Returns false if a switch that starts at exactly zero has only now shown its side. Lower orders may then have taken
   * the wrong branch: start again from order 0, without `beginStep`. The side is remembered.
   */
  evaluate(k: number, from = 0, to: number = this.rules.length): boolean {
    const { rules, results } = this;
    this.branchesHold = true;
    for (let i = from; i < to && this.branchesHold; i++) rules[i](k, results[i]);
    return this.branchesHold;
  }

  /** A series that the caller fills in. It starts as zero. */
  input(): Series {
    const series = new Float64Array(this.maxOrder + 1);
    this.ids.set(series, this.ids.size);
    return series;
  }

  constant(value: number): Series {
    return this.shared(`constant ${value}`, [], () => {
      const series = this.input();
      series[0] = value;
      this.constants.add(series);
      return series;
    });
  }

  /** Adds an operation of the caller's own. `name` and `operands` identify it. */
  operation(name: string, operands: readonly Series[], rule: Rule): Series {
    return this.shared(name, operands, () => this.append(rule));
  }

  add(a: Series, b: Series): Series {
    return this.operation("+", this.sorted(a, b), (k, c) => {
      c[k] = a[k] + b[k];
    });
  }

  subtract(a: Series, b: Series): Series {
    return this.operation("-", [a, b], (k, c) => {
      c[k] = a[k] - b[k];
    });
  }

  scale(a: Series, factor: number): Series {
    if (factor === 1) return a;
    return this.operation(`scale ${factor}`, [a], (k, c) => {
      c[k] = factor * a[k];
    });
  }

  multiply(a: Series, b: Series): Series {
    if (this.constants.has(a)) return this.scale(b, a[0]);
    if (this.constants.has(b)) return this.scale(a, b[0]);
    return this.operation("*", this.sorted(a, b), (k, c) => {
      c[k] = productCoefficient(a, b, k);
    });
  }

  divide(a: Series, b: Series): Series {
    const simple = this.constants.has(b);
    return this.operation("/", [a, b], (k, c) => {
      c[k] = simple ? a[k] / b[0] : quotientCoefficient(a, b, c, k);
    });
  }

  /** Σ weights[i] terms[i]; the weights default to 1. */
  sum(terms: readonly Series[], weights: ArrayLike<number> = terms.map(() => 1)): Series {
    const parts = [...terms];
    const factors = Float64Array.from(weights);
    return this.operation(`sum ${factors}`, parts, (k, c) => {
      let sum = 0;
      for (let i = 0; i < parts.length; i++) sum += factors[i] * parts[i][k];
      c[k] = sum;
    });
  }

  /** Σ left[i] right[i], as for a quadrature rule. */
  dot(left: readonly Series[], right: readonly Series[]): Series {
    const [a, b] = [[...left], [...right]];
    return this.operation("dot", [...a, ...b], (k, c) => {
      let sum = 0;
      for (let i = 0; i < a.length; i++) sum += productCoefficient(a[i], b[i], k);
      c[k] = sum;
    });
  }

  /**
   * Whole powers to 64 are products, which stay accurate where `a` is near zero; a ladder of them costs one product a
   * rung. A base that is zero throughout gives zero for any positive exponent.
   */
  power(a: Series, exponent: number | Series): Series {
    if (typeof exponent !== "number") {
      return this.constants.has(exponent) ? this.power(a, exponent[0]) : this.varyingPower(a, exponent);
    }
    if (Number.isInteger(exponent) && exponent >= 0 && exponent <= 64) {
      if (exponent < 2) return exponent === 0 ? this.constant(1) : a;
      const half = exponent >> 1;
      return this.multiply(this.power(a, exponent - half), this.power(a, half));
    }
    return this.operation(`^ ${exponent}`, [a], (k, c) => {
      c[k] = powerCoefficient(a, exponent, c, k);
    });
  }

  private varyingPower(a: Series, b: Series): Series {
    const logarithm = this.multiply(b, this.ln(a));
    return this.operation("^", [a, b], (k, c) => {
      c[k] = isConstantUpTo(b, k) ? powerCoefficient(a, b[0], c, k) : chainCoefficient(logarithm, c, k);
    });
  }

  exp(a: Series): Series {
    return this.compose("exp", a, Math.exp, (c) => c);
  }

  ln(a: Series): Series {
    return this.compose("ln", a, Math.log, () => this.divide(this.constant(1), a));
  }

  /** f(a) for a smooth f. `derivative` builds f'(a), and may use the result that it is handed. */
  compose(name: string, a: Series, f: (x: number) => number, derivative: (result: Series) => Series): Series {
    return this.shared(name, [a], () => {
      const result = this.append((k, c) => {
        c[k] = k === 0 ? f(a[0]) : chainCoefficient(a, slope, k);
      });
      const slope: Series = derivative(result);
      return result;
    });
  }

  /** Tracks the sign of a series, for operations added later. If `limitsStep`, it is listed in `switches`. */
  branchOn(series: Series, limitsStep = true): TaylorSwitch {
    const branch = this.branches.find((known) => known.series === series) ?? { series, side: 0 };
    if (limitsStep && !this.switches.includes(branch)) this.switches.push(branch);
    if (!this.branches.includes(branch)) this.branches.push(branch);
    const position = this.branches.indexOf(branch);
    this.operation("sign", [series], (k) => {
      if (branch.side !== 0 || series[k] === 0) return;
      branch.side = Math.sign(series[k]);
      if (k === 0) return;
      this.branchesHold = false;
      // Later branches may have been chosen on the strength of the wrong one.
      for (let i = position + 1; i < this.branches.length; i++) this.branches[i].side = 0;
    });
    return branch;
  }

  private append(rule: Rule): Series {
    const result = this.input();
    this.rules.push(rule);
    this.results.push(result);
    return result;
  }

  private shared(name: string, operands: readonly Series[], create: () => Series): Series {
    const key = `${name}:${operands.map((series) => this.idOf(series))}`;
    const series = this.known.get(key) ?? create();
    this.known.set(key, series);
    return series;
  }

  private idOf(series: Series): number {
    const id = this.ids.get(series);
    if (id === undefined) throw invalidValue(["series"], "a series of this tape", series);
    return id;
  }

  private sorted(a: Series, b: Series): Series[] {
    return this.idOf(a) <= this.idOf(b) ? [a, b] : [b, a];
  }
}
