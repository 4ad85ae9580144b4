import type { Expression } from "@ostwald/numerics";
import { requirePositive } from "@ostwald/numerics/internal";
import type { Problem } from "../../problem/problem";
import { type Coefficient, coefficient, fill, kernelLaw, type LibraryKernel } from "../library-law";

export interface CollisionOptions {
  /** The share of collisions that merge. It may depend on x and y, symmetrically. Default 1. */
  readonly efficiency?: Coefficient;
  /** For particles not counted per m3: how much of their basis, such as kg of solvent, a m3 of suspension holds. */
  readonly basisPerVolume?: Coefficient;
}

export const COLLISION_KEYS = ["efficiency", "basisPerVolume"];

/** The kernel of a mechanism by which a pair sweeps the volume `swept` per unit time. */
export function collisionKernel(
  swept: Expression,
  { efficiency = 1, basisPerVolume }: CollisionOptions,
  coordinate: Problem["coordinate"],
): LibraryKernel {
  const expression = fill("efficiency*basisPerVolume*swept", {
    efficiency: coefficient(efficiency, "efficiency"),
    basisPerVolume: coefficient(basisPerVolume ?? 1, "basisPerVolume", requirePositive),
    swept,
  });
  return kernelLaw(expression, { coordinate, basis: basisPerVolume === undefined ? "m3" : undefined });
}
