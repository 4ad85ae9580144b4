/** Samples a step, which make the record a polynomial as accurate as the step's own interpolant. */
const SAMPLES = 6;
const PLACES = Float64Array.from({ length: SAMPLES }, (_, i) => (1 - Math.cos((Math.PI * i) / (SAMPLES - 1))) / 2);

/** The past of one quantity, as a polynomial for each step. Steps older than `lag` are forgotten. */
export class DelayLine {
  private steps: { from: number; to: number; values: Float64Array }[] = [];

  constructor(
    private readonly lag: number,
    private readonly atStart: number,
  ) {}

  record(from: number, to: number, valueAt: (t: number) => number): void {
    const values = PLACES.map((place) => valueAt(from + place * (to - from)));
    this.steps.push({ from, to, values });
    const half = this.steps.length >> 1;
    if (this.steps[half].to < from - this.lag) this.steps = this.steps.slice(half);
  }

  /** The value at `t` - `lag`. */
  recall(t: number): number {
    const past = t - this.lag;
    const { steps } = this;
    if (past <= 0 || steps.length === 0) return this.atStart;
    let first = 0;
    for (let last = steps.length - 1; first < last; ) {
      const middle = (first + last) >> 1;
      if (steps[middle].to < past) first = middle + 1;
      else last = middle;
    }
    const { from, to, values } = steps[first];
    const place = Math.min((past - from) / (to - from), 1);
    // Barycentric interpolation on Chebyshev points.
    let sum = 0;
    let weights = 0;
    for (let i = 0; i < SAMPLES; i++) {
      if (place === PLACES[i]) return values[i];
      const weight = ((i % 2 ? -1 : 1) * (i === 0 || i === SAMPLES - 1 ? 0.5 : 1)) / (place - PLACES[i]);
      sum += weight * values[i];
      weights += weight;
    }
    return sum / weights;
  }
}
