import type { RunControl } from "@ostwald/numerics";
import { checkpoint, requireKnownKeys, requireNonNegative, requirePositive } from "@ostwald/numerics/internal";
import type { SurfaceRates } from "../face/face";
import { checkRates } from "../face/rates";
import { runEvents, runUntil, STRETCH_EVENTS, settled } from "./engine";
import { heightMap, heightVariance, meanHeight } from "./heights";
import {
  copyState,
  type EventCost,
  flatState,
  LATTICE_KEYS,
  type LatticeOptions,
  type LatticeState,
  MOST_TIMED_EVENTS,
} from "./state";

export interface SurfaceLatticeOptions extends LatticeOptions {
  /** Lattices of one seed are independent if their streams differ. Default 0. */
  stream?: number;
}

export interface AdvanceOptions extends RunControl {
  /** The call is refused as soon as it is clear that it needs more executed events than this. Default 1e10. */
  maxEvents?: number;
}

/** A periodic solid-on-solid surface, flat at the start, that can be advanced, looked at, saved and restored. */
export class SurfaceLattice {
  private state: LatticeState;

  constructor(rates: SurfaceRates, options: SurfaceLatticeOptions = {}) {
    requireKnownKeys(options, [], [...LATTICE_KEYS, "stream"]);
    this.state = flatState(checkRates(rates, ["rates"]), options, options.stream ?? 0);
  }

  /** Goes on from what `save` gave, bit for bit. */
  static restore(state: LatticeState): SurfaceLattice {
    const copy = copyState(state);
    const lattice = new SurfaceLattice(copy.rates, { lattice: 3 });
    lattice.state = copy;
    return lattice;
  }

  save(): LatticeState {
    return copyState(settled(this.state));
  }

  /** Sites a side. */
  get size(): number {
    return this.state.lattice;
  }

  /** Seconds since the start. */
  get time(): number {
    return this.state.time;
  }

  /** The layers grown since the start; negative if the face has dissolved. */
  get meanHeight(): number {
    return meanHeight(this.state);
  }

  get cost(): EventCost {
    return { events: Math.round(this.state.events), executedEvents: this.state.executedEvents };
  }

  /** The standard deviation of the heights, in layers. */
  roughness(): number {
    return Math.sqrt(heightVariance(this.state));
  }

  /** In layers above the flat start, row by row. */
  heights(): Float64Array {
    return heightMap(this.state);
  }

  /** Changes the conditions from now on. The surface stays as it is. */
  setRates(rates: SurfaceRates): void {
    this.state.rates = checkRates(rates, ["rates"]);
  }

  /** Runs for exactly `seconds`, and gives the layers grown meanwhile. */
  advance(seconds: number, options: AdvanceOptions = {}): number {
    requireNonNegative(seconds, ["seconds"]);
    requireKnownKeys(options, [], ["maxEvents", "signal", "onProgress"]);
    const maxEvents = requirePositive(options.maxEvents ?? MOST_TIMED_EVENTS, ["maxEvents"]);
    const { state } = this;
    const { time, molecules, executedEvents } = state;
    while (!runUntil(state, time + seconds, executedEvents + maxEvents))
      checkpoint(options, (state.time - time) / seconds);
    return (state.molecules - molecules) / state.heights.length;
  }

  /**
   * Runs for `events`, null ones included, or until none can change the surface, and gives the layers grown meanwhile.
   * Each event takes its mean time.
   */
  advanceEvents(events: number, control: RunControl = {}): number {
    requireNonNegative(events, ["events"]);
    requireKnownKeys(control, [], ["signal", "onProgress"]);
    const { state } = this;
    const { molecules } = state;
    for (let done = 0; done < events; ) {
      const stretch = runEvents(state, events - done);
      if (stretch.executed < STRETCH_EVENTS) break;
      done += stretch.events;
      checkpoint(control, Math.min(done / events, 1));
    }
    return (state.molecules - molecules) / state.heights.length;
  }
}
