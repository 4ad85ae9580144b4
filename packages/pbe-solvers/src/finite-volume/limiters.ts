/** The rise of the density across a cell, from the rises `a` and `b` towards its two neighbours, which are positive. */
export type LimiterFunction = (a: number, b: number) => number;

export type Limiter = "van-leer" | "minmod" | "superbee" | "mc" | "upwind";

export const LIMITERS: Readonly<Record<Limiter, LimiterFunction>> = {
  "van-leer": (a, b) => 2 * a * (b / (a + b)),
  minmod: (a, b) => Math.min(a, b),
  superbee: (a, b) => Math.max(Math.min(2 * a, b), Math.min(a, 2 * b)),
  mc: (a, b) => Math.min(2 * a, 2 * b, (a + b) / 2),
  upwind: () => 0,
};
