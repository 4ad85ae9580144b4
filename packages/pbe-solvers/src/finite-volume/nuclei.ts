import { massOf } from "../population/population";
import { lastAtMost } from "../population/search";
import type { Grid } from "../sectional/grid";
import { type Moved, shareBelow } from "./profile";

/** Nuclei that shrink this share of the first cell past its lower edge are gone. At zero they would all go at once. */
const EDGE_MARGIN = 1e-3;

/**
 * The nuclei born during one sweep. Three numbers describe them: how many there are, the sum of the distances that they
 * have grown, and how far one born at the start has grown. They are spread with the linear density that fits these.
 */
export class Nuclei {
  /** Where they enter the grid. */
  readonly origin: number;
  /** The mass that the cells gain with a new nucleus. */
  readonly entryMass: number;
  /** Nuclei that never grow are shared between this cell and the next, so that they keep their mass. */
  private readonly cell: number;
  private readonly raised: number = 0;

  constructor(
    private readonly grid: Grid,
    size: number,
    private readonly grow: boolean,
  ) {
    const { pivots, cells, massPower } = grid;
    const mass = massOf(size, massPower);
    this.origin = Math.max(size, grid.from);
    this.cell = grow ? Math.min(grid.cellOf(this.origin), cells - 1) : Math.max(lastAtMost(pivots, mass, cells - 1), 0);
    const gap = pivots[this.cell + 1] - pivots[this.cell];
    if (!grow && this.cell < cells - 1) this.raised = Math.max(mass - pivots[this.cell], 0) / gap;
    this.entryMass = pivots[this.cell] + this.raised * gap;
  }

  /** How far the oldest nuclei that matter have moved within the grid. */
  reach(born: number, distances: number, front: number): number {
    const room = distances < 0 ? this.origin - this.grid.from : Infinity;
    return born > 0 ? Math.min(Math.abs(front), Math.abs((3 * distances) / born), room) : 0;
  }

  addAtOrigin(born: number, counts: Float64Array): void {
    counts[this.cell] += (1 - this.raised) * born;
    if (this.raised > 0) counts[this.cell + 1] += this.raised * born;
  }

  /** Adds the nuclei to `out`, if given, and returns their mass. Those past an end weigh what they did as they passed it. */
  place(born: number, distances: number, front: number, out?: Moved): number {
    if (!(born > 0)) return 0;
    const mean = distances / born;
    if (!this.grow || Math.abs(mean) <= 1e-14 * this.origin) {
      if (out) this.addAtOrigin(born, out.counts);
      return born * this.entryMass;
    }
    // A linear density has its mean in the middle third of its extent; otherwise the extent is cut to a triangle's.
    const ratio = Math.min(Math.max(mean / front, 1 / 3), 0.9);
    const oldest = this.origin + mean / ratio;
    const youngest = this.origin + (mean / ratio) * Math.max(3 * ratio - 2, 0);
    const tilt = Math.min(6 * ratio - 3, 1);
    return mean > 0 ? this.spread(born, youngest, oldest, tilt, out) : this.spread(born, oldest, youngest, -tilt, out);
  }

  private spread(born: number, lower: number, upper: number, tilt: number, out: Moved | undefined): number {
    const { edges, widths, pivots, cells, from, to, massPower } = this.grid;
    const exit = from - EDGE_MARGIN * widths[0];
    let taken = lower < exit ? born * shareBelow(Math.min((exit - lower) / (upper - lower), 1), tilt) : 0;
    let mass = taken * massOf(from, massPower);
    if (out) out.below += taken;
    for (let cell = Math.max(this.grid.cellOf(lower), 0); cell < cells && taken < born; cell++) {
      const upTo =
        edges[cell + 1] >= upper ? born : born * shareBelow((edges[cell + 1] - lower) / (upper - lower), tilt);
      const number = Math.max(upTo - taken, 0);
      if (out) out.counts[cell] += number;
      mass += number * pivots[cell];
      taken = upTo;
    }
    const above = Math.max(born - taken, 0);
    if (out) out.above += above;
    return mass + above * massOf(to, massPower);
  }
}
