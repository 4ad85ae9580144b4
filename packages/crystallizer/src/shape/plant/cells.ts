import { aspectOf, Population } from "./population";

/** The relative widths of a cell at resolution 1. */
const SIZE_WIDTH = 0.03;
const ASPECT_WIDTH = 0.01;
/** Cells are even in size below this share of the mean, and geometric above it. */
const KNEE = 0.1;
/** More than the aspect ratios of any population can fill. */
const ASPECT_CELLS = 2 ** 15;

/** Cells in size (the cube root of volume) and aspect ratio, scaled to a population. */
export class Grid {
  readonly sizeWidth: number;
  readonly aspectWidth: number;
  private readonly knee: number;

  constructor(population: Population, resolution: number) {
    let sum = 0;
    for (let i = 0; i < population.length; i++) sum += population.counts[i] * Math.cbrt(population.volumeOf(i));
    this.knee = (KNEE * sum) / population.totalCount();
    this.sizeWidth = SIZE_WIDTH / resolution;
    this.aspectWidth = ASPECT_WIDTH / resolution;
  }

  sizeCell(size: number): number {
    return Math.floor(Math.log1p(size / this.knee) / this.sizeWidth);
  }

  /** Needles and plates beyond 1:e get ever wider cells, so that a face that stalls cannot fill thousands. */
  aspectCell(sizes: Float64Array): number {
    return Math.round(Math.asinh(Math.log(aspectOf(sizes))) / this.aspectWidth);
  }
}

/** Gathers crystals, and joins those of a cell into one weighted crystal with their count, volume and mean shape. */
export class Cells {
  private readonly slots = new Map<number, number>();
  private readonly joined: Population;
  private readonly volumes: number[] = [];
  private readonly heaviest: number[] = [];

  constructor(
    like: Population,
    private readonly grid: Grid,
  ) {
    this.joined = new Population(like.geometry, like.faces, like.groupCount);
  }

  addAll(population: Population, share: number): this {
    for (let i = 0; i < population.length; i++) {
      const volume = population.volumeOf(i);
      const aspectCell = this.grid.aspectCell(population.sizesOf(i));
      this.add(population, i, aspectCell, share * population.counts[i], volume, volume);
    }
    return this;
  }

  /** `count` crystals with the shape of crystal i, enlarged from its `own` volume to `volume`. */
  add(from: Population, i: number, aspectCell: number, count: number, own: number, volume: number): void {
    if (!(count > 0)) return;
    const { joined, volumes, heaviest } = this;
    const { faces } = joined;
    const size = Math.cbrt(volume);
    const key = (this.grid.sizeCell(size) * ASPECT_CELLS + aspectCell) * joined.groupCount + from.groups[i];
    let slot = this.slots.get(key);
    if (slot === undefined) {
      slot = joined.length;
      this.slots.set(key, slot);
      joined.add(0, joined.pending, from.groups[i]);
      volumes.push(0);
      heaviest.push(0);
    }
    const weight = volume === own ? count : (count * size) / Math.cbrt(own);
    const sizes = from.sizesOf(i);
    for (let f = 0; f < faces; f++) joined.sizes[slot * faces + f] += weight * sizes[f];
    joined.counts[slot] += count;
    volumes[slot] += count * volume;
    if (count > heaviest[slot]) {
      heaviest[slot] = count;
      joined.surfaces[slot] = from.surfaces[i];
    }
  }

  population(): Population {
    const { joined } = this;
    const { faces, sizes, counts } = joined;
    for (let i = 0; i < joined.length; i++) {
      for (let f = 0; f < faces; f++) sizes[i * faces + f] /= counts[i];
      const scale = Math.cbrt(this.volumes[i] / counts[i] / joined.volumeOf(i));
      for (let f = 0; f < faces; f++) sizes[i * faces + f] *= scale;
    }
    return joined;
  }
}
