import type { Model } from "../problem/model";
import { FIRST_STATE } from "./ledger";

/** Particles are new for this share of the run. */
const NEW = 1e-4;
/** A crawl is so many tries, each shorter than these shares of the time so far and of the run. */
const PATIENCE = 150;
const OF_TIME = 1e-2;
const OF_RUN = 1e-7;
/** In which no state changes by more than this share. */
const STILL = 1e-7;

/**
 * Where nucleation sets in as a slow state passes a value, such as saturation, its rate is at first that state's round-off.
 * No step, however short, then meets a tolerance relative to the first particles, and in a short one the state stands
 * still. This watches for that crawl, and lets ever longer steps pass until it is over.
 */
export class OnsetWatch {
  private lastEmpty = -Infinity;
  private tries = 0;
  private longest = 0;
  private readonly places: number[];

  constructor(private readonly model: Model) {
    this.places = model.states.flatMap(({ initial }, i) => (initial === 0 ? [] : [FIRST_STATE + i]));
  }

  /** Whether the particles' errors are to be ignored in a step that was tried at `from`. `isEmpty` is of that time. */
  excuses(from: number, step: number, isEmpty: boolean, before: Float64Array, after: Float64Array): boolean {
    const { places, model } = this;
    if (isEmpty) this.lastEmpty = from;
    if (places.length === 0 || from - this.lastEmpty > NEW * model.end) {
      this.tries = this.longest = 0;
      return false;
    }
    if (!(step > 0 && step < OF_RUN * model.end)) return false;
    for (const k of places) if (!(Math.abs(after[k] - before[k]) <= STILL * Math.abs(before[k]))) return false;
    if (this.tries < PATIENCE) {
      if (step < OF_TIME * from) this.tries++;
      return false;
    }
    this.longest = 1.2 * (this.longest || step);
    return step <= this.longest;
  }
}
