import type { Mesh } from "../mesh";
import { Slopes } from "../slopes";
import { ZetaChain } from "../zeta-chain";
import type { FaceValues, Scheme } from "./face-values";

/** How often the slopes of ζ are tried, at half their size each time, before a side does without them. */
const TRIALS = 3;

/**
 * A simplified ζ scheme, of the kind that Li's review describes: m0 and the ζ are linear within a cell, so that every face
 * is realizable, and the slopes of ζ give way where what stays behind would not be.
 */
export class ZetaScheme implements Scheme {
  private readonly zetas: ZetaChain;
  private readonly slopes: Slopes;
  /** For each cell, m0 and the ζ; NaN for those that its moments do not determine. */
  private readonly chains: Float64Array;
  private readonly chain: Float64Array;

  constructor(
    mesh: Mesh,
    private readonly values: FaceValues,
  ) {
    const { sides, length } = values;
    this.zetas = new ZetaChain(length);
    this.slopes = new Slopes(mesh, sides, length);
    this.chains = new Float64Array(sides.cells * length);
    this.chain = new Float64Array(length);
  }

  reconstruct(moments: Float64Array, outward?: Float64Array): void {
    const { chains, slopes, values, zetas } = this;
    const { sides, length } = values;
    values.cells.set(moments);
    for (let at = 0; at < moments.length; at += length) {
      for (let k = zetas.fromMoments(moments, at, chains, at); k < length; k++) chains[at + k] = k > 0 ? Number.NaN : 0;
    }
    for (let cell = 0; cell < sides.cells; cell++) {
      // On the boundary of moment space a cell can give up no sizes but its own.
      const interior = chains[(cell + 1) * length - 1] > 0;
      if (chains[cell * length] > 0) slopes.fit(cell, chains, interior ? length : 1);
      for (let side = sides.first[cell], at = 0; side < sides.first[cell + 1]; side++, at += length) {
        if (outward && !(outward[side] > 0)) continue;
        if (!(interior && this.writeSide(cell, side, at))) values.scale(cell, side, slopes.rises, at);
      }
    }
  }

  private writeSide(cell: number, side: number, firstRise: number): boolean {
    const { chains, chain, zetas } = this;
    const { cells, faces, mirrors, length } = this.values;
    const { rises } = this.slopes;
    const own = cell * length;
    const at = side * length;
    for (let trial = 0, share = 1; trial < TRIALS; trial++, share /= 2) {
      chain[0] = chains[own] + rises[firstRise];
      for (let k = 1; k < length; k++) chain[k] = chains[own + k] + share * rises[firstRise + k];
      zetas.toMoments(chain, faces, at);
      for (let k = 0; k < length; k++) mirrors[at + k] = 2 * cells[own + k] - faces[at + k];
      if (zetas.fromMoments(mirrors, at, chain, 0) === length) return true;
    }
    return false;
  }
}
