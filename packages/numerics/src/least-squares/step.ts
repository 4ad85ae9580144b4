import { jacobiSvd } from "../algebra/jacobi-svd";
import { dot, norm } from "../algebra/vectors";
import type { Axis } from "./axis";
import type { Slopes } from "./slopes";

export interface Step {
  readonly x: number[];
  /** In units of the axes. */
  readonly length: number;
  /** The residuals at `x`, were the model linear. */
  readonly expected: Float64Array;
}

/** The s no longer than `radius` that makes residuals + columns s least: Levenberg and Marquardt's step. */
function dampedStep(columns: readonly Float64Array[], residuals: Float64Array, radius: number): number[] {
  const { values, scaledLeft, right } = jacobiSvd(columns);
  const least = 1e-13 * Math.max(...values);
  const pulls = scaledLeft.map((column, k) => (values[k] > least ? -dot(column, residuals) : 0));
  const along = (damping: number): number[] => pulls.map((pull, k) => pull && pull / (values[k] ** 2 + damping));
  let damping = 0;
  // Newton's method on 1 / length, which is concave in the damping and so is approached from below.
  for (let i = 0; i < 100; i++) {
    const parts = along(damping);
    const length = Math.hypot(...parts);
    if (!(length > 1.01 * radius)) break;
    const slope = parts.reduce((sum, part, k) => sum + (part && (part / length) ** 2 / (values[k] ** 2 + damping)), 0);
    damping += (length / radius - 1) / slope;
  }
  const parts = along(damping);
  return columns.map((_, j) => right.reduce((sum, direction, k) => sum + direction[j] * parts[k], 0));
}

/** The damped step within the bounds. The first parameter to meet a bound stays on it, and the others are solved again. */
export function boundedStep(
  axes: readonly Axis[],
  from: readonly number[],
  residuals: Float64Array,
  { units, columns }: Slopes,
  radius: number,
): Step {
  const x = [...from];
  const expected = residuals.slice();
  const move = (j: number, to: number): void => {
    x[j] = to;
    const by = (to - from[j]) / units[j];
    for (let i = 0; i < expected.length; i++) expected[i] += by * columns[j][i];
  };
  const downhillBound = (j: number): number => (dot(columns[j], residuals) > 0 ? axes[j].lower : axes[j].upper);
  let free = [...axes.keys()].filter((j) => from[j] !== downhillBound(j));
  while (free.length > 0) {
    const step = dampedStep(
      free.map((j) => columns[j]),
      expected,
      radius,
    );
    const targets = free.map((j, k) => from[j] + step[k] * units[j]);
    const shares = free.map((j, k) => {
      const reached = axes[j].within(targets[k]);
      return reached === targets[k] ? Infinity : (reached - from[j]) / (targets[k] - from[j]);
    });
    const first = shares.indexOf(Math.min(...shares));
    if (first < 0) break;
    if (shares[first] === Infinity) {
      for (const [k, j] of free.entries()) move(j, targets[k]);
      break;
    }
    move(free[first], axes[free[first]].within(targets[first]));
    free = free.filter((_, k) => k !== first);
  }
  return { x, expected, length: norm(x.map((to, j) => (to - from[j]) / units[j])) };
}
