/** The most terms that a recurrence may have. */
export const MAX_TERMS = 256;

/**
 * The monic polynomials orthogonal to a distribution, p[k+1] = (y − a[k]) p[k] − b[k] p[k−1] with b[0] = 0,
 * in the coordinate y = (x − origin) / unit.
 */
export class Recurrence {
  readonly a: Float64Array;
  readonly b: Float64Array;
  /** The integral of the distribution. */
  mass: number = Number.NaN;
  origin: number = Number.NaN;
  unit: number = Number.NaN;

  constructor(terms: number) {
    this.a = new Float64Array(terms);
    this.b = new Float64Array(terms);
  }

  place(mass: number, origin: number, unit: number): this {
    this.mass = mass;
    this.origin = origin;
    this.unit = unit;
    return this;
  }
}
