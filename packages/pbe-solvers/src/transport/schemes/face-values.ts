import type { Sides } from "../sides";

/**
 * What a second-order scheme makes of the cells. Each side has the moments at its face, and their mirror image: twice the
 * cell's, less those. If both are realizable, a step that is short enough is a sum of realizable sets with positive weights.
 */
export class FaceValues {
  /** The cells' own moments, as the scheme represents them. */
  readonly cells: Float64Array;
  readonly faces: Float64Array;
  readonly mirrors: Float64Array;

  constructor(
    readonly sides: Sides,
    readonly length: number,
  ) {
    this.cells = new Float64Array(sides.cells * length);
    this.faces = new Float64Array(sides.face.length * length);
    this.mirrors = new Float64Array(this.faces.length);
  }

  /** Gives a side the cell's own distribution, with the number larger by `rises[at]`. */
  scale(cell: number, side: number, rises: Float64Array, at: number): void {
    const { cells, faces, mirrors, length } = this;
    const number = cells[cell * length];
    const rise = number > 0 ? Math.max(Math.min(rises[at] / number, 1), -1) : 0;
    for (let k = 0; k < length; k++) {
      faces[side * length + k] = (1 + rise) * cells[cell * length + k];
      mirrors[side * length + k] = (1 - rise) * cells[cell * length + k];
    }
  }

  /** Draws each side towards its cell until `factor` times the moment of this `order` is at most 1 in face and mirror. */
  bound(order: number, factor: number): void {
    const { cells, faces, mirrors, length, sides } = this;
    for (let cell = 0; cell < sides.cells; cell++) {
      const own = cells[cell * length + order];
      const room = Math.max(1 / factor - own, 0);
      for (let side = sides.first[cell]; side < sides.first[cell + 1]; side++) {
        const rise = Math.abs(faces[side * length + order] - own);
        if (rise <= room) continue;
        const share = room / rise;
        for (let k = 0, i = side * length; k < length; k++, i++) {
          const level = (1 - share) * cells[cell * length + k];
          faces[i] = level + share * faces[i];
          mirrors[i] = level + share * mirrors[i];
        }
      }
    }
  }
}

export interface Scheme {
  /** Fills in the face values: of the sides whose flux, in `outward`, is positive, or without that of all. */
  reconstruct(moments: Float64Array, outward?: Float64Array): void;
}
