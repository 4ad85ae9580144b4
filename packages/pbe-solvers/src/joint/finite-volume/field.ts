import { freeNames } from "@ostwald/numerics/internal";
import { isSeparable } from "../../problem/separable";
import type { Instant } from "../../run/instant";
import type { PointFunction, PointLaw } from "../problem/model";
import { type Box, isEmpty, NO_CELLS, union, widened } from "./axis";

/** The two-point Gauss rule on a step from 0 to 1. */
const GAUSS_TIMES = [0.5 - 0.5 / Math.sqrt(3), 0.5 + 0.5 / Math.sqrt(3)];
/** A table that is kept reaches this many cells further than it must, so that it is seldom made again. */
const SPARE_CELLS = 16;

/** The conditions during a step. */
export interface Clock {
  readonly now: Instant;
  /** Sets `now` to a time within the step. */
  show(t: number): void;
}

/** For each coordinate, whether a law may depend on it. */
export function dependence({ expression, dependsOnSize }: PointLaw, coordinates: readonly string[]): boolean[] {
  const names = expression && freeNames(expression, ["integral"]);
  return coordinates.map((name) => names?.has(name) ?? dependsOnSize);
}

/**
 * A law at the crossings of two sets of places, as `factor` times `values[i * steps[0] + j * steps[1]]`. It is not
 * evaluated along a coordinate that it ignores, nor again if it is constant in time or changes only by a factor.
 */
export class Field {
  readonly values: Float64Array;
  readonly steps: readonly number[];
  factor = 1;

  private readonly point = new Float64Array(2);
  private readonly lengths: number[];
  private readonly separable: boolean;
  private varies = false;
  private known: Box = NO_CELLS;
  /** Where the table is largest in size, and its value there. */
  private readonly peak = new Float64Array(2);
  private peakValue = 0;

  constructor(
    private readonly law: PointLaw,
    coordinates: readonly string[],
    private readonly places: readonly Float64Array[],
  ) {
    const uses = dependence(law, coordinates);
    const [width, height] = places.map(({ length }, d) => (uses[d] ? length : 1));
    this.lengths = places.map(({ length }) => length);
    this.values = new Float64Array(width * height);
    this.steps = [Number(uses[0]), Number(uses[1]) * width];
    this.separable = law.expression !== undefined && isSeparable(law.expression, coordinates);
  }

  /** Takes the law's mean from the time `from` to `to`, at the places of `cells` and those next to them. */
  average(clock: Clock, from: number, to: number, cells: Box): void {
    if (isEmpty(cells)) return;
    const box = widened(cells, 1, this.lengths);
    const { first, end } = this.known;
    const covered = box.first.every((i, d) => i >= first[d] && box.end[d] <= end[d]);
    if (covered && !this.varies) return;
    const { now } = clock;
    let usable = covered && this.separable && this.peakValue !== 0;
    let mean = 0;
    for (const [k, share] of GAUSS_TIMES.entries()) {
      clock.show(from + share * (to - from));
      const reads = now.reads;
      const law = this.law.at(now);
      if (this.varies && !this.separable) {
        this.tabulate(law, box, k, 0.5);
        mean = 1;
        continue;
      }
      let factor = usable ? law(this.peak, this.peak) / this.peakValue : Infinity;
      if (!(Math.abs(factor) < 1e30)) {
        // Beside such a factor, that of the earlier time is nothing.
        this.known = union(this.known, widened(box, SPARE_CELLS, this.lengths));
        this.tabulate(law, this.known, 0, 1);
        [usable, factor, mean] = [this.peakValue !== 0, 1, 0];
      }
      mean += factor / 2;
      if (this.varies) continue;
      this.varies = now.reads !== reads;
      if (this.varies) this.average(clock, from, to, cells);
      return;
    }
    this.factor = mean;
  }

  /** Sets each value to `kept` times itself plus `weight` times the law. */
  private tabulate(law: PointFunction, { first, end }: Box, kept: number, weight: number): void {
    const { values, point, places, peak } = this;
    const [columnStep, rowStep] = this.steps;
    const endColumn = columnStep ? end[0] : first[0] + 1;
    let largest = 0;
    for (let j = first[1]; j < (rowStep ? end[1] : first[1] + 1); j++) {
      point[1] = places[1][j];
      for (let i = first[0]; i < endColumn; i++) {
        point[0] = places[0][i];
        const value = law(point, point);
        const at = i * columnStep + j * rowStep;
        values[at] = kept * values[at] + weight * value;
        if (!(Math.abs(value) > Math.abs(largest))) continue;
        largest = value;
        peak[0] = point[0];
        peak[1] = point[1];
      }
    }
    this.peakValue = largest;
  }
}
