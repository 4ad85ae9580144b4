import { CancelledError } from "../errors";
import { checkpoint, partOfRun, type RunControl } from "../run-control";
import { requireInteger, requireKnownKeys } from "../validate";
import { Lane } from "./lane";
import type { TaskFunction } from "./messages";
import { canStart, coreCount, type WorkerSource } from "./platform";
import type { TaskStore } from "./store";

const MOST_THREADS = 4096;
/** How often the signal is looked at, and how long the calling thread works before it lets other events in. */
const POLL_MILLISECONDS = 30;

export interface PoolOptions {
  /** The most threads to use. Default: one for each core. With 1, the calling thread does the work. */
  threads?: number;
  /** The module that does the same work in a worker. Without it, the calling thread does it all. */
  worker?: WorkerSource;
  /** Keeps finished tasks, and gives back those of an earlier run. */
  store?: TaskStore;
}

export interface MapOptions<Result> extends RunControl {
  /** Called as each task ends, in no fixed order. */
  onResult?: (result: Result, index: number) => void;
}

/**
 * Runs independent tasks on worker threads. Tasks and results are plain data. Workers start when they are first needed,
 * and serve every later `map` until `close`.
 */
export class WorkerPool<Task, Result> {
  private readonly lanes: Lane[];
  private readonly store: TaskStore | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  /** `perform` does a task on the calling thread, just as the worker module does it in a worker. */
  constructor(
    private readonly perform: TaskFunction<Task, Result>,
    options: PoolOptions = {},
  ) {
    requireKnownKeys(options, [], ["threads", "worker", "store"]);
    this.store = options.store;
    const { threads = coreCount(), worker } = options;
    requireInteger(threads, ["threads"], 1, MOST_THREADS);
    this.lanes =
      worker && threads > 1 && canStart(worker) ? Array.from({ length: threads }, () => new Lane(worker)) : [];
  }

  /** The results in the order of the tasks. If tasks throw, the promise rejects with the error of the first of them. */
  async map(tasks: readonly Task[], options: MapOptions<Result> = {}): Promise<Result[]> {
    requireKnownKeys(options, [], ["signal", "onProgress", "onResult"]);
    const results = this.queue.then(() => {
      checkpoint(options, 0);
      return this.store ? this.through(this.store, tasks, options) : this.run(tasks, options);
    });
    this.queue = results.catch(() => {});
    return results;
  }

  /** Ends the workers, and with them any task that they have in hand. */
  close(): void {
    for (const lane of this.lanes) lane.stop();
  }

  private run(tasks: readonly Task[], options: MapOptions<Result>): Promise<Result[]> {
    return this.lanes.length > 0 && tasks.length > 1 ? this.inWorkers(tasks, options) : this.here(tasks, options);
  }

  private async through(store: TaskStore, tasks: readonly Task[], options: MapOptions<Result>): Promise<Result[]> {
    const performed = new Set<number>();
    const results = await store.complete<Result>(tasks, async (indices, keep) => {
      const onResult = (result: Result, position: number): void => {
        keep(result, indices[position]);
        performed.add(indices[position]);
        options.onResult?.(result, indices[position]);
      };
      const chosen = indices.map((index) => tasks[index]);
      if (chosen.length === 0) return;
      await this.run(chosen, { ...partOfRun(options, 1 - chosen.length / tasks.length, 1), onResult });
    });
    for (const [index, result] of results.entries()) if (!performed.has(index)) options.onResult?.(result, index);
    checkpoint(options, 1);
    return results;
  }

  private async here(tasks: readonly Task[], options: MapOptions<Result>): Promise<Result[]> {
    const results: Result[] = [];
    let rested = Date.now();
    for (const [index, task] of tasks.entries()) {
      results.push(await this.perform(task, partOfRun(options, index / tasks.length, (index + 1) / tasks.length)));
      options.onResult?.(results[index], index);
      if (Date.now() - rested > POLL_MILLISECONDS) {
        await new Promise((resolve) => setTimeout(resolve));
        rested = Date.now();
      }
      checkpoint(options, (index + 1) / tasks.length);
    }
    return results;
  }

  private async inWorkers(tasks: readonly Task[], options: MapOptions<Result>): Promise<Result[]> {
    const lanes = this.lanes.slice(0, tasks.length);
    const results = new Array<Result>(tasks.length);
    const running = new Map<Lane, number>();
    let failure: { index: number; error: unknown } | undefined;
    let next = 0;
    let done = 0;
    // Earlier tasks are left to end, since one of them may yet fail, as it would have on one thread.
    const fail = (index: number, error: unknown): void => {
      if (failure && failure.index <= index) return;
      failure = { index, error };
      for (const [lane, other] of running) if (other > index) lane.stop();
    };
    const work = async (lane: Lane): Promise<void> => {
      while (!failure && next < tasks.length) {
        const index = next++;
        let share = 0;
        const advance = (fraction: number): void => {
          done += Math.max(fraction - share, 0);
          share = Math.max(fraction, share);
          options.onProgress?.(Math.min(done / tasks.length, 1));
        };
        running.set(lane, index);
        try {
          results[index] = (await lane.perform(tasks[index], advance)) as Result;
          options.onResult?.(results[index], index);
          advance(1);
        } catch (error) {
          fail(index, error);
        }
        running.delete(lane);
        watch();
      }
    };
    const watch = (): void => {
      if (options.signal?.aborted) fail(-1, new CancelledError());
    };
    const timer = options.signal && setInterval(watch, POLL_MILLISECONDS);
    await Promise.all(lanes.map(work));
    clearInterval(timer);
    if (failure) throw failure.error;
    options.onProgress?.(1);
    return results;
  }
}
