import type { Random } from "@ostwald/numerics";
import type { Resampler } from "./swarm/resampler";
import type { Swarm } from "./swarm/swarm";
import type { Observer, System } from "./system";

/** What the parts of one replica share. */
export interface Stage {
  readonly system: System;
  readonly observer: Observer;
  readonly resampler: Resampler;
  readonly random: Random;
  readonly swarm: Swarm;
  /** The ledger and the states. */
  readonly head: Float64Array;
  /** The number of particles to keep. */
  readonly target: number;
}
