import type { TaskOptions } from "@ostwald/numerics";
import { requireKnownKeys, requirePositive } from "@ostwald/numerics/internal";
import { checkSystem, SYSTEM_KEYS, type System } from "../sampling/start";
import { TASK_KEYS, withPool } from "../sampling/tasks";
import { Campaign } from "./campaign";

/** In kT. It gives a freezing pressure to about 0.03. */
export const CHEMICAL_POTENTIAL_ERROR = 0.003;
const DEFAULT_MAX_SWEEPS = 2e8;

export interface SearchSettings extends System {
  /** The run is refused as soon as it is plain that it needs more sweeps than this in all. Default 2e8. */
  readonly maxSweeps?: number;
}

/** Checks what all searches share, and runs one. `keys` are its own. */
export async function search<Result>(
  settings: SearchSettings & { readonly standardError?: number },
  keys: readonly string[],
  options: TaskOptions,
  work: (campaign: Campaign) => Promise<Result>,
): Promise<Result> {
  requireKnownKeys(settings, [], [...SYSTEM_KEYS, "maxSweeps", "standardError", ...keys]);
  requireKnownKeys(options, [], TASK_KEYS);
  const system = checkSystem(settings);
  if (settings.standardError !== undefined) requirePositive(settings.standardError, ["standardError"]);
  const maxSweeps = requirePositive(settings.maxSweeps ?? DEFAULT_MAX_SWEEPS, ["maxSweeps"]);
  const result = await withPool(options, (pool) => work(new Campaign(system, pool, options, maxSweeps)));
  options.onProgress?.(1);
  return result;
}
