import { InputError } from "@ostwald/numerics";
import { invalidValue, requireInteger, requireKnownKeys, requirePositive } from "@ostwald/numerics/internal";
import { type Mesh, OPEN_BOUNDARY, requireLength, WALL } from "./mesh";

/** A checked mesh as each cell sees it. A side is a face from within one cell; walls have none. */
export class Sides {
  readonly cells: number;
  readonly faces: number;
  readonly volumes: Float64Array;
  /** Those of cell c are numbered from first[c] up to first[c + 1]. */
  readonly first: Int32Array;
  readonly face: Int32Array;
  /** 1 if a positive flux leaves the cell, else -1. */
  readonly sign: Int8Array;
  /** The cell beyond, or on the boundary -1 minus the face's place among the open ones. */
  readonly beyond: Int32Array;
  /** The same face from the cell beyond, or -1. */
  readonly opposite: Int32Array;
  readonly openFaces: number;

  constructor(mesh: Mesh) {
    requireKnownKeys(mesh, ["mesh"], ["volumes", "from", "to", "cellCentres", "faceCentres", "faceCentresAtTo"]);
    const { volumes, from, to } = mesh;
    if (!(volumes?.length > 0)) throw invalidValue(["mesh", "volumes"], "a volume for each cell", volumes);
    if (!(from?.length >= 0)) throw invalidValue(["mesh", "from"], "a cell for each face", from);
    requireLength(to, from.length, ["mesh", "to"], "as many as in from");
    this.volumes = Float64Array.from(volumes, (volume, i) => requirePositive(volume, ["mesh", "volumes", i]));
    this.cells = volumes.length;
    this.faces = from.length;
    this.first = firstSides(mesh);

    const count = this.first[this.cells];
    this.face = new Int32Array(count);
    this.sign = new Int8Array(count);
    this.beyond = new Int32Array(count);
    this.opposite = new Int32Array(count);
    const next = this.first.slice();
    let open = 0;
    for (let face = 0; face < this.faces; face++) {
      const pair = [from[face], to[face]];
      if (pair.includes(WALL)) continue;
      if (pair.includes(OPEN_BOUNDARY)) open++;
      const sides = pair.map((cell) => (cell < 0 ? -1 : next[cell]++));
      for (const [i, side] of sides.entries()) {
        if (side < 0) continue;
        this.face[side] = face;
        this.sign[side] = i === 0 ? 1 : -1;
        this.beyond[side] = pair[1 - i] < 0 ? -open : pair[1 - i];
        this.opposite[side] = sides[1 - i];
      }
    }
    this.openFaces = open;
  }
}

function firstSides({ volumes, from, to }: Mesh): Int32Array {
  const first = new Int32Array(volumes.length + 1);
  for (let face = 0; face < from.length; face++) {
    const a = requireInteger(from[face], ["mesh", "from", face], WALL, volumes.length - 1);
    const b = requireInteger(to[face], ["mesh", "to", face], WALL, volumes.length - 1);
    if (a < 0 && b < 0)
      throw new InputError("invalid-value", "the face has no cell on either side", ["mesh", "to", face]);
    if (a === WALL || b === WALL) continue;
    if (a >= 0) first[a + 1]++;
    if (b >= 0) first[b + 1]++;
  }
  for (let cell = 0; cell < volumes.length; cell++) first[cell + 1] += first[cell];
  return first;
}
