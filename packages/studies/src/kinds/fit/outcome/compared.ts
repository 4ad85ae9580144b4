import type { KineticsFit } from "@ostwald/crystallizer";
import { siUnit } from "../../../quantity/dimension";
import type { PlannedRun } from "../model/plan";

type Comparison = KineticsFit["experiments"][number]["observations"][number];

/** The name under which whole distributions are reported. */
const DISTRIBUTION = "distribution";

/** One observation of one run, beside the model. */
export interface Compared extends Comparison {
  readonly run: string;
  readonly name: string;
  readonly unit?: string;
  readonly t: readonly number[];
  /** Measured less model. */
  readonly residual: readonly number[];
  /** Of a distribution's classes. */
  readonly edges?: readonly number[];
  readonly basis?: string;
}

export function compare({ experiments }: KineticsFit, runs: readonly PlannedRun[]): Compared[] {
  return runs.flatMap(({ name: run, series, distributions }, e) =>
    [...series, ...distributions].map((observed, i): Compared => {
      const comparison = experiments[e].observations[i];
      const { measured, model } = comparison;
      const common = { ...comparison, run, residual: measured.map((value, row) => value - model[row]) };
      if ("name" in observed)
        return {
          ...common,
          name: observed.name,
          t: observed.t,
          unit: observed.dimension && siUnit(observed.dimension),
        };
      const { edges, basis } = observed.classes;
      return {
        ...common,
        name: DISTRIBUTION,
        unit: "1",
        t: measured.map(() => observed.t),
        edges: Array.from(edges),
        basis,
      };
    }),
  );
}

export function byName(all: readonly Compared[]): Map<string, Compared[]> {
  return new Map(all.map(({ name }) => [name, all.filter((one) => one.name === name)]));
}

export function rootMeanSquare(values: readonly number[]): number {
  return Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
}
