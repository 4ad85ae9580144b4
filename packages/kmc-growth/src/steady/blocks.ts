/** The totals of consecutive events. */
export interface Block {
  seconds: number;
  executed: number;
  /** Molecules gained, and the gain that was expected event by event. */
  net: number;
  drift: number;
  /** Of the heights, at the end of the block. */
  variance: number;
}

export interface Estimate {
  /** Molecules a second over the whole lattice. */
  rate: number;
  standardError: number;
  /** Between the residuals of neighbouring blocks. Near 1, the blocks are too short for the surface's memory. */
  correlation: number;
}

/** The control variate's sum of squares counts the surprises that it has seen. A handful would give any slope. */
const LEAST_SPREAD = 16;

export function emptyBlock(): Block {
  return { seconds: 0, executed: 0, net: 0, drift: 0, variance: 0 };
}

export function total(blocks: readonly Block[], key: keyof Block): number {
  return blocks.reduce((sum, block) => sum + block[key], 0);
}

/** Joins each `group` of neighbouring blocks. Those left over at the start are dropped. */
export function joined(blocks: readonly Block[], group: number): Block[] {
  return Array.from({ length: Math.floor(blocks.length / group) }, (_, k) => {
    const first = (blocks.length % group) + k * group;
    const parts = blocks.slice(first, first + group);
    return {
      seconds: total(parts, "seconds"),
      executed: total(parts, "executed"),
      net: total(parts, "net"),
      drift: total(parts, "drift"),
      variance: total(parts, "variance") / group,
    };
  });
}

/**
 * The gain and the expected gain have the same mean, so their difference is a control variate. On a rough face the
 * expected gain is far the steadier, and on a smooth one the gain itself; regression over the blocks finds the best
 * blend.
 */
export function estimateRate(blocks: readonly Block[]): Estimate {
  const count = blocks.length;
  const seconds = total(blocks, "seconds");
  const drift = total(blocks, "drift");
  const surplus = total(blocks, "net") - drift;
  const xs = blocks.map((block) => block.net - block.drift - surplus * (block.seconds / seconds));
  const ys = blocks.map((block) => block.drift - drift * (block.seconds / seconds));
  const dot = (a: readonly number[], b: readonly number[]): number =>
    a.reduce((sum, value, k) => sum + value * b[k], 0);
  const spread = dot(xs, xs);
  const slope = spread > LEAST_SPREAD ? dot(xs, ys) / spread : 0;
  const residuals = ys.map((y, k) => y - slope * xs[k]);
  const squares = dot(residuals, residuals);
  const rate = (drift - slope * surplus) / seconds;
  // What is left is round-off, as when no rate depends on the neighbours.
  if (squares <= (1e-9 * drift) ** 2 / count) return { rate, standardError: 0, correlation: 0 };
  const correlation = dot(residuals.slice(1), residuals) / squares;
  const memory = Math.min(Math.max(correlation, 0), 0.9);
  const variance = (squares / (count - 2)) * (count + (spread > LEAST_SPREAD ? surplus ** 2 / spread : 0));
  return { rate, standardError: Math.sqrt((variance * (1 + memory)) / (1 - memory)) / seconds, correlation };
}
