import { ComputationError, type Warning } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { Grid } from "./grid";
import { percent } from "./grid-warnings";
import { matchMass } from "./projection";
import { scale, zeroNegatives } from "./vectors";

/** A smaller share is round-off. */
const NOTICEABLE = 1e-12;
/** Negative counts that outnumber the true particles by this factor leave nothing of the solution. */
const BLOWN_UP = 10;
const ADVICE = "This scheme oscillates at steep fronts; the default one does not.";

/** The time integration may leave a cell that is all but empty below zero. Its neighbours make that up. */
export function liftNegatives(grid: Grid, counts: Float64Array): void {
  if (counts.every((count) => count >= 0)) return;
  const [number, mass] = [grid.moment(counts, 0), grid.mass(counts)];
  zeroNegatives(counts);
  scale(counts, number > 0 ? number / grid.moment(counts, 0) : 0);
  matchMass(grid, counts, Math.max(mass, 0));
}

/** Keeps the worst undershoot of a scheme that does not prevent one. */
export class NegativeWatch {
  private worst = 0;
  private worstTime = 0;
  private peak = 0;

  note(t: number, counts: Float64Array): void {
    let [negative, positive] = [0, 0];
    for (let i = 0; i < counts.length; i++) {
      if (counts[i] < 0) negative -= counts[i];
      else positive += counts[i];
    }
    this.peak = Math.max(this.peak, positive - negative);
    const share = negative / this.peak;
    if (share > BLOWN_UP) {
      const detail = `by t = ${show(t)} negative counts far outnumber the particles. ${ADVICE}`;
      throw new ComputationError("unstable-scheme", detail, ["method"]);
    }
    if (share > this.worst) [this.worst, this.worstTime] = [share, t];
  }

  warnings(): Warning[] {
    if (this.worst <= NOTICEABLE) return [];
    const message = `Counts turned negative: at t = ${show(this.worstTime)} those below zero came to ${percent(this.worst)} of the particles. ${ADVICE}`;
    return [{ code: "negative-counts", message }];
  }
}
