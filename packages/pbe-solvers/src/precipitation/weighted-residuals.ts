// Bhatia and Chakraborty's (1992) modified method of weighted residuals: the trial function of their equation 23, made to
// satisfy the fractional moments of equations 15 and 28.
import { ComputationError } from "@ostwald/numerics";
import { factorLu, lnGamma, show, solveLu } from "@ostwald/numerics/internal";
import { alphaOf, type Curve, MOMENT_COUNT } from "./curve";
import { gradedRule } from "./graded-rule";

const POINTS = 12;
/** The integrands have fallen below round-off at this many times their scale. */
const REACH = 100;
const ITERATIONS = 200;

/** The functions (y / scale)^power exp(-y / scale) / power!, with the scale alpha and then with the scale 1. */
class TrialFunctions {
  readonly count: number;

  constructor(
    readonly alpha: number,
    readonly terms: number,
  ) {
    this.count = 2 * terms;
  }

  values(y: number, out: Float64Array): Float64Array {
    for (let a = 0; a < this.count; a++) {
      const power = a % this.terms;
      const s = y / this.scaleOf(a);
      out[a] = power === 0 ? Math.exp(-s) : (out[a - 1] * s) / power;
    }
    return out;
  }

  scaleOf(a: number): number {
    return a < this.terms ? this.alpha : 1;
  }

  moment(a: number, order: number): number {
    const power = a % this.terms;
    return this.scaleOf(a) ** (order + 1) * Math.exp(lnGamma(power + order + 1) - lnGamma(power + 1));
  }
}

/** For each order, the quadratic form that the last term of equation 15 is in the coefficients. */
function birthForms(trial: TrialFunctions, phi: number, orders: readonly number[]): Float64Array[] {
  const { alpha, count } = trial;
  const forms = orders.map(() => new Float64Array(count * count));
  const [smaller, larger] = [new Float64Array(count), new Float64Array(count)];
  const births = new Float64Array(count * count);
  gradedRule(alpha / 16, REACH, POINTS, (y, outerWeight) => {
    births.fill(0);
    gradedRule(alpha, y / Math.cbrt(2), POINTS, (x, weight) => {
      const z = Math.cbrt(y ** 3 - x ** 3);
      trial.values(x, smaller);
      trial.values(z, larger);
      for (let a = 0; a < count; a++) {
        const factor = (phi * y * y * weight * smaller[a]) / (z * z);
        for (let b = 0; b < count; b++) births[a * count + b] += factor * larger[b];
      }
    });
    for (const [j, form] of forms.entries()) {
      let grown = 0;
      gradedRule(Math.min(y, alpha), REACH * alpha, POINTS, (s, weight) => {
        grown += weight * (s + y) ** orders[j] * Math.exp(-s / alpha);
      });
      for (let k = 0; k < births.length; k++) form[k] += outerWeight * grown * births[k];
    }
  });
  return forms;
}

/** Newton's method from the paper's first guess, q = exp(-y / alpha). Gives nothing if it reaches no root. */
function solveCoefficients(trial: TrialFunctions, phi: number, highestMoment: number): Float64Array | undefined {
  const { count, terms } = trial;
  const orders = Array.from({ length: count - 1 }, (_, i) => (i * highestMoment) / (count - 2));
  const forms = birthForms(trial, phi, orders);
  const coefficients = new Float64Array(count);
  coefficients[0] = 1;
  const [jacobian, step, pivots] = [new Float64Array(count * count), new Float64Array(count), new Int32Array(count)];
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    let worst = 0;
    for (const [j, form] of forms.entries()) {
      const scale = trial.moment(terms, orders[j]) * trial.alpha ** 2;
      step[j] = trial.moment(0, orders[j]) / scale;
      for (let a = 0; a < count; a++) {
        let slope = 0;
        for (let b = 0; b < count; b++) slope += (form[a * count + b] + form[b * count + a]) * coefficients[b];
        const linear = trial.moment(a, orders[j]);
        jacobian[j * count + a] = (linear - slope) / scale;
        step[j] += ((slope / 2 - linear) * coefficients[a]) / scale;
      }
      worst = Math.max(worst, Math.abs(step[j]));
    }
    if (worst < 1e-11) return coefficients;
    // Equation 24.
    for (let a = 0; a < count; a++) jacobian[(count - 1) * count + a] = a % terms === 0 ? 1 : 0;
    step[count - 1] = 0;
    if (!factorLu(count, jacobian, pivots)) return undefined;
    solveLu(count, jacobian, pivots, step);
    for (let a = 0; a < count; a++) coefficients[a] += step[a];
  }
  return undefined;
}

export function weightedResidualCurve(phi: number, terms: number, highestMoment: number): Curve {
  const trial = new TrialFunctions(alphaOf(phi), terms);
  const coefficients = solveCoefficients(trial, phi, highestMoment);
  if (!coefficients) {
    const fault = `the equations of the weighted residuals reach no root at phi = ${show(phi)} with ${terms} terms`;
    throw new ComputationError("not-converged", `${fault}. Try fewer terms, or use collocation.`, ["method"]);
  }
  const values = new Float64Array(trial.count);
  const sum = (term: (a: number) => number): number => coefficients.reduce((total, c, a) => total + c * term(a), 0);
  return {
    moments: Array.from({ length: MOMENT_COUNT }, (_, order) => sum((a) => trial.moment(a, order))),
    largest: Infinity,
    density(y): number {
      trial.values(y, values);
      return sum((a) => values[a]);
    },
    // Equation 29.
    oversize(y): number {
      trial.values(y, values);
      for (let a = 0; a < values.length; a++) if (a % terms > 0) values[a] += values[a - 1];
      return sum((a) => values[a] * trial.scaleOf(a));
    },
  };
}
