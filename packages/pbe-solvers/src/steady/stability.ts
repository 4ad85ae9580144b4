import { eigenvalues, factorComplexLu, solveComplexLu } from "@ostwald/numerics/internal";
import type { Balance } from "./balance";
import type { Linearization } from "./linearization";

/** Small disturbances go as exp(`real` t) and swing at the angular frequency `imaginary`, which is not negative. */
export interface Eigenvalue {
  real: number;
  imaginary: number;
}

/** The relative error that a Jacobian by differences may leave in an eigenvalue, however fine the cells. */
export const DIFFERENCING_ERROR = 5e-6;

export interface Leading {
  readonly eigenvalue: Eigenvalue;
  readonly spread: number;
}

/** The terms of the polynomial that carries a delay. It is good to 1e-6 while |eigenvalue| × lag is below 10. */
const DELAY_TERMS = 12;
/** Round-off splits a repeated eigenvalue into a ring of up to this relative width, whose centre stays accurate. */
const CLUSTER = 4e-3;
const INVERSE_ITERATIONS = 5;

/**
 * The Jacobian, with the first-order lag of each delay replaced by a pipe that holds a polynomial in Legendre moments.
 * That is the Padé approximant of exp(-s lag) of the degrees 11 and 12.
 */
export function withDelays(balance: Balance, { matrix, scales }: Linearization): { n: number; a: Float64Array } {
  const { firstDelay, model } = balance;
  const given = scales.length;
  const n = firstDelay + DELAY_TERMS * model.delays.length;
  const a = new Float64Array(n * n);
  const addColumn = (row: number, column: number, entry: number): void => {
    if (column < firstDelay) a[row * n + column] += entry;
    else {
      const pipe = firstDelay + DELAY_TERMS * (column - firstDelay);
      for (let k = 0; k < DELAY_TERMS; k++) a[row * n + pipe + k] += (2 * k + 1) * entry;
    }
  };
  for (let i = 0; i < firstDelay; i++) for (let j = 0; j < given; j++) addColumn(i, j, matrix[i * given + j]);
  for (const [d, { lag }] of model.delays.entries()) {
    const [own, pipe] = [firstDelay + d, firstDelay + DELAY_TERMS * d];
    for (let k = 0; k < DELAY_TERMS; k++) {
      for (let j = 0; j < given; j++) {
        const inflow = matrix[own * given + j] + (j === own ? 1 / lag : 0);
        addColumn(pipe + k, j, k % 2 ? -inflow : inflow);
      }
      addColumn(pipe + k, own, -1 / lag);
      for (let j = k - 1; j >= 0; j -= 2) a[(pipe + k) * n + pipe + j] += (2 * (2 * j + 1)) / lag;
    }
  }
  return { n, a };
}

export function distance(a: Eigenvalue, b: Eigenvalue): number {
  return Math.hypot(a.real - b.real, a.imaginary - b.imaginary);
}

/** The eigenvalue with the largest real part, and the radius of the cluster whose centre it is. */
export function leadingEigenvalue(balance: Balance, linear: Linearization): Leading {
  const { n, a } = withDelays(balance, linear);
  const { real, imaginary } = eigenvalues(n, a);
  const all = Array.from(real, (part, i) => ({ real: part, imaginary: imaginary[i] }));
  for (const place of balance.borrowed) {
    const gaps = all.map((value) => distance(value, { real: place, imaginary: 0 }));
    all.splice(gaps.indexOf(Math.min(...gaps)), 1);
  }
  const first = all.reduce((best, value) => (value.real > best.real ? value : best));
  const cluster = all.filter((value) => distance(value, first) <= CLUSTER * Math.hypot(first.real, first.imaginary));
  const mean = (part: keyof Eigenvalue): number =>
    cluster.reduce((sum, value) => sum + value[part], 0) / cluster.length;
  const isReal = cluster.some((value) => value.imaginary * first.imaginary <= 0);
  const eigenvalue = { real: mean("real"), imaginary: isReal ? 0 : Math.abs(mean("imaginary")) };
  return { eigenvalue, spread: distance(eigenvalue, { real: first.real, imaginary: Math.abs(first.imaginary) }) };
}

/** The eigenvalue nearest to `guess`, by inverse iteration, which costs far less than finding them all. */
export function eigenvalueNear(balance: Balance, linear: Linearization, guess: Eigenvalue): Eigenvalue {
  const { n, a } = withDelays(balance, linear);
  const shifts = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    a[i * n + i] -= guess.real;
    shifts[i * n + i] = -guess.imaginary;
  }
  const pivots = new Int32Array(n);
  if (!factorComplexLu(n, a, shifts, pivots)) return guess;
  const re = new Float64Array(n).map((_, i) => 1 + Math.sin(i * i));
  const im = new Float64Array(n);
  let found = guess;
  for (let iteration = 0; iteration < INVERSE_ITERATIONS; iteration++) {
    const [oldRe, oldIm] = [re.slice(), im.slice()];
    solveComplexLu(n, a, shifts, pivots, re, im);
    let [squares, real, imaginary] = [0, 0, 0];
    for (let i = 0; i < n; i++) {
      squares += re[i] * re[i] + im[i] * im[i];
      real += re[i] * oldRe[i] + im[i] * oldIm[i];
      imaginary += re[i] * oldIm[i] - im[i] * oldRe[i];
    }
    if (!(squares < Infinity)) break;
    found = { real: guess.real + real / squares, imaginary: Math.abs(guess.imaginary + imaginary / squares) };
    const norm = Math.sqrt(squares);
    for (let i = 0; i < n; i++) [re[i], im[i]] = [re[i] / norm, im[i] / norm];
  }
  return found;
}
