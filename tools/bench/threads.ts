// Whole solves on two threads against one, by the clock, with the start of the worker included. It needs idle cores.
import { availableParallelism } from "node:os";
import { isDeepStrictEqual } from "node:util";
import { finiteVolume, solve, withThreads } from "@ostwald/pbe-solvers";
import { type Benchmark, type Comparison, Skipped } from "./benchmark";

const ROUNDS = 3;

/** Differential sedimentation has no low rank, so all pairs are summed. */
function aggregate(): unknown {
  const aggregation = "(x^(1/3) + y^(1/3))^2*abs(x^(2/3) - y^(2/3))";
  const problem = { coordinate: "volume", initial: { density: "exp(-x)" }, aggregation, time: { end: 0.1 } } as const;
  return solve(problem, finiteVolume({ grid: { to: 40, cells: 8000 } }));
}

function grow(): unknown {
  const initial = { normal: { mean: [35, 35], sd: [5, 5] } };
  const problem = { coordinate: ["a", "b"], initial, growth: [0.5, "0.5 + 0.01*b"], time: { end: 30 } };
  return solve(problem, finiteVolume({ grid: { to: 100, cells: 1200 } }));
}

async function compare(title: string, compute: () => unknown, target?: number): Promise<Comparison> {
  const seconds = [Infinity, Infinity];
  const results: unknown[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    for (const k of [0, 1]) {
      const start = performance.now();
      results[k] = await withThreads(compute, { threads: k + 1 });
      seconds[k] = Math.min(seconds[k], (performance.now() - start) / 1000);
    }
    if (!isDeepStrictEqual(results[0], results[1])) throw new Error(`${title}: two threads changed the result`);
  }
  return { title, product: seconds[1], baseline: seconds[0], target, note: "against one thread; the same bits" };
}

export const threads: Benchmark = {
  name: "threads",
  async run(): Promise<Comparison[]> {
    if (availableParallelism() < 2) throw new Skipped("there is only one core");
    return [
      await compare("two threads, general kernel on 8000 cells", aggregate, 1.7),
      await compare("two threads, 1200 by 1200 cells", grow),
    ];
  },
};
