import type { RunControl } from "../run-control";

/** Performs the tasks at `indices`, and calls `keep` as each ends. It rejects if a task or `keep` throws. */
export type PerformTasks<Result> = (
  indices: readonly number[],
  keep: (result: Result, index: number) => void,
) => Promise<void>;

/**
 * Keeps the results of tasks, so that a computation that is run again need not repeat them. A store is handed every
 * batch of tasks in turn, and decides which of them are performed.
 */
export interface TaskStore {
  /** The results of all the tasks, in their order: those that the store holds, and the rest through `perform`. */
  complete<Result>(tasks: readonly unknown[], perform: PerformTasks<Result>): Promise<Result[]>;
}

/** Options of every computation that is made of independent tasks. Its result does not depend on them. */
export interface TaskOptions extends RunControl {
  /** The most threads to use. Default: one for each core. With 1, the calling thread does the work. */
  threads?: number;
  store?: TaskStore;
}
