import type { Sphere, Vector3 } from "../body";

function squaredGap(value: number, cube: number): number {
  const gap = Math.max(0, cube - value, value - cube - 1);
  return gap * gap;
}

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
    const cubes = this.cubesNear(centre, radius + reach);
    for (let k = 0; k < cubes.length; k++) {
      const list = this.lists[cubes[k]];
      if (list) list.push(item);
      else this.lists[cubes[k]] = [item];
    }
  }

  /** Visits the items of every cube that comes within `reach` of the point. */
  around(point: Vector3, reach: number, visit: (item: Item) => void): void {
    const cubes = this.cubesNear(point, reach);
    for (let k = 0; k < cubes.length; k++) {
      const list = this.lists[cubes[k]];
      if (list) for (let i = 0; i < list.length; i++) visit(list[i]);
    }
  }

  at(x: number, y: number, z: number): readonly Item[] {
    const { lower, width, counts } = this;
    const i = Math.floor((x - lower[0]) / width);
    const j = Math.floor((y - lower[1]) / width);
    const k = Math.floor((z - lower[2]) / width);
    if (i < 0 || j < 0 || k < 0 || i >= counts[0] || j >= counts[1] || k >= counts[2]) return this.none;
    return this.lists[(i * counts[1] + j) * counts[2] + k] ?? this.none;
  }

  private cubesNear(point: Vector3, reach: number): number[] {
    const cubes: number[] = [];
    const { lower, width, counts } = this;
    const range = reach / width;
    const x = (point[0] - lower[0]) / width;
    const y = (point[1] - lower[1]) / width;
    const z = (point[2] - lower[2]) / width;
    for (let i = Math.max(0, Math.floor(x - range)); i < counts[0] && i <= x + range; i++) {
      for (let j = Math.max(0, Math.floor(y - range)); j < counts[1] && j <= y + range; j++) {
        for (let k = Math.max(0, Math.floor(z - range)); k < counts[2] && k <= z + range; k++) {
          if (squaredGap(x, i) + squaredGap(y, j) + squaredGap(z, k) > range * range) continue;
          cubes.push((i * counts[1] + j) * counts[2] + k);
        }
      }
    }
    return cubes;
  }
}
