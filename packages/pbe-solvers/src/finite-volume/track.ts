import { addDifference, addParabola, addScaled } from "../sectional/vectors";

/** The course of a vector over several steps, as a polynomial for each. Its memory is reused after `clear`. */
export class Track {
  steps = 0;
  private readonly pieces: { from: number; to: number; values: Float64Array[] }[] = [];

  constructor(
    private readonly length: number,
    private readonly degree: number,
  ) {}

  clear(): void {
    this.steps = 0;
  }

  /** Adds the last step of `source`. */
  record(from: number, to: number, source: { interpolate(t: number, out: Float64Array): void }): void {
    const { degree, pieces } = this;
    if (this.steps === pieces.length) {
      pieces.push({ from, to, values: Array.from({ length: degree + 1 }, () => new Float64Array(this.length)) });
    }
    const piece = pieces[this.steps++];
    piece.from = from;
    piece.to = to;
    for (let k = 0; k <= degree; k++)
      source.interpolate(k === degree ? to : from + ((to - from) * k) / degree, piece.values[k]);
  }

  /** Adds the vector at `t`, less `base` if given, to `out`. */
  addTo(t: number, out: Float64Array, base?: Float64Array): void {
    const { degree, pieces } = this;
    let index = 0;
    while (index < this.steps - 1 && pieces[index].to < t) index++;
    const { from, to, values } = pieces[index];
    const place = (degree * (t - from)) / (to - from);
    if (degree === 2 && base) {
      addParabola(out, place, values, base);
      return;
    }
    // Differences from the first value keep a constant exact.
    const first = values[0];
    if (base) addDifference(out, 1, first, base);
    else addScaled(out, 1, first);
    for (let k = 1; k <= degree; k++) {
      let weight = 1;
      for (let other = 0; other <= degree; other++) if (other !== k) weight *= (place - other) / (k - other);
      addDifference(out, weight, values[k], first);
    }
  }
}
