import type { Benchmark } from "./benchmark";
import { momentInversion } from "./moment-inversion";

/** Every benchmark, in the order in which they run. */
export const benchmarks: readonly Benchmark[] = [momentInversion];
