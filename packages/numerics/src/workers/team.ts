// Threads that share the blocks of one short job in shared memory, many thousands of times in a row.
import { ComputationError } from "../errors";
import { canShareMemory, startThread, type Thread, type WorkerSource } from "./platform";
import { serveTasks } from "./serve";

/** The places of a control array: blocks that no thread has taken, blocks that have ended, and whether one threw. */
const UNCLAIMED = 0;
const ENDED = 1;
const FAILED = 2;
/** In place of a count of blocks, sends the workers on to their next message. */
const DISMISSED = -1;
/** Looks at a counter before a thread goes to sleep on it: some tens of microseconds. */
const SPINS = 5000;
const WAIT_MILLISECONDS = 100;

/** Work in blocks that may run in any order and at the same time. All that changes between runs lies in shared memory. */
export interface SharedWork {
  /** What a worker needs to make its own `perform`: plain data, WebAssembly modules and shared memory. */
  readonly data: unknown;
  perform(block: number): void;
}

export interface TeamLimits {
  /** The least work that is worth waking a thread for. */
  readonly secondsPerThread: number;
  /** Workers start after this much work that they could have shared. */
  readonly secondsBeforeStart: number;
  /** A worker that ends no block for so long counts as dead. */
  readonly secondsOfPatience: number;
}

const LIMITS: TeamLimits = { secondsPerThread: 2e-4, secondsBeforeStart: 0.05, secondsOfPatience: 30 };

/**
 * The calling thread and up to `threads` - 1 workers. Each takes the next block when it is free, so the load is even,
 * and a worker that starts late or never is not waited for. Workers do not keep the process alive.
 */
export class Team {
  readonly threads: number;
  /** How many blocks workers have done. */
  blocksByWorkers = 0;

  private readonly limits: TeamLimits;
  private readonly workers: Thread[] = [];
  private job?: { readonly work: SharedWork; readonly control: Int32Array; told: number };
  private seconds = 0;

  /** `source` is a module that calls `serveTeam`. */
  constructor(
    threads: number,
    private readonly source: WorkerSource,
    limits: Partial<TeamLimits> = {},
  ) {
    this.threads = canShareMemory() ? threads : 1;
    this.limits = { ...LIMITS, ...limits };
  }

  /** Does the blocks from `blocks` - 1 down to 0, which take about `seconds` on one thread, and returns when all have ended. */
  run(work: SharedWork, blocks: number, seconds: number): void {
    const helpers = Math.min(this.threads, blocks, Math.floor(seconds / this.limits.secondsPerThread)) - 1;
    if (helpers > 0) this.seconds += seconds;
    if (helpers < 1 || this.seconds < this.limits.secondsBeforeStart) {
      for (let block = blocks - 1; block >= 0; block--) work.perform(block);
      return;
    }
    const control = this.enlist(work, helpers);
    Atomics.store(control, ENDED, 0);
    Atomics.store(control, UNCLAIMED, blocks);
    Atomics.notify(control, UNCLAIMED, helpers);
    let own = 0;
    for (let block = claim(control); block >= 0; block = claim(control), own++) work.perform(block);
    this.awaitBlocks(control, blocks - own);
    this.blocksByWorkers += blocks - own;
  }

  /** Whether work of so many seconds is enough for a second thread. */
  wouldShare(seconds: number): boolean {
    return this.threads > 1 && seconds >= 2 * this.limits.secondsPerThread;
  }

  close(): void {
    this.dismiss();
    for (const worker of this.workers.splice(0)) worker.stop();
  }

  private enlist(work: SharedWork, helpers: number): Int32Array {
    if (this.job?.work !== work) this.dismiss();
    this.job ??= { work, control: new Int32Array(new SharedArrayBuffer(12)), told: 0 };
    const { job, workers } = this;
    const ignore = (): void => {};
    for (; job.told < helpers; job.told++) {
      workers[job.told] ??= startThread(this.source, ignore, ignore);
      workers[job.told].setIdle(true);
      workers[job.told].send({ task: { data: work.data, control: job.control } });
    }
    return job.control;
  }

  private dismiss(): void {
    if (!this.job) return;
    Atomics.store(this.job.control, UNCLAIMED, DISMISSED);
    Atomics.notify(this.job.control, UNCLAIMED);
    this.job = undefined;
  }

  /** Waits are counted, not timed, so that a process that was suspended does not give up on waking. */
  private awaitBlocks(control: Int32Array, blocks: number): void {
    let waits = (1000 * this.limits.secondsOfPatience) / WAIT_MILLISECONDS;
    for (let ended = Atomics.load(control, ENDED); ended < blocks && waits > 0; ended = Atomics.load(control, ENDED)) {
      if (!awaitChange(control, ENDED, ended, WAIT_MILLISECONDS)) waits--;
    }
    if (Atomics.load(control, ENDED) === blocks && !Atomics.load(control, FAILED)) return;
    this.close();
    const reason = waits > 0 ? "failed" : "stopped answering";
    throw new ComputationError("worker-failed", `the worker ${this.source.file} ${reason}. Try one thread.`);
  }
}

/** The one call of a team's worker module. `prepare` gets the `data` of some shared work, and gives its `perform`. */
export function serveTeam<Data>(prepare: (data: Data) => SharedWork["perform"]): void {
  serveTasks(() => ({ data, control }: { data: Data; control: Int32Array }): void => {
    const perform = prepare(data);
    while (Atomics.load(control, UNCLAIMED) !== DISMISSED) {
      const block = claim(control);
      if (block < 0) {
        awaitChange(control, UNCLAIMED, 0, Infinity);
        continue;
      }
      try {
        perform(block);
      } catch {
        Atomics.store(control, FAILED, 1);
      }
      Atomics.add(control, ENDED, 1);
      Atomics.notify(control, ENDED);
    }
  });
}

/** Takes a block, or gives -1 if none is left. */
function claim(control: Int32Array): number {
  for (;;) {
    const left = Atomics.load(control, UNCLAIMED);
    if (left <= 0) return -1;
    if (Atomics.compareExchange(control, UNCLAIMED, left, left - 1) === left) return left - 1;
  }
}

/** False if the time ran out. */
function awaitChange(control: Int32Array, place: number, value: number, milliseconds: number): boolean {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(control, place) !== value) return true;
  return Atomics.wait(control, place, value, milliseconds) !== "timed-out";
}
