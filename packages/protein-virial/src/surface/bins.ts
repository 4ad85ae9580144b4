import type { Sphere, Vector3 } from "../body";

const squaredGap = (value: number, cube: number): number => Math.max(0, cube - value, value - cube - 1) ** 2;

/** Cubes over a box, each with the items that reach into it. */
export class Bins<Item> {
  private readonly lower: Vector3;
  private readonly width: number;
  private readonly counts: number[];
  private readonly lists: (Item[] | undefined)[];
  private readonly none: Item[] = [];

  constructor(lower: Vector3, upper: Vector3, width: number) {
    this.lower = lower;
    // The cubes grow for a box that is mostly empty.
    this.width = Math.max(width, ...upper.map((top, axis) => (top - lower[axis]) / 100));
    this.counts = upper.map((top, axis) => Math.floor((top - lower[axis]) / this.width) + 1);
    this.lists = new Array(this.counts[0] * this.counts[1] * this.counts[2]).fill(undefined);
  }

  /** Files the item under every cube that comes within `reach` of its bound. */
  add(item: Item, { centre, radius }: Sphere, reach: number): void {
    this.forCubes(centre, radius + reach, (cube) => {
      this.lists[cube] ??= [];
      this.lists[cube].push(item);
    });
  }

  /** Visits the items of every cube that comes within `reach` of the point. */
  around(point: Vector3, reach: number, visit: (item: Item) => void): void {
    this.forCubes(point, reach, (cube) => {
      for (const item of this.lists[cube] ?? this.none) visit(item);
    });
  }

  at(x: number, y: number, z: number): readonly Item[] {
    const { lower, width, counts } = this;
    const i = Math.floor((x - lower[0]) / width);
    const j = Math.floor((y - lower[1]) / width);
    const k = Math.floor((z - lower[2]) / width);
    if (i < 0 || j < 0 || k < 0 || i >= counts[0] || j >= counts[1] || k >= counts[2]) return this.none;
    return this.lists[(i * counts[1] + j) * counts[2] + k] ?? this.none;
  }

  private forCubes(point: Vector3, reach: number, visit: (cube: number) => void): void {
    const { lower, width, counts } = this;
    const range = reach / width;
    const x = (point[0] - lower[0]) / width;
    const y = (point[1] - lower[1]) / width;
    const z = (point[2] - lower[2]) / width;
    for (let i = Math.max(0, Math.floor(x - range)); i < counts[0] && i <= x + range; i++) {
      for (let j = Math.max(0, Math.floor(y - range)); j < counts[1] && j <= y + range; j++) {
        for (let k = Math.max(0, Math.floor(z - range)); k < counts[2] && k <= z + range; k++) {
          if (squaredGap(x, i) + squaredGap(y, j) + squaredGap(z, k) > range * range) continue;
          visit((i * counts[1] + j) * counts[2] + k);
        }
      }
    }
  }
}
