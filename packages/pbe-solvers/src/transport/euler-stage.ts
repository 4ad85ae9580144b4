import type { Fluxes } from "./fluxes";
import { flushUnderflow } from "./moment-check";
import type { FaceValues, Scheme } from "./schemes/face-values";
import type { Sides } from "./sides";

/** The volume fraction of the particles is `factor` times the moment of this `order`. */
export interface VolumeFraction {
  readonly order: number;
  readonly factor: number;
}

export interface SecondOrder {
  readonly scheme: Scheme;
  readonly values: FaceValues;
}

/** One forward Euler step, written as a sum of realizable sets with weights that are not negative. */
export class EulerStage {
  /** A set for each open face. */
  readonly inflow: Float64Array;
  /** What the stages so far have carried out through the open faces, net, as moments times volume. */
  readonly crossed: Float64Array;
  dt = 0.5;

  /** Upwind has no `secondOrder`. */
  constructor(
    private readonly sides: Sides,
    private readonly length: number,
    private readonly fluxes: Fluxes,
    private readonly fraction?: VolumeFraction,
    private readonly secondOrder?: SecondOrder,
  ) {
    this.inflow = new Float64Array(sides.openFaces * length);
    this.crossed = new Float64Array(length);
  }

  advance(moments: Float64Array, result: Float64Array): void {
    const { length, inflow, crossed, fraction, secondOrder, dt } = this;
    const { cells, first, beyond, opposite, volumes } = this.sides;
    const { outward } = this.fluxes;
    secondOrder?.scheme.reconstruct(moments, fraction ? undefined : outward);
    if (fraction) secondOrder?.values.bound(fraction.order, fraction.factor);
    const own = secondOrder ? secondOrder.values.cells : moments;
    const faces = secondOrder ? secondOrder.values.faces : moments;
    const mirrors = secondOrder?.values.mirrors;

    for (let cell = 0, at = 0; cell < cells; cell++, at += length) {
      const perFlux = dt / volumes[cell];
      let given = 0;
      for (let k = 0; k < length; k++) result[at + k] = 0;
      for (let side = first[cell]; side < first[cell + 1]; side++) {
        const isOpen = beyond[side] < 0;
        const outside = isOpen ? inflow : faces;
        const near = mirrors ? side * length : at;
        const far = (isOpen ? -1 - beyond[side] : mirrors ? opposite[side] : beyond[side]) * length;
        let leaving = Math.max(outward[side], 0);
        let entering = leaving - outward[side];
        if (fraction) {
          // Slip is hindered by the particles on the side towards which it runs.
          const slip = this.fluxes.relative[side];
          const ahead = slip > 0 && !isOpen ? faces[far + fraction.order] : faces[near + fraction.order];
          const hindered = slip * Math.max(1 - fraction.factor * ahead, 0);
          if (slip > 0) leaving += hindered;
          else entering -= hindered;
        }
        if (entering > 0) {
          for (let k = 0; k < length; k++) result[at + k] += perFlux * entering * outside[far + k];
          if (isOpen) for (let k = 0; k < length; k++) crossed[k] -= dt * entering * outside[far + k];
        }
        if (leaving > 0) {
          given += perFlux * leaving;
          if (mirrors) for (let k = 0; k < length; k++) result[at + k] += perFlux * leaving * mirrors[near + k];
          if (isOpen) for (let k = 0; k < length; k++) crossed[k] += dt * leaving * faces[near + k];
        }
      }
      // At the largest step this is zero, give or take rounding.
      const kept = Math.max(1 - (mirrors ? 2 : 1) * given, 0);
      for (let k = 0; k < length; k++) result[at + k] += kept * own[at + k];
      flushUnderflow(result, at, length);
    }
  }
}
