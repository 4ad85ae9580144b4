import type { Eigenvalues, Matrix } from "@ostwald/numerics";
import { eigenvalues, show } from "@ostwald/numerics/internal";
import { sizeOf } from "./arithmetic";

export function polesOf(A: Matrix): Eigenvalues {
  return eigenvalues(A.rows, A.data.slice());
}

export function moduli({ real, imaginary }: Eigenvalues): Float64Array {
  return real.map((part, i) => Math.hypot(part, imaginary[i]));
}

/** How far each pole lies inside the left half-plane or the unit circle. */
export function margins(poles: Eigenvalues, isDiscrete: boolean): Float64Array {
  return isDiscrete ? moduli(poles).map((modulus) => 1 - modulus) : poles.real.map((part) => -part);
}

export function leastMargin(poles: Eigenvalues, isDiscrete: boolean): number {
  return margins(poles, isDiscrete).reduce((least, margin) => Math.min(least, margin));
}

/** A margin below this cannot be told from zero. A must be evenly scaled. */
export function marginNoise(A: Matrix, isDiscrete: boolean): number {
  return 16 * Number.EPSILON * Math.max(sizeOf(A), +isDiscrete);
}

/** The least stable pole, or with `limit` up to four whose margin is within it, as a message shows them. */
export function showPoles(poles: Eigenvalues, isDiscrete: boolean, limit: number = -Infinity): string {
  const inside = margins(poles, isDiscrete);
  const most = Math.max(limit, leastMargin(poles, isDiscrete));
  const chosen = Array.from(inside.keys()).filter((i) => inside[i] <= most && poles.imaginary[i] >= 0);
  const texts = new Set(
    chosen.map((i) => show(poles.real[i]) + (poles.imaginary[i] > 0 ? ` ± ${show(poles.imaginary[i])}i` : "")),
  );
  return [...texts].slice(0, 4).join(", ") + (texts.size > 4 ? ", …" : "");
}

export function boundaryName(isDiscrete: boolean): string {
  return isDiscrete ? "the unit circle" : "the imaginary axis";
}
