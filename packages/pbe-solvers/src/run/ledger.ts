import type { Model } from "../problem/model";
import type { Conditions } from "../problem/problem";
import type { Ledger } from "../solution";

/** Every method's state vector starts alike: the ledger's entries at these places, then the model's states. */
export const GROWN = 0;
export const NUCLEATED = 1;
export const FED = 2;
export const REMOVED = 3;
export const LOST = 4;
export const FIRST_STATE = 5;

/** How many components come before the method's own. */
export function headLength(model: Model): number {
  return FIRST_STATE + model.states.length;
}

/** A state vector at the start, with `ownLength` zeros for the method's own components. */
export function startingVector(model: Model, ownLength: number): Float64Array {
  const y = new Float64Array(headLength(model) + ownLength);
  for (const [i, state] of model.states.entries()) y[FIRST_STATE + i] = state.initial;
  return y;
}

/** The places of the states, which are the usual cause of stiffness. */
export function stateColumns(model: Model): number[] {
  return model.states.map((_, i) => FIRST_STATE + i);
}

/** Writes the states' rates into `dydt`, which must already hold those of `GROWN` and `NUCLEATED`. */
export function writeStateRates(model: Model, now: Conditions, dydt: Float64Array): void {
  const formed = dydt[GROWN] + dydt[NUCLEATED];
  for (let i = 0; i < model.states.length; i++) {
    const { rate, perMassFormed } = model.states[i];
    dydt[FIRST_STATE + i] = (rate ? rate.at(now)(0, 0) : 0) + perMassFormed * formed;
  }
}

/** Books `mass` that growth gave the particles beyond what `y` has recorded, and takes it from the states that supply it. */
export function bookGrowth(model: Model, y: Float64Array, mass: number): void {
  y[GROWN] += mass;
  for (let i = 0; i < model.states.length; i++) y[FIRST_STATE + i] += model.states[i].perMassFormed * mass;
}

export function readLedger(y: ArrayLike<number>): Ledger {
  return { grown: y[GROWN], nucleated: y[NUCLEATED], fed: y[FED], removed: y[REMOVED], lost: y[LOST] };
}

/**
 * The error that a step may make in the ledger and the states. The ledger follows from the particles and so sets no limit.
 * A state is held to `tolerance` of its size, or of a small share of the largest size that it has had.
 */
export class HeadTolerance {
  private readonly peaks: Float64Array;
  private readonly tried: Float64Array;
  private readonly isClosed: boolean[];

  constructor(
    model: Model,
    private readonly tolerance: number,
  ) {
    this.peaks = Float64Array.from(model.states, (state) => Math.abs(state.initial));
    this.tried = new Float64Array(model.states.length);
    this.isClosed = model.states.map((state) => state.rate === undefined);
  }

  write(before: Float64Array, after: Float64Array, allowed: Float64Array): void {
    allowed.fill(Infinity, 0, FIRST_STATE);
    for (let i = 0; i < this.peaks.length; i++) {
      const k = FIRST_STATE + i;
      // A state that leaves zero like a fractional power of time has the same relative error in a step of any length.
      // The longer steps that were tried first give it a scale.
      const fromZero = before[k] === 0 && Number.isFinite(after[k]);
      this.tried[i] = fromZero ? Math.max(this.tried[i], Math.abs(after[k])) : 0;
      this.peaks[i] = Math.max(this.peaks[i], Math.abs(before[k]));
      const floor = Math.max(1e-9 * this.peaks[i], 1e-6 * this.tried[i]);
      allowed[k] = this.tolerance * Math.max(Math.abs(before[k]), Math.abs(after[k]), floor, 1e-100);
      // A closed solute that overshoots saturation stays there. So as it settles, its error must shrink with its change.
      const settling = Math.max(0.01 * Math.abs(after[k] - before[k]), 1e-3 * allowed[k]);
      if (this.isClosed[i] && after[k] !== before[k] && settling < allowed[k]) allowed[k] = settling;
    }
  }
}
