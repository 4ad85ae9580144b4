import { ComputationError } from "../errors";
import { balance } from "./balance";
import { tryLu } from "./factorizations";
import { Matrix, type MatrixLike, requireSquare } from "./matrix";
import { largestSize } from "./vectors";

const DEGREE = 13;
/** Up to this size of the matrix, the Padé approximant is exact to rounding. */
const REACH = 4.25;

function rowSumNorm({ rows, columns, data }: Matrix): number {
  let largest = 0;
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let j = 0; j < columns; j++) sum += Math.abs(data[i * columns + j]);
    largest = Math.max(largest, sum);
  }
  return largest;
}

/** The matrix exponential, by balancing, then scaling and squaring a Padé approximant. */
export function expm(matrix: MatrixLike): Matrix {
  const { rows: n, data } = requireSquare(matrix, ["matrix"]);
  const balanced = new Matrix(n, n, data.slice());
  const scales = balance(n, balanced.data);
  const halvings = (size: number): number => Math.min(1023, Math.max(0, Math.ceil(Math.log2(size / REACH))));
  const powersAt = (squarings: number): Matrix[] => {
    const first = balanced.scaled(2 ** -squarings);
    const second = first.times(first);
    const fourth = second.times(second);
    return [first, second, fourth, fourth.times(second)];
  };
  // The norms of powers can be far below the powers of the norm. Needless squarings would cost digits.
  const most = halvings(rowSumNorm(balanced));
  const trial = powersAt(most);
  const size = Math.max(rowSumNorm(trial[2]) ** (1 / 4), rowSumNorm(trial[3]) ** (1 / 6), 1e-30);
  const squarings = Math.min(most, halvings(2 ** most * size));
  const [first, second, fourth, sixth] = squarings === most ? trial : powersAt(squarings);

  const c = [1];
  for (let k = 1; k <= DEGREE; k++) c.push((c[k - 1] * (DEGREE + 1 - k)) / (k * (2 * DEGREE + 1 - k)));
  const identity = Matrix.identity(n);
  const three = (k: number): Matrix =>
    second
      .scaled(c[k])
      .plus(fourth, c[k + 2])
      .plus(sixth, c[k + 4]);
  const series = (k: number): Matrix =>
    sixth
      .times(three(k + 8))
      .plus(three(k + 2))
      .plus(identity, c[k]);
  const [even, odd] = [series(0), first.times(series(1))];
  // While it is small, exp - I is squared in place of exp, so that the slow modes of a stiff matrix keep their digits.
  let power = tryLu(even.minus(odd))?.solveUnchecked(odd.scaled(2));
  if (power) {
    let done = 0;
    const hasSlowMode = ({ data }: Matrix): boolean => scales.some((_, i) => Math.abs(data[i * n + i]) < 0.5);
    for (; done < squarings && hasSlowMode(power); done++) power = power.times(power).plus(power, 2);
    for (power = power.plus(identity); done < squarings; done++) power = power.times(power);
    const entries = power.data;
    const result = Matrix.of(n, n, (i, j) => entries[i * n + j] * (scales[i] / scales[j]));
    if (largestSize(result.data) < Infinity) return result;
  }
  throw new ComputationError("not-finite", "the exponential overflows. Try a shorter time step.", ["matrix"]);
}
