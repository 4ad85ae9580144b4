/**
 * The rise of the density across a cell, from the rise `a` on its upwind side and the rise `b` on its downwind side.
 * A limited one is called only with two positive rises; `slopeOf` takes any.
 */
export interface LimiterFunction {
  (a: number, b: number): number;
  /** Set for the linear schemes, which take rises of any sign and may turn counts negative. */
  readonly unlimited?: true;
}

export type Limiter = "van-leer" | "minmod" | "superbee" | "mc" | "upwind" | "lax-wendroff" | "beam-warming" | "fromm";

const unlimited = (slope: LimiterFunction): LimiterFunction => Object.assign(slope, { unlimited: true } as const);

/** The eight flux choices of Gunawan, Fusman and Braatz (2008). */
export const LIMITERS: Readonly<Record<Limiter, LimiterFunction>> = {
  "van-leer": (a, b) => 2 * a * (b / (a + b)),
  minmod: (a, b) => Math.min(a, b),
  superbee: (a, b) => Math.max(Math.min(2 * a, b), Math.min(a, 2 * b)),
  mc: (a, b) => Math.min(2 * a, 2 * b, (a + b) / 2),
  upwind: () => 0,
  "lax-wendroff": unlimited((_a, b) => b),
  "beam-warming": unlimited((a) => a),
  fromm: unlimited((a, b) => (a + b) / 2),
};

/** Koren's limiter. Where time is continuous, it gives the flux through a cell's downwind edge to third order. */
export const koren: LimiterFunction = (a, b) => Math.min(2 * a, 2 * b, (a + 2 * b) / 3);

export function slopeOf(limiter: LimiterFunction, upwind: number, downwind: number): number {
  if (limiter.unlimited || (upwind > 0 && downwind > 0)) return limiter(upwind, downwind);
  return upwind < 0 && downwind < 0 ? -limiter(-upwind, -downwind) : 0;
}
