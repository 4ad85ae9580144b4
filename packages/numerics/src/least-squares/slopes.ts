import { norm } from "../algebra/vectors";
import type { Objective, Point } from "./objective";

/** In units of an axis. */
const LONGEST_STEP = 0.2;
const USUAL_STEP = 0.003;
const ABOVE_NOISE = 30;
const MOST_TRIES = 4;

/** The Jacobian of the residuals by columns, per unit of each axis. */
export interface Slopes {
  readonly units: readonly number[];
  readonly columns: readonly Float64Array[];
  /** The length of the error that the model's noise puts in each column. Infinite where no difference could be taken. */
  readonly noise: readonly number[];
}

/**
 * Finite differences for a noisy model. A step is sized by its effect: it should change the predictions by the square
 * root of their precision, or by the cube root for a central difference, which balances noise against curvature
 * whatever the units and however steeply the parameter acts.
 */
export class Differences {
  /** The relative change of the predictions per unit of each axis, as last seen. */
  private readonly leverage: number[];

  constructor(private readonly objective: Objective) {
    this.leverage = objective.axes.map(() => 1);
  }

  at(point: Point, central: boolean): Slopes {
    const { axes, precision } = this.objective;
    const magnitude = this.objective.magnitudeAt(point) || Math.sqrt(point.sumOfSquares);
    const change = central ? Math.cbrt(precision) : Math.sqrt(precision);
    const units = axes.map((axis, j) => axis.unitAt(point.x[j]));
    // A weak effect says nothing of curvature, so the step is long only if the noise would otherwise drown it.
    const usual = Math.min(Math.max(2 * change, USUAL_STEP), 1e3 * change);
    const stepFor = (j: number): number =>
      Math.max(
        Math.min(change / this.leverage[j], usual),
        Math.min((ABOVE_NOISE * precision) / this.leverage[j], 1e3 * change, LONGEST_STEP),
        1e-3 * change,
      );
    const found = axes.map((_, j) => {
      let best: { column: Float64Array; noise: number } = {
        column: new Float64Array(point.residuals.length),
        noise: Infinity,
      };
      let step = stepFor(j);
      for (let tries = 0; tries < MOST_TRIES; tries++) {
        const taken = this.difference(point, j, step, units[j], central);
        if (!taken) {
          if (best.noise < Infinity) break;
          step /= 10;
          continue;
        }
        best = { column: taken.column, noise: (precision * magnitude) / taken.span };
        this.leverage[j] = norm(taken.column) / magnitude || 0;
        const better = stepFor(j);
        if (Math.abs(Math.log(better / step)) < Math.log(central ? 3 : 10)) break;
        step = better;
      }
      return best;
    });
    return { units, columns: found.map(({ column }) => column), noise: found.map(({ noise }) => noise) };
  }

  /** At a bound, or where the model fails on one side, it takes its points from the other. */
  private difference(
    point: Point,
    j: number,
    step: number,
    unit: number,
    central: boolean,
  ): { column: Float64Array; span: number } | undefined {
    const secant = (by: number): { column: Float64Array; span: number } | undefined => {
      const moved = point.x[j] + by * unit;
      if (this.objective.axes[j].within(moved) !== moved || moved === point.x[j]) return undefined;
      const span = (moved - point.x[j]) / unit;
      const column = this.objective
        .at(point.x.with(j, moved))
        // From the predictions, since a residual far larger than they are would round their change away.
        ?.predicted.map((value, i) => (value - point.predicted[i]) / this.objective.sd[i] / span);
      return column && { column, span: Math.abs(span) };
    };
    const ahead = secant(step);
    const near = ahead ?? secant(-step);
    if (!near || !central) return near;
    const behind = ahead && secant(-step);
    if (behind) return { column: near.column.map((slope, i) => (slope + behind.column[i]) / 2), span: 2 * step };
    const far = secant(ahead ? 2 * step : -2 * step);
    return far ? { column: near.column.map((slope, i) => 2 * slope - far.column[i]), span: step / 2 } : near;
  }
}
