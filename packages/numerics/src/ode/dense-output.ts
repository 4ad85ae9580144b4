import { knotsPassed } from "../expression/table";
import { invalidValue, show } from "../validate";
import type { Stepper } from "./types";

/** Both methods interpolate with a degree of four at most, so that five samples of a step hold all of it. */
const SHARES = [0, 0.25, 0.5, 0.75];

interface Piece {
  readonly times: readonly number[];
  readonly states: readonly Float64Array[];
}

/** The interpolants of all steps of a run. */
export class DenseOutput {
  private readonly pieces: Piece[] = [];

  /** Adds the stepper's last step; before the first, its starting point. */
  record(stepper: Stepper): void {
    const { previousT, t } = stepper;
    const times = [...new Set([...SHARES.map((share) => previousT + share * (t - previousT)), t])];
    this.pieces.push({ times, states: times.map((time) => stateAt(stepper, time)) });
  }

  evaluator(end: number): (t: number) => Float64Array {
    const starts = Float64Array.from(this.pieces, (piece) => piece.times[0]);
    return (t: number): Float64Array => {
      if (!(t >= starts[0] && t <= end)) throw invalidValue(["t"], `a time from ${show(starts[0])} to ${show(end)}`, t);
      const { times, states } = this.pieces[knotsPassed(starts, t) - 1];
      const weights = times.map((own) =>
        times.reduce((w, other) => (other === own ? w : w * ((t - other) / (own - other))), 1),
      );
      return states[0].map((first, i) => weights.reduce((sum, w, k) => sum + w * (states[k][i] - first), first));
    };
  }
}

export function stateAt(stepper: Stepper, t: number): Float64Array {
  const y = new Float64Array(stepper.y.length);
  stepper.interpolate(t, y);
  return y;
}
