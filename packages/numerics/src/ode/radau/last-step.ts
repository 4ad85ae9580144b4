import { VectorPool } from "../buffers";
import { collocate, collocationWeight, NODES, type Stages } from "./tableau";

/** Beyond this many times its own length, a step's cubic says nothing. */
const FARTHEST_REACH = 12;

/** The collocation cubic of the last step: its dense output, and the first guess for the next. */
export class LastStep {
  /** 0 if there is nothing to extrapolate. */
  h = 0;
  private readonly increments = new VectorPool(3);
  private readonly start = new VectorPool(1);

  record(y: Float64Array, z: Stages, h: number): void {
    const increments = this.increments.resize(y.length);
    for (let s = 0; s < 3; s++) increments[s].set(z[s]);
    this.start.resize(y.length)[0].set(y);
    this.h = h;
  }

  /** Keeps the cubics of the components `from`, which are now the components `to` of a state of length `n`. */
  renumber(n: number, from: readonly number[], to: readonly number[]): void {
    if (this.h === 0) return;
    const kept = this.increments.vectors.map((increment) => from.map((i) => increment[i]));
    this.increments.resize(n).forEach((increment, s) => {
      increment.fill(0);
      for (let k = 0; k < to.length; k++) increment[to[k]] = kept[s][k];
    });
  }

  interpolate(theta: number, y: Float64Array): void {
    collocate(this.start.vectors[0], this.increments.vectors, theta, y);
  }

  predict(h: number, z: Stages): void {
    const [a, b, c] = this.increments.vectors;
    for (let s = 0; s < 3; s++) {
      const guess = z[s].fill(0);
      if (h > FARTHEST_REACH * this.h) continue;
      const theta = 1 + (NODES[s] * h) / this.h;
      const u = collocationWeight(0, theta);
      const v = collocationWeight(1, theta);
      const w = collocationWeight(2, theta) - 1;
      for (let i = 0; i < guess.length; i++) guess[i] = u * a[i] + v * b[i] + w * c[i];
    }
  }
}
