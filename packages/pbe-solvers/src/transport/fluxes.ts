import { InputError } from "@ostwald/numerics";
import { invalidValue, show } from "@ostwald/numerics/internal";
import { requireLength } from "./mesh";
import type { Sides } from "./sides";

/** The flow during a step. */
export interface Flow {
  /** For each face, the volume per unit time that crosses it from `from` to `to`: velocity times area. */
  readonly fluxes: ArrayLike<number>;
  /** For the bounded form: the same for the velocity of the particles less that of the fluid around them. */
  readonly relativeFluxes?: ArrayLike<number>;
  /** The moments of what enters: one set for all open faces, or one for each in their order. Default: no particles. */
  readonly inflow?: ArrayLike<number>;
}

/** The largest divergence of the mixture's fluxes, as a share of the turnover. */
const IMBALANCE = 1e-6;

/** A flow as each cell sees it: positive outward. */
export class Fluxes {
  readonly outward: Float64Array;
  /** Empty but for the bounded form. */
  readonly relative: Float64Array;
  /** The largest share of its volume that any cell exchanges per unit time. */
  turnover = 0.5;

  constructor(
    private readonly sides: Sides,
    private readonly bounded: boolean,
  ) {
    this.outward = new Float64Array(sides.face.length);
    this.relative = new Float64Array(bounded ? sides.face.length : 0);
  }

  load(flow: Flow): void {
    const { outward, relative, bounded } = this;
    const { cells, first, volumes } = this.sides;
    this.orient(flow?.fluxes, outward, "fluxes");
    if (bounded) this.orient(flow.relativeFluxes, relative, "relativeFluxes");
    else if (flow.relativeFluxes !== undefined) {
      const detail = "relative fluxes belong to the bounded form. Give createTransport the option volumeFraction.";
      throw new InputError("invalid-value", detail, ["flow", "relativeFluxes"]);
    }
    let turnover = 0;
    let divergence = 0;
    let worst = 0;
    for (let cell = 0; cell < cells; cell++) {
      let leaving = 0;
      let net = 0;
      let slipOut = 0;
      let slipIn = 0;
      for (let side = first[cell]; side < first[cell + 1]; side++) {
        leaving += Math.max(outward[side], 0);
        net += outward[side];
        if (!bounded) continue;
        slipOut += Math.max(relative[side], 0);
        slipIn += Math.max(-relative[side], 0);
      }
      const exchanged = leaving + Math.max(slipOut, slipIn);
      turnover = Math.max(turnover, exchanged / volumes[cell]);
      if (!(Math.abs(net) > divergence * volumes[cell])) continue;
      divergence = Math.abs(net) / volumes[cell];
      worst = cell;
    }
    if (bounded && divergence > IMBALANCE * turnover) throw unbalanced(worst, divergence * volumes[worst]);
    this.turnover = turnover;
  }

  private orient(given: ArrayLike<number> | undefined, outward: Float64Array, key: string): void {
    const { face, sign, faces } = this.sides;
    if (given?.length !== faces) requireLength(given, faces, ["flow", key], "one for each face");
    const fluxes = given as ArrayLike<number>;
    for (let side = 0; side < face.length; side++) {
      outward[side] = sign[side] * fluxes[face[side]];
      if (!Number.isFinite(outward[side]))
        throw invalidValue(["flow", key, face[side]], "a finite number", fluxes[face[side]]);
    }
  }
}

function unbalanced(cell: number, net: number): InputError {
  const detail =
    `the fluxes of cell ${cell} fail to balance by ${show(net)}. The bounded form needs those of the mixture, which add up ` +
    "to zero; settling and other slip belong in relativeFluxes.";
  return new InputError("unbalanced-flow", detail, ["flow", "fluxes"]);
}
