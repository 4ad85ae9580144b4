import type { Method, SolveOptions } from "@ostwald/pbe-solvers";
import { simulateCascade } from "../cascade/cascade";
import type { Crystallizer } from "../crystallizer";
import { runVessel } from "./run-vessel";
import type { Simulation } from "./simulation";
import { checkBatch } from "./to-problem";

/**
 * Runs a crystallizer. `method` (default `auto()`) and `options` are those of `solve`. If a vessel runs dry or overfills,
 * the error's `partial` is the simulation up to then.
 */
export function simulate(crystallizer: Crystallizer, method?: Method, options?: SolveOptions): Simulation {
  if (crystallizer?.stages !== undefined) return simulateCascade(crystallizer, method, options);
  return runVessel(checkBatch(crystallizer, options?.tolerance), method, options).simulation;
}
