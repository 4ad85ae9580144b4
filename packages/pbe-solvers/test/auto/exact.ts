// Exact solutions, each as the number of particles between two sizes at the end of the run.
import { integrate } from "@ostwald/numerics";

export const fromUndersize = (undersize) => (lower, upper) => undersize(upper) - undersize(lower);

export const fromDensity = (density) => (lower, upper) =>
  integrate(density, lower, upper, { relativeTolerance: 1e-9 }).value;

export const inLengths = (between) => (lower, upper) => between(lower ** 3, upper ** 3);

export const exponential = (number, total) => fromUndersize((v) => -number * Math.expm1((-v * number) / total));

/** The sum of a series whose first term is exp(logFirst), given the logarithm of the ratio of term k + 1 to term k. */
function series(logFirst, logRatio) {
  let sum = 0;
  for (let k = 0, logTerm = logFirst; logRatio(k) > 0 || Math.exp(logTerm) > 1e-17 * sum; logTerm += logRatio(k++)) {
    sum += Math.exp(logTerm);
  }
  return sum;
}

/** From exp(-v) under the kernel u + v. */
export function sumKernel(tau) {
  const T = -Math.expm1(-tau);
  return fromDensity((v) => series(-tau - (1 + T) * v, (k) => Math.log((T * v * v) / ((k + 1) * (k + 2)))));
}

/** From exp(-v) under the kernel u v. */
export function productKernel(tau) {
  return fromDensity((v) =>
    series(-(1 + tau) * v, (k) => Math.log((tau * v ** 3) / ((k + 2) * (2 * k + 2) * (2 * k + 3)))),
  );
}

/**
 * From `number` exp(-v) under unit growth and a unit kernel. With a(t) = 1 + number t / 2, the number below t + x is
 * number P(x) / a^2, where P' + P = 1 + the integral over 0..t of P(x - s) d(-1/a(s)). The trapezoidal rule solves that.
 */
export function growthWithAggregation(number, t, lags) {
  const h = t / lags;
  const inverse = (s) => 1 / (1 + (number * s) / 2);
  const weights = new Float64Array(lags + 1);
  for (let j = 0; j < lags; j++) {
    const share = (inverse(j * h) - inverse((j + 1) * h)) / 2;
    weights[j] += share;
    weights[j + 1] += share;
  }
  const P = new Float64Array(Math.ceil(60 / h));
  for (let i = 1, drive = 1; i < P.length; i++) {
    let sum = 1;
    for (let j = 1; j <= Math.min(lags, i); j++) sum += weights[j] * P[i - j];
    P[i] = ((2 / h) * P[i - 1] + drive + sum) / (2 / h + 1 - weights[0]);
    drive = sum - (1 - weights[0]) * P[i];
  }
  return fromUndersize((v) => {
    const place = Math.min(Math.max(v - t, 0) / h, P.length - 2);
    const i = Math.floor(place);
    return number * inverse(t) ** 2 * (P[i] + (place - i) * (P[i + 1] - P[i]));
  });
}

/** Particles of the sizes 1, 2, 3, ... */
export const onLattice = (numberOf) => (lower, upper) => {
  let sum = 0;
  for (let k = Math.max(Math.ceil(lower), 1); k < upper; k++) sum += numberOf(k);
  return sum;
};

/** The L1 error of the counts. Particles outside the classes count as error. */
export function countError({ lower, upper, count }, between, total) {
  let error = 0;
  let inside = 0;
  for (let i = 0; i < count.length; i++) {
    const exact = between(lower[i], upper[i]);
    error += Math.abs(count[i] - exact);
    inside += exact;
  }
  return (error + Math.abs(total - inside)) / total;
}
