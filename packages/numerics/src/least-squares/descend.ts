import { dot } from "../algebra/vectors";
import { checkpoint, type RunControl } from "../run-control";
import type { Objective, Point } from "./objective";
import type { FitStatus } from "./problem";
import { Differences, type Slopes } from "./slopes";
import { boundedStep, type Step } from "./step";

/** The radii, in units of the axes, of the first step and of the longest. */
const FIRST_RADIUS = 0.5;
const LONGEST_RADIUS = 8;
/** A gain in the sum of squares, over the variance, is the square of a distance in standard errors. */
const ROUGH_GAIN = 1e-3;
const NEGLIGIBLE_GAIN = 0.05;

export interface Descent {
  readonly point: Point;
  readonly slopes: Slopes;
  readonly status: FitStatus;
}

/** The point of a step. In a curved valley it misses the floor, and one more evaluation brings it back there. */
function tryStep(objective: Objective, from: Point, slopes: Slopes, step: Step, gain: number): Point | undefined {
  const trial = objective.at(step.x);
  if (!trial || from.sumOfSquares - trial.sumOfSquares > 0.75 * gain) return trial;
  const miss = trial.residuals.map((residual, i) => residual - step.expected[i]);
  const correction = boundedStep(objective.axes, step.x, miss, slopes, step.length / 3);
  const hoped = correction.expected.map((left, i) => left + step.expected[i]);
  if (dot(hoped, hoped) > Math.min(from.sumOfSquares, trial.sumOfSquares - 0.1 * gain)) return trial;
  const corrected = objective.at(correction.x);
  return corrected && corrected.sumOfSquares < trial.sumOfSquares ? corrected : trial;
}

/**
 * Levenberg-Marquardt in a trust region. A rough descent takes forward differences and stops within a few hundredths of
 * a standard error; a `fine` one takes central differences and goes as far as the model's precision lets it.
 */
export function descend(
  objective: Objective,
  start: Point,
  fine: boolean,
  maxIterations: number,
  control: RunControl,
): Descent {
  const { axes, precision } = objective;
  const differences = new Differences(objective);
  const count = start.residuals.length;
  let point = start;
  let radius = FIRST_RADIUS;
  for (let iteration = 0; ; iteration++) {
    checkpoint(control, iteration / (iteration + 10));
    const slopes = differences.at(point, fine);
    const { x, residuals, sumOfSquares } = point;
    const gainOf = ({ expected }: Step): number => sumOfSquares - dot(expected, expected);
    const variance = sumOfSquares / Math.max(count - axes.length, 1);
    const noise = precision * objective.magnitudeAt(point);
    // What the noise alone can do to the sum of squares.
    const blur = noise * (noise + 2 * Math.sqrt(sumOfSquares / count)) + 4 * Number.EPSILON * sumOfSquares;
    const enough = Math.max(blur, fine ? 0 : ROUGH_GAIN * variance);
    // Within a radius, since along a direction that the data hardly see the linear model promises what is not there.
    const within = (reach: number): number => gainOf(boundedStep(axes, x, residuals, slopes, reach));
    const promised = Math.max(within(1), within(0.01));
    const isBlind = slopes.noise.includes(Infinity);
    if (promised <= enough) return { point, slopes, status: isBlind ? "stalled" : "converged" };
    if (iteration >= maxIterations) return { point, slopes, status: "iteration-limit" };

    for (let tries = 0; point.x === x; tries++) {
      const step = boundedStep(axes, x, residuals, slopes, radius);
      const gain = gainOf(step);
      if (radius < 1e-12 || (tries > 1 && gain >= 0 && gain < enough / 10)) {
        // Large residuals curve the sum of squares in ways that the slopes do not show, so trust them only nearby.
        const left = Math.max(within(0.1), within(0.01));
        const isNear = !isBlind && left <= Math.max(NEGLIGIBLE_GAIN * variance, 10 * blur);
        return { point, slopes, status: isNear ? "converged" : "stalled" };
      }
      const trial = gain > 0 ? tryStep(objective, point, slopes, step, gain) : undefined;
      const achieved = trial ? (sumOfSquares - trial.sumOfSquares) / gain : -1;
      if (achieved < 0.25) radius = Math.min(radius, step.length || radius) / (achieved > 0 ? 2 : 4);
      else if (achieved > 0.6) radius = Math.min(Math.max(radius, 2.5 * step.length), LONGEST_RADIUS);
      if (trial && achieved > 1e-4) point = trial;
    }
  }
}
