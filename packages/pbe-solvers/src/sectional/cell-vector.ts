import type { FieldPath } from "@ostwald/numerics";
import { InputError } from "@ostwald/numerics";
import { momentOf, type Population } from "../population/population";
import type { Model } from "../problem/model";
import type { Instant } from "../run/instant";
import { FIRST_STATE, headLength, LOST, startingVector } from "../run/ledger";
import { CellParticles } from "./cell-particles";
import type { Grid } from "./grid";
import { Projection } from "./projection";

/** Places in `below`. */
export const NUMBER = 0;
export const MASS = 1;

/** A cell with less than this share of both the number and the mass is emptied, so that sums can pass over it. */
const NEGLIGIBLE = 1e-40;

/** The state of a vessel on a grid, or its rate of change: the ledger and the states, two tallies, and the counts. */
export class CellVector {
  readonly all: Float64Array;
  /** The part of what was lost that fell below the first edge. */
  readonly below: Float64Array;
  readonly counts: Float64Array;
  private readonly particles: CellParticles;

  constructor(
    model: Model,
    private readonly grid: Grid,
  ) {
    const head = headLength(model);
    this.all = startingVector(model, 2 + grid.cells);
    this.below = this.all.subarray(head, head + 2);
    this.counts = this.all.subarray(head + 2);
    this.particles = new CellParticles(grid, () => this.counts);
  }

  /** The mass that has passed the last edge. */
  get lostAbove(): number {
    return this.all[LOST] - this.below[MASS];
  }

  /** Makes this what laws see. */
  show(now: Instant, t: number): void {
    now.set(t, this.particles, this.all, FIRST_STATE);
  }

  /** One more than the last populated cell. */
  usedCells(): number {
    let used = this.counts.length;
    while (used > 0 && this.counts[used - 1] === 0) used--;
    return used;
  }

  dropNegligible(): void {
    const { counts, grid } = this;
    const number = Math.max(NEGLIGIBLE * grid.moment(counts, 0), 1e-300);
    const mass = NEGLIGIBLE * grid.mass(counts);
    for (let i = 0; i < counts.length; i++) {
      const count = Math.abs(counts[i]);
      if (count < number && count * grid.pivots[i] <= mass) counts[i] = 0;
    }
  }
}

/** A population on the grid, with its number and mass. What lies outside is booked as lost. */
export function placeOnGrid(model: Model, grid: Grid, population: Population): CellVector {
  const projection = new Projection(grid);
  projection.addPopulation(population);
  const vector = new CellVector(model, grid);
  const counts = projection.counts(momentOf(population.points, model.massPower));
  vector.counts.set(grid.classes?.trueCounts ? projection.numbers : counts);
  const { numberBelow, massBelow, massAbove } = projection.outside;
  vector.all[LOST] = massBelow + massAbove;
  vector.below.set([numberBelow, massBelow]);
  return vector;
}

/** Refuses a model whose particles are known only by their moments. */
export function requireDistributions({ initial, feed }: Model, method: string): void {
  const check = (population: Population | undefined, path: FieldPath): void => {
    if (!population?.knownMoments) return;
    const detail = `${method} needs a size distribution, and moments do not fix one. Give a distribution, or use qmom.`;
    throw new InputError("unsupported", detail, path);
  };
  check(initial, ["initial"]);
  check(feed?.population, ["feed", "distribution"]);
}
