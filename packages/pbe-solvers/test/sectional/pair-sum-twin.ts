// The plain TypeScript twin of assembly/pair-sums.ts: the same table, the same runs and the same arithmetic.

import { lastAtMost } from "../../src/population/search";
import { DirectSum } from "../../src/sectional/aggregation/direct-sum";
import { evenInMass, shareMergers } from "../../src/sectional/aggregation/pair-sum";
import { Grid, geometricEdges, uniformEdges } from "../../src/sectional/grid";

type Kernel = (x: number, y: number) => number;

export class TwinSum {
  readonly births: Float64Array;
  readonly lossRates: Float64Array;
  lostMass = 0;
  private readonly mergers: Float64Array;
  private readonly rows: Float64Array[] = [];
  private readonly runs: Int32Array[] = [];

  constructor(
    private readonly grid: Grid,
    kernel: Kernel,
  ) {
    const { cells, pivots, pivotSizes } = grid;
    this.births = new Float64Array(cells + 1);
    this.lossRates = new Float64Array(cells);
    this.mergers = new Float64Array(2 * cells);
    for (let j = 0; j < cells; j++) {
      this.rows.push(pivotSizes.slice(0, j + 1).map((x, i) => kernel(pivotSizes[j], x) / (i === j ? 2 : 1)));
      if (evenInMass(grid)) continue;
      const runs: number[] = [];
      for (let i = 0; i <= j; i++) {
        const target = lastAtMost(pivots, pivots[j] + pivots[i], cells);
        if (runs.at(-1) === target) runs[runs.length - 2] = i + 1;
        else runs.push(i + 1, target);
      }
      this.runs.push(Int32Array.from(runs));
    }
  }

  evaluate(counts: Float64Array): void {
    const { grid, births, mergers } = this;
    births.fill(0);
    mergers.fill(0);
    this.lossRates.fill(0);
    if (evenInMass(grid)) {
      for (let j = 0; j < grid.cells; j++) this.sumEvenRow(j, counts);
      this.lostMass = shareMergers(grid, mergers, mergers.length, births);
    } else {
      let lostMass = 0;
      for (let j = 0; j < grid.cells; j++) lostMass += this.sumRunsRow(j, counts);
      this.lostMass = lostMass + births[grid.cells] * grid.pivots[grid.cells];
    }
  }

  private sumEvenRow(j: number, counts: Float64Array): void {
    const { lossRates, mergers } = this;
    const row = this.rows[j];
    const count = counts[j];
    let ownLoss = 0;
    for (let i = 0; i <= j; i++) {
      const kernel = row[i];
      const meetings = kernel * counts[i];
      ownLoss += meetings;
      lossRates[i] += kernel * count;
      mergers[i + j] += meetings * count;
    }
    lossRates[j] += ownLoss;
  }

  private sumRunsRow(j: number, counts: Float64Array): number {
    const { lossRates, births } = this;
    const { pivots, cells } = this.grid;
    const row = this.rows[j];
    const runs = this.runs[j];
    const count = counts[j];
    let ownLoss = 0;
    let lostMass = 0;
    for (let run = 0, i = 0; run < runs.length; run += 2) {
      const end = runs[run];
      const target = runs[run + 1];
      let number = 0;
      let mass = 0;
      for (; i < end; i++) {
        const kernel = row[i];
        const meetings = kernel * counts[i];
        number += meetings;
        mass += meetings * pivots[i];
        lossRates[i] += kernel * count;
      }
      if (target === cells) {
        ownLoss += number;
        lostMass += number * pivots[j] + mass;
        continue;
      }
      const raised = (mass - number * (pivots[target] - pivots[j])) / (pivots[target + 1] - pivots[target]);
      births[target + 1] += raised * count;
      ownLoss += target === j ? raised : number;
      if (target !== j) births[target] += (number - raised) * count;
    }
    lossRates[j] += ownLoss;
    return lostMass * count;
  }
}

/** The WebAssembly sum and its twin, on one grid of volumes up to 20. */
export function directSumAndTwin(
  spacing: "uniform" | "geometric",
  cells: number,
  kernel: Kernel,
): { sum: DirectSum; twin: TwinSum; counts: Float64Array } {
  const grid = new Grid(spacing === "uniform" ? uniformEdges(0, 20, cells) : geometricEdges(1e-8, 20, cells, true), 1);
  const counts = grid.widths.map((width, i) => width * Math.exp(-grid.centres[i] / 3));
  return { sum: new DirectSum(grid), twin: new TwinSum(grid, kernel), counts };
}
