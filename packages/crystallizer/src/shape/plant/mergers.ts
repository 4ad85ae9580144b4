import type { Collisions } from "../stirring/collisions";
import type { Cells, Grid } from "./cells";
import type { Population } from "./population";

/** Aggregates with less than this share of both number and volume do not get a weighted crystal of their own. */
const NEGLIGIBLE_SHARE = 1e-9;

/**
 * The rates at which the crystals of a population merge. The kernel knows only size, so pairs are summed over size
 * cells, whatever the number of shapes. The larger of a pair keeps its shape and takes the volume of the smaller: by a
 * jump to another cell, or as steady growth if the partner is too small for that.
 */
export class Mergers {
  /** The fastest relative change of any cell, and the number mean of the rate of loss, in 1/s. */
  readonly fastest: number = 0;
  readonly meanLoss: number = 0;
  private readonly volumes: Float64Array;
  /** The occupied size cell of each crystal, counted upwards. */
  private readonly ranks: Int32Array;
  private readonly cellVolumes: Float64Array;
  private readonly loss: Float64Array;
  /** For each cell, by the partner's size: the mergers per second of one crystal, and the volume that they bring. */
  private readonly jumps: Float64Array;
  private readonly gains: Float64Array;
  private readonly kinds: number;

  constructor(
    private readonly population: Population,
    private readonly grid: Grid,
    collisions: Collisions,
    vesselVolume: number,
  ) {
    this.volumes = Float64Array.from(population.counts, (_, i) => population.volumeOf(i));
    const cells = Int32Array.from(this.volumes, (volume) => grid.sizeCell(Math.cbrt(volume)));
    const rankOf = new Int32Array(cells.reduce((a, b) => Math.max(a, b)) + 1);
    for (const cell of cells) rankOf[cell] = 1;
    let n = 0;
    for (let cell = 0; cell < rankOf.length; cell++) if (rankOf[cell]) rankOf[cell] = n++;
    this.ranks = cells.map((cell) => rankOf[cell]);
    const counts = new Float64Array(n);
    const volumes = new Float64Array(n);
    for (let i = 0; i < population.length; i++) {
      counts[this.ranks[i]] += population.counts[i];
      volumes[this.ranks[i]] += population.counts[i] * this.volumes[i];
    }
    for (let a = 0; a < n; a++) volumes[a] /= counts[a];
    this.cellVolumes = volumes;

    // Kind k moves the larger crystal by about k cells.
    const width = 3 * grid.sizeWidth;
    const kinds = Math.round(Math.LN2 / width) + 1;
    this.kinds = Math.max(kinds, 2);
    const least = Float64Array.from({ length: this.kinds }, (_, k) => Math.min(Math.expm1((k - 0.5) * width), 0.99));
    this.loss = new Float64Array(n);
    this.jumps = new Float64Array(n * this.kinds);
    this.gains = new Float64Array(n * this.kinds);
    this.sumPairs(counts, least, collisions, vesselVolume);

    const total = population.totalCount();
    for (let a = 0; a < n; a++) {
      let leaving = this.loss[a];
      for (let k = 1; k < this.kinds; k++) leaving += this.jumps[a * this.kinds + k];
      this.fastest = Math.max(this.fastest, leaving, this.gains[a * this.kinds] / volumes[a]);
      this.meanLoss += (counts[a] / total) * this.loss[a];
    }
  }

  /** Adds `share` of the population to `cells`, as it is after an Euler step. */
  step(duration: number, share: number, cells: Cells): void {
    const { population, kinds, jumps, gains, volumes } = this;
    const fewest = NEGLIGIBLE_SHARE * population.totalCount();
    const leastVolume = NEGLIGIBLE_SHARE * population.totalVolume();
    for (let i = 0; i < population.length; i++) {
      const a = this.ranks[i];
      const count = population.counts[i];
      const own = volumes[i];
      const aspectCell = this.grid.aspectCell(population.sizesOf(i));
      let staying = 1 - duration * this.loss[a];
      let gained = duration * gains[a * kinds];
      for (let k = a * kinds + 1; k < (a + 1) * kinds; k++) {
        const moving = duration * jumps[k];
        if (count * moving < fewest && count * moving * own < leastVolume) gained += duration * gains[k];
        else {
          cells.add(population, i, aspectCell, share * count * moving, own, own + gains[k] / jumps[k]);
          staying -= moving;
        }
      }
      cells.add(population, i, aspectCell, share * count * staying, own, own + gained / staying);
    }
  }

  private sumPairs(counts: Float64Array, least: Float64Array, collisions: Collisions, vesselVolume: number): void {
    const { cellVolumes: volumes, loss, jumps, gains, kinds } = this;
    const sizes = volumes.map(Math.cbrt);
    collisions.cover(2 * sizes[sizes.length - 1]);
    for (let a = 0; a < counts.length; a++) {
      const larger = counts[a] / vesselVolume;
      let k = 0;
      for (let b = 0; b <= a; b++) {
        while (k + 1 < kinds && volumes[b] >= least[k + 1] * volumes[a]) k++;
        const kernel = collisions.tabulated(sizes[a] + sizes[b]) * (b === a ? 0.5 : 1);
        const rate = (kernel * counts[b]) / vesselVolume;
        loss[b] += kernel * larger;
        jumps[a * kinds + k] += rate;
        gains[a * kinds + k] += rate * volumes[b];
      }
    }
  }
}
