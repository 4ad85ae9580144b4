import type { Benchmark } from "./benchmark";

/** Every benchmark, in the order in which they run. */
export const benchmarks: readonly Benchmark[] = [];
