// The recurrences of the distributions with known orthogonal polynomials. Each has unit mass.
import { Recurrence } from "./recurrence";

export function normalRecurrence(n: number, mean: number, deviation: number): Recurrence {
  const recurrence = new Recurrence(n).place(1, mean, deviation);
  for (let k = 0; k < n; k++) recurrence.b[k] = k;
  return recurrence;
}

export function gammaRecurrence(n: number, shape: number, scale: number): Recurrence {
  return fromZeta(n, (j) => (j & 1 ? shape + (j >> 1) : j >> 1)).place(1, 0, scale);
}

/** The density is proportional to (x − lower)^(p − 1) (upper − x)^(q − 1). */
export function betaRecurrence(n: number, p: number, q: number, lower: number, upper: number): Recurrence {
  // ζ(j) is canonical moment j times the complement of the one before.
  const zeta = (j: number): number => {
    if (j === 1) return p / (p + q);
    const k = j >> 1;
    const numerator = j & 1 ? (p + k) * (p + q + (k - 1)) : k * (q + (k - 1));
    return numerator / ((p + q + (j - 2)) * (p + q + (j - 1)));
  };
  return fromZeta(n, zeta).place(1, lower, upper - lower);
}

/** The Stieltjes-Wigert polynomials. */
export function lognormalRecurrence(n: number, median: number, logDeviation: number): Recurrence {
  const variance = logDeviation * logDeviation;
  const zeta = (j: number): number =>
    j & 1 ? Math.exp((j - 0.5) * variance) : Math.exp(0.5 * (j - 1) * variance) * Math.expm1(0.5 * j * variance);
  return fromZeta(n, zeta).place(1, 0, median);
}

function fromZeta(n: number, zeta: (j: number) => number): Recurrence {
  const recurrence = new Recurrence(n);
  let odd = 0;
  for (let k = 0; k < n; k++) {
    const even = k > 0 ? zeta(2 * k) : 0;
    recurrence.b[k] = odd * even;
    odd = zeta(2 * k + 1);
    recurrence.a[k] = even + odd;
  }
  return recurrence;
}
