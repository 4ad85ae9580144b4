import type { InputSetup } from "../problem/setup";

/** A range so many times wider than the input, and than 1, may only stand for "no bound". */
const VAST = 1e4;

/** A large but sensible change of each input: the one given, its range, or failing those the largest value seen. */
export class InputScales {
  readonly values: Float64Array;

  constructor(private readonly inputs: readonly InputSetup[]) {
    this.values = new Float64Array(inputs.length);
  }

  reset(): void {
    this.values.fill(0);
  }

  /** Whether input j has no scale yet, and none follows from its settings. */
  isUnknown(j: number, peak: number): boolean {
    return this.values[j] === 0 && this.settled(j, peak) === undefined;
  }

  private settled(j: number, peak: number): number | undefined {
    const { lower, upper, scale } = this.inputs[j];
    if (upper === lower) return Math.abs(upper) || 1;
    return scale ?? (upper - lower < VAST * Math.max(peak, 1) ? upper - lower : undefined);
  }

  /** Takes note of the largest size that input j has in a plan. */
  see(j: number, peak: number): void {
    this.values[j] = this.settled(j, peak) ?? (Math.max(this.values[j], peak) || 1);
  }

  /** For an input that seems to do nothing. Returns false if its scale is beyond doubt. */
  widen(j: number): boolean {
    const { lower, upper, scale } = this.inputs[j];
    const widest = upper - lower < 1e19 ? upper - lower : 1;
    if (scale !== undefined || this.values[j] >= widest) return false;
    this.values[j] = Math.min(1e4 * this.values[j], widest);
    return true;
  }
}
