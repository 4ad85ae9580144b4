import {
  coreCount,
  invalidValue,
  requireInteger,
  requireKnownKeys,
  Team,
  type TeamLimits,
  WasmWorkspace,
} from "@ostwald/numerics/internal";

const MOST_THREADS = 4096;
const WORKER = { file: "./grid-worker.js", base: import.meta.url };
const ALONE = new Team(1, WORKER);

/** The team of the computation under way. That is synchronous, so no other can come between. */
let team = ALONE;

export interface ThreadOptions {
  /** The most threads to use, the calling one included. Default: one for each core. */
  threads?: number;
}

/**
 * Runs `compute`, which calls `solve` once or many times and does not wait for anything, with large grids shared among
 * threads. The result has the same bits as on one thread. Workers start only if there is enough to share.
 */
export async function withThreads<Result>(compute: () => Result, options: ThreadOptions = {}): Promise<Result> {
  if (typeof compute !== "function") throw invalidValue([], "a function, such as () => solve(problem)", compute);
  requireKnownKeys(options, [], ["threads"]);
  const { threads = coreCount() } = options;
  return inTeam(requireInteger(threads, ["threads"], 1, MOST_THREADS), compute);
}

export function inTeam<Result>(threads: number, compute: () => Result, limits?: Partial<TeamLimits>): Result {
  const outer = team;
  team = new Team(threads, WORKER, limits);
  try {
    return compute();
  } finally {
    team.close();
    team = outer;
  }
}

/** A workspace, and the team that may work in it. */
export class Workshop<Exports> extends WasmWorkspace<Exports> {
  readonly team: Team;

  /** Shared memory is freed late, so only work that may take `mostSeconds` at a time gets it. */
  constructor(builds: { wasm: string; sharedWasm: string }, bytes: number, mostSeconds: number) {
    const shared = team.wouldShare(mostSeconds);
    super(shared ? builds.sharedWasm : builds.wasm, bytes);
    this.team = shared ? team : ALONE;
  }
}
