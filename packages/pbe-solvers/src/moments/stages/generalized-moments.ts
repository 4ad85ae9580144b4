import type { Points } from "../../population/population";
import type { Coordinate } from "../terms/coordinate";
import type { Sources } from "../terms/sources";
import { Laguerre, Powers, type Weighting } from "../terms/test-functions";
import { meanSize } from "./stage";

/**
 * Grosch's (2007) vector ξ, as a part of a state vector: the integrals of the powers of z, or of the Laguerre polynomials
 * of z over its mean. The first Laguerre moment is then zero, and the mean takes its place.
 */
export class GeneralizedMoments {
  readonly tests: Powers | Laguerre;
  private readonly laguerre: boolean;

  /** Writes the moments of a rule in z into `y`, from `offset` on. */
  constructor(
    weighting: Weighting,
    rule: Points,
    y: Float64Array,
    private readonly offset: number,
  ) {
    const count = 2 * rule.sizes.length;
    this.laguerre = weighting === "laguerre";
    this.tests = new (this.laguerre ? Laguerre : Powers)(count, meanSize(rule));
    for (const [i, z] of rule.sizes.entries()) this.tests.addValues(z, rule.numbers[i], y, offset);
    if (this.laguerre) y[offset + 1] = this.tests.scale;
  }

  /** Sets `tests` from a state vector. */
  follow(y: Float64Array): void {
    if (this.laguerre) this.tests.scale = y[this.offset + 1];
  }

  /** Writes the integrals of `tests` into `integrals`, from `start` on. */
  read(y: Float64Array, integrals: Float64Array, start: number): void {
    for (let k = 0; k < this.tests.count; k++) integrals[start + k] = y[this.offset + k];
    if (this.laguerre) integrals[start + 1] = 0;
  }

  /** It clears what follows the moments in `dydt`. */
  writeRates(sources: Sources, coordinate: Coordinate, rule: Points, y: Float64Array, dydt: Float64Array): void {
    const { tests, offset } = this;
    sources.project(tests, coordinate, rule, rule.sizes.length, dydt, offset);
    if (!this.laguerre) return;
    // Eq. 15, with u L_k'(u) = k (L_k - L_(k-1)). The mean moves so that the first moment stays zero.
    const shrinking = dydt[offset + 1] / y[offset];
    dydt[offset + 1] = -shrinking * tests.scale;
    for (let k = 2; k < tests.count; k++) {
      dydt[offset + k] += shrinking * k * (y[offset + k] - (k === 2 ? 0 : y[offset + k - 1]));
    }
  }

  /** A Laguerre moment may pass through zero, so its error is measured against m0. */
  loosen(y: Float64Array, tolerance: number, allowed: Float64Array): void {
    for (let k = 2; this.laguerre && k < this.tests.count; k++) {
      allowed[this.offset + k] = Math.max(allowed[this.offset + k], 0.1 * tolerance * y[this.offset]);
    }
  }
}
