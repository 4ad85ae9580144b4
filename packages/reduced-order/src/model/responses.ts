import { ComputationError, Matrix, schur } from "@ostwald/numerics";
import {
  factorComplexLu,
  requireInteger,
  requireKnownKeys,
  requirePositive,
  requireVector,
  show,
  solveComplexLu,
} from "@ostwald/numerics/internal";
import { evenlyScaled, inner, sizeOf } from "./arithmetic";
import { discretize } from "./discretize";
import { checkModel, type LinearModel, type StateSpace } from "./linear-model";

/** The transfer matrix at one frequency: outputs by inputs. */
export interface FrequencyPoint {
  readonly real: Matrix;
  readonly imaginary: Matrix;
}

/** C (sI - A)⁻¹ B + D at s = iω, or at exp(iω timeStep), for each angular frequency ω. */
export function frequencyResponse(model: LinearModel, frequencies: ArrayLike<number>): FrequencyPoint[] {
  const { A, B, C, D, timeStep } = evenlyScaled(checkModel(model)).model;
  const n = A.rows;
  // In the Schur form, the elimination has next to nothing to do, and a frequency costs n² in place of n³.
  const { Z, T } = schur(A);
  const [inputs, outputs, negated] = [inner(Z, B), C.times(Z), T.scaled(-1).data];
  const [re, im, pivots] = [new Float64Array(n * n), new Float64Array(n * n), new Int32Array(n)];
  return Array.from(requireVector(frequencies, ["frequencies"], frequencies?.length), (frequency, k) => {
    const [x, y] = timeStep ? [Math.cos(frequency * timeStep), Math.sin(frequency * timeStep)] : [0, frequency];
    re.set(negated);
    im.fill(0);
    for (let at = 0; at < n * n; at += n + 1) {
      re[at] += x;
      im[at] = y;
    }
    if (!factorComplexLu(n, re, im, pivots)) {
      throw new ComputationError("singular-matrix", `the model has a pole at the frequency ${show(frequency)}`, [
        "frequencies",
        k,
      ]);
    }
    const [real, imaginary] = [new Matrix(n, B.columns), new Matrix(n, B.columns)];
    for (let j = 0; j < B.columns; j++) {
      const [stateRe, stateIm] = [inputs.column(j), new Float64Array(n)];
      solveComplexLu(n, re, im, pivots, stateRe, stateIm);
      real.setBlock(0, j, new Matrix(n, 1, stateRe));
      imaginary.setBlock(0, j, new Matrix(n, 1, stateIm));
    }
    return { real: outputs.times(real).plus(D), imaginary: outputs.times(imaginary) };
  });
}

export interface StepResponseOptions {
  readonly end: number;
  /** The number of even times from 0 to `end`. Default 101. A discrete model takes a whole number of steps between them. */
  readonly points?: number;
}

export interface StepResponse {
  readonly times: Float64Array;
  /** For each time, the outputs (rows) after a unit step in each input (columns), from x = 0. */
  readonly outputs: Matrix[];
}

/** The discrete model that takes `count` steps at once. */
function repeated(model: StateSpace, count: number): StateSpace {
  if (count === 1) return model;
  const first = count % 2 === 0 ? repeated(model, count / 2) : repeated(model, count - 1);
  const second = count % 2 === 0 ? first : model;
  return { ...model, A: second.A.times(first.A), B: second.A.times(first.B).plus(second.B) };
}

/** The exact response to unit steps. That of a discrete model ends at the first of its times that reaches `end`. */
export function stepResponse(model: LinearModel, options: StepResponseOptions): StepResponse {
  const checked = checkModel(model);
  requireKnownKeys(options, [], ["end", "points"]);
  const end = requirePositive(options.end, ["end"]);
  const intervals = requireInteger(options.points ?? 101, ["points"], 2, 1e6) - 1;
  const { timeStep } = checked;
  const roundUp = (value: number): number => Math.ceil(value * (1 - 1e-12));
  const stride = timeStep ? Math.min(roundUp(end / intervals / timeStep), 2 ** 53) : 1;
  const interval = timeStep ? stride * timeStep : end / intervals;
  const { A, B, C, D } = timeStep ? repeated(checked, stride) : discretize(checked, interval);
  const times = new Float64Array(Math.min(intervals, roundUp(end / interval)) + 1).map((_, k) => k * interval);
  let states = new Matrix(A.rows, B.columns);
  const outputs = Array.from(times, (time) => {
    const output = C.times(states).plus(D);
    if (!(sizeOf(output) < Infinity)) {
      throw new ComputationError("not-finite", `the response overflows at ${show(time)}. Try an earlier end.`, ["end"]);
    }
    states = A.times(states).plus(B);
    return output;
  });
  return { times, outputs };
}
