import type { Cells } from "../population/parcel";
import type { Points } from "../population/population";
import type { Particles } from "../run/instant";
import type { SizeClasses } from "../solution";
import type { Grid } from "./grid";
import { multiply, threeDots } from "./vectors";

/** Higher moments come from the points, so that no law can fill the memory with tables. */
const HIGHEST_TABLED_ORDER = 9;

/** Counts on a grid, as laws see them. `counts` is called only if a law asks. */
export class CellParticles implements Particles {
  private numbers: Float64Array | undefined;

  constructor(
    private readonly grid: Grid,
    private readonly counts: () => Float64Array,
  ) {}

  points(): Points {
    this.numbers ??= new Float64Array(2 * this.grid.cells);
    return this.grid.points(this.counts(), this.numbers);
  }

  cells(): Cells | undefined {
    return this.grid.classes ? undefined : { edges: this.grid.edges, pointsPerCell: 2 };
  }

  threeMoments(first: number, out: Float64Array): void {
    const { grid } = this;
    threeDots(this.counts(), grid.meanPower(first), grid.meanPower(first + 1), grid.meanPower(first + 2), out, first);
    for (let k = first; k < first + 3; k++) out[k] = Math.max(out[k], 0);
  }

  moment(order: number): number | undefined {
    const tabled = Number.isInteger(order) && order >= 0 && order <= HIGHEST_TABLED_ORDER;
    // A population that has gone may lie below zero, within the error allowed.
    return tabled ? Math.max(this.grid.moment(this.counts(), order), 0) : undefined;
  }
}

export function sizeClassesOf(grid: Grid, counts: Float64Array): SizeClasses {
  const { edges, pivots, massPower, cells } = grid;
  const mass = new Float64Array(cells);
  multiply(mass, counts, pivots);
  const total = grid.mass(counts);
  const percentile = (share: number): number => {
    let left = share * total;
    let i = 0;
    while (i < cells - 1 && mass[i] < left) left -= mass[i++];
    // Of particles spread evenly over the cell, the mass below x rises as x^(massPower + 1).
    const start = (edges[i] / edges[i + 1]) ** (massPower + 1);
    return edges[i + 1] * (start + (left / mass[i]) * (1 - start)) ** (1 / (massPower + 1));
  };
  return {
    lower: edges.slice(0, cells),
    upper: edges.slice(1),
    count: counts.slice(),
    mass,
    massPercentiles: total > 0 ? { d10: percentile(0.1), d50: percentile(0.5), d90: percentile(0.9) } : null,
  };
}
