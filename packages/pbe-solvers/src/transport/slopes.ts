import { InputError } from "@ostwald/numerics";
import { factorLu, requireFinite, solveLu } from "@ostwald/numerics/internal";
import { type Mesh, requireLength } from "./mesh";
import type { Sides } from "./sides";

/** Gives a direction in which a cell has no neighbours the slope zero. */
const RIDGE = 1e-10;

/**
 * Linear profiles of quantities that are never negative: a least-squares gradient, limited so that each face stays within
 * the range of the neighbours (Barth-Jespersen) and within twice the cell's value. On an even line that is the MC limiter.
 */
export class Slopes {
  /** For each side of the cell last fitted, and each quantity: the value at the face less that of the cell. */
  readonly rises: Float64Array;

  /** Three numbers a side: from the cell's centre to the face's. */
  private readonly arms: Float64Array;
  /** Three numbers a side: what a unit difference towards the neighbour adds to the gradient. */
  private readonly weights: Float64Array;

  constructor(
    mesh: Mesh,
    private readonly sides: Sides,
    private readonly quantities: number,
  ) {
    this.arms = armsOf(mesh, sides, dimensionsOf(mesh, sides));
    this.weights = new Float64Array(this.arms.length);
    let most = 0;
    for (let cell = 0; cell < sides.cells; cell++) {
      most = Math.max(most, sides.first[cell + 1] - sides.first[cell]);
      this.weigh(cell);
    }
    this.rises = new Float64Array(most * quantities);
  }

  /** Fits the first `count` quantities of a cell. A neighbour whose value is NaN counts as level. */
  fit(cell: number, values: Float64Array, count: number): void {
    const { arms, weights, rises, quantities } = this;
    const { beyond, first } = this.sides;
    const start = first[cell];
    const end = first[cell + 1];
    for (let q = 0; q < count; q++) {
      const own = values[cell * quantities + q];
      let gx = 0;
      let gy = 0;
      let gz = 0;
      let up = 0;
      let down = 0;
      for (let side = start; side < end; side++) {
        if (beyond[side] < 0) continue;
        const difference = values[beyond[side] * quantities + q] - own || 0;
        gx += weights[3 * side] * difference;
        gy += weights[3 * side + 1] * difference;
        gz += weights[3 * side + 2] * difference;
        if (difference > up) up = difference;
        if (difference < down) down = difference;
      }
      if (up > own) up = own;
      let share = 1;
      for (let side = start, i = q; side < end; side++, i += quantities) {
        const rise = gx * arms[3 * side] + gy * arms[3 * side + 1] + gz * arms[3 * side + 2];
        rises[i] = rise;
        if (share * rise > up) share = up / rise;
        else if (share * rise < down) share = down / rise;
      }
      // Rounding must not carry a value below zero.
      if (share < 1) share *= 1 - 1e-15;
      for (let side = start, i = q; side < end; side++, i += quantities) rises[i] *= share;
    }
  }

  private weigh(cell: number): void {
    const { arms, weights } = this;
    const { first, opposite, face } = this.sides;
    const normal = Float64Array.of(RIDGE, 0, 0, 0, RIDGE, 0, 0, 0, RIDGE);
    for (let side = first[cell]; side < first[cell + 1]; side++) {
      if (opposite[side] < 0) continue;
      const gap = [0, 1, 2].map((i) => arms[3 * side + i] - arms[3 * opposite[side] + i]);
      const square = gap[0] ** 2 + gap[1] ** 2 + gap[2] ** 2;
      if (!(square > 0)) {
        const detail = `the cells on the two sides of face ${face[side]} have the same centre`;
        throw new InputError("invalid-value", detail, ["mesh", "cellCentres"]);
      }
      for (let i = 0; i < 3; i++) {
        weights[3 * side + i] = gap[i] / square;
        for (let j = 0; j < 3; j++) normal[3 * i + j] += (gap[i] * gap[j]) / square;
      }
    }
    const pivots = new Int32Array(3);
    factorLu(3, normal, pivots);
    for (let side = first[cell]; side < first[cell + 1]; side++) {
      solveLu(3, normal, pivots, weights.subarray(3 * side, 3 * side + 3));
    }
  }
}

function dimensionsOf({ cellCentres, faceCentres, faceCentresAtTo }: Mesh, { cells, faces }: Sides): number {
  const dimensions = (cellCentres?.length ?? 0) / cells;
  if (![1, 2, 3].includes(dimensions)) {
    const detail =
      `a second-order scheme needs 1, 2 or 3 coordinates for each of the ${cells} cells, got ` +
      `${cellCentres?.length ?? "no"} numbers. The scheme upwind needs none.`;
    throw new InputError("invalid-value", detail, ["mesh", "cellCentres"]);
  }
  for (const [key, list] of Object.entries({ faceCentres, faceCentresAtTo: faceCentresAtTo ?? faceCentres })) {
    requireLength(list, faces * dimensions, ["mesh", key], `${dimensions} for each face`);
  }
  return dimensions;
}

function armsOf(mesh: Mesh, { cells, first, face, sign }: Sides, dimensions: number): Float64Array {
  const read = (key: keyof Mesh, i: number): number => requireFinite(mesh[key]?.[i], ["mesh", key, i]);
  const arms = new Float64Array(3 * face.length);
  for (let cell = 0; cell < cells; cell++) {
    for (let side = first[cell]; side < first[cell + 1]; side++) {
      const key = sign[side] < 0 && mesh.faceCentresAtTo ? "faceCentresAtTo" : "faceCentres";
      for (let i = 0; i < dimensions; i++) {
        arms[3 * side + i] = read(key, face[side] * dimensions + i) - read("cellCentres", cell * dimensions + i);
      }
    }
  }
  return arms;
}
