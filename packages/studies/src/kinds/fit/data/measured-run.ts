import type { FieldPath } from "@ostwald/numerics";
import type { MeasuredClasses } from "@ostwald/pbe-solvers";
import type { Dimension } from "../../../quantity/dimension";
import type { Value } from "../../../schema/value";

/** Each `path` is the key of the fit that the thing came from. Times count from the model's start. */
export interface ObservedSeries {
  readonly name: string;
  readonly path: FieldPath;
  readonly expression: Value;
  readonly dimension?: Dimension;
  readonly t: number[];
  readonly measured: number[];
  /** Absent until the default, which depends on all the runs, is known. */
  sd?: number[];
}

export interface ObservedDistribution {
  readonly path: FieldPath;
  readonly t: number;
  readonly classes: MeasuredClasses;
  readonly sd: number;
}

/** A key of the model that the data set. */
export interface Condition {
  readonly value: unknown;
  readonly path: FieldPath;
}

export interface MeasuredRun {
  readonly name: string;
  readonly conditions: Map<string, Condition>;
  readonly series: ObservedSeries[];
  readonly distributions: ObservedDistribution[];
  readonly timeIsSI: boolean;
}

export function lastTime({ series, distributions }: Pick<MeasuredRun, "series" | "distributions">): number {
  return Math.max(0, ...series.map(({ t }) => t[t.length - 1]), ...distributions.map(({ t }) => t));
}
