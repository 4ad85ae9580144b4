// The work that goes to workers: one stretch of one chain.
import { type RunControl, type TaskOptions, WorkerPool } from "@ostwald/numerics";
import { checkpoint } from "@ostwald/numerics/internal";
import { bondOrder } from "../model/configuration";
import type { Potential } from "../model/potential";
import type { State } from "../model/state";
import { Chain } from "./chain";
import type { SavedState } from "./saved-state";
import { type Tempering, temper } from "./tempering-walk";
import { joinTraces, record, sliceTrace, type Trace } from "./trace";

export interface Stretch {
  readonly saved: SavedState;
  /** Sweeps at a fixed volume, and then at a free one, during which the steps are tuned and nothing is recorded. */
  readonly held?: number;
  readonly tuning?: number;
  readonly samples: number;
  /** Sweeps from one sample to the next. */
  readonly stride: number;
  /** Ends the stretch, and takes back its last samples, if the particles have crystallized. */
  readonly mustStayFluid?: boolean;
  readonly tempering?: Tempering;
}

export interface StretchResult {
  readonly saved: SavedState;
  readonly trace: Trace;
  readonly acceptance: { readonly displacement: number; readonly volume: number };
  readonly energyDrift: number;
  readonly hasCrystallized: boolean;
  readonly tempering?: Tempering;
}

export type StretchPool = WorkerPool<Stretch, StretchResult>;

export const TASK_KEYS = ["threads", "store", "signal", "onProgress"] as const;

/** Sweeps between looks at the order and at the signal. */
const LOOK_INTERVAL = 1000;

/** About the sweeps that take a second. It decides how runs are cut into tasks, so it must not come from a clock. */
export function sweepsPerSecond({ name }: Potential, particles: number): number {
  const nanoseconds = { ideal: 25, "hard-sphere": 70, "lennard-jones": 50 + 0.7 * particles, table: 5 * particles }[
    name
  ];
  return Math.ceil(1e9 / (nanoseconds * particles));
}

/** Beyond what the noise of a fluid gives, and below a warm crystal's 0.4. */
function isCrystalline(chain: Chain): boolean {
  return bondOrder(chain.configuration()) > 0.2 + 1.5 / Math.sqrt(6 * chain.particles);
}

export function performStretch(stretch: Stretch, control: RunControl): StretchResult {
  const { saved, held = 0, tuning = 0, samples, stride, mustStayFluid = false } = stretch;
  const chain = Chain.restore(saved);
  const walk = stretch.tempering && temper(chain, stretch.tempering);
  const advance = (): void => (walk ? walk.advance(stride) : chain.advance(stride));
  chain.tune(held, 0);
  chain.tune(tuning, chain.volumeMoves, walk?.learn);
  const parts = [record(chain, 0, advance)];
  const perLook = Math.ceil(LOOK_INTERVAL / stride);
  let hasCrystallized = false;
  for (let done = 0; done < samples && !hasCrystallized; done += perLook) {
    checkpoint(control, (held + tuning + done * stride) / (held + tuning + samples * stride));
    parts.push(record(chain, Math.min(perLook, samples - done), advance));
    hasCrystallized = mustStayFluid && isCrystalline(chain);
  }
  if (hasCrystallized) parts.push(sliceTrace(parts.splice(-2)[0], 0, Math.floor(perLook / 2)));
  const { acceptance, energyDrift } = chain;
  return {
    saved: chain.close(),
    trace: joinTraces(parts),
    acceptance,
    energyDrift,
    hasCrystallized,
    tempering: walk?.progress(),
  };
}

/** A new chain that starts where another stands. */
export function branch(from: SavedState, state: State, seed: number, stream: number): SavedState {
  const chain = Chain.restore(from);
  chain.setState(state);
  chain.reseed(seed, stream);
  return chain.close();
}

/** Lends a pool to `work`, and closes it afterwards. */
export async function withPool<Result>(
  { threads, store }: TaskOptions,
  work: (pool: StretchPool) => Promise<Result>,
): Promise<Result> {
  const worker = {
    file: "./cell-model-mc-worker.js",
    base: import.meta.url,
    inBrowser: (): Worker => new Worker(new URL("./cell-model-mc-worker.js", import.meta.url), { type: "module" }),
  };
  const pool: StretchPool = new WorkerPool(performStretch, { threads, store, worker });
  try {
    return await work(pool);
  } finally {
    pool.close();
  }
}
