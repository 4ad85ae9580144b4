// The reduced model splits the crystals into groups, of seeds by size and of nuclei by age, and follows the moments of each.
import type { Model } from "@ostwald/pbe-solvers";

/** A group has m0 to m5. */
export const ORDERS = 6;

export type Points = Model["initial"]["points"];

/** The moments of `count` groups of about equal mass, one after the other. The sizes ascend. */
export function groupMoments({ sizes, numbers }: Points, count: number): Float64Array {
  const moments = new Float64Array(count * ORDERS);
  const total = sizes.reduce((sum, x, i) => sum + numbers[i] * x ** 3, 0);
  let passed = 0;
  for (let i = 0; i < sizes.length; i++) {
    const mass = numbers[i] * sizes[i] ** 3;
    const group = total > 0 ? Math.min(Math.floor((count * (passed + mass / 2)) / total), count - 1) : 0;
    passed += mass;
    for (let k = 0, term = numbers[i]; k < ORDERS; k++, term *= sizes[i]) moments[group * ORDERS + k] += term;
  }
  return moments;
}

/** Two sizes for each group, which have its m0 to m3. */
export class GroupNodes {
  readonly sizes: Float64Array;
  readonly numbers: Float64Array;
  /** For each node, the powers of its size, raised so that the nodes have the group's higher moments too. */
  readonly powers: Float64Array;

  constructor(private readonly groups: number) {
    this.sizes = new Float64Array(2 * groups);
    this.numbers = new Float64Array(2 * groups);
    this.powers = new Float64Array(2 * groups * ORDERS);
  }

  update(y: Float64Array, first: number): void {
    const { sizes, numbers, powers } = this;
    for (let i = 0, at = first; i < 2 * this.groups; i += 2, at += ORDERS) {
      this.place(y, at, i);
      for (let k = 0, low = 1, high = 1; k < ORDERS; k++, low *= sizes[i], high *= sizes[i + 1]) {
        const held = numbers[i] * low + numbers[i + 1] * high;
        const raise = k > 3 && held > 0 ? Math.max(y[at + k] / held, 0) : 1;
        powers[i * ORDERS + k] = low * raise;
        powers[(i + 1) * ORDERS + k] = high * raise;
      }
    }
  }

  private place(y: Float64Array, at: number, i: number): void {
    const { sizes, numbers } = this;
    const number = Math.max(y[at], 0);
    sizes[i] = sizes[i + 1] = number > 0 ? Math.cbrt(Math.max(y[at + 3], 0) / number) : 0;
    numbers[i] = numbers[i + 1] = number / 2;
    const mean = y[at + 1] / number;
    const variance = y[at + 2] / number - mean * mean;
    if (!(mean > 0 && variance > 1e-10 * mean * mean)) return;
    const skew = (y[at + 3] / number - mean * (3 * variance + mean * mean)) / (2 * variance);
    const half = Math.sqrt(skew * skew + variance);
    if (!(mean + skew - half >= 0)) {
      // No distribution of positive sizes has these moments. The nearest has a node at zero.
      if (!(y[at + 3] > 0)) return;
      sizes[i] = 0;
      sizes[i + 1] = Math.max(y[at + 3] / y[at + 2], sizes[i + 1]);
      numbers[i + 1] = y[at + 3] / sizes[i + 1] ** 3;
      numbers[i] = Math.max(number - numbers[i + 1], 0);
      return;
    }
    sizes[i] = mean + skew - half;
    sizes[i + 1] = mean + skew + half;
    numbers[i] = (number * (half + skew)) / (2 * half);
    numbers[i + 1] = number - numbers[i];
  }
}
