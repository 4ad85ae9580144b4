import type { FiniteVolumeOptions, Problem } from "@ostwald/pbe-solvers";
import { outputOf } from "./baselines";

/** Plain JavaScript, so that no loader warms the engine or takes memory. */
const SCRIPT = `
const [library, input] = process.argv.slice(1);
const { solve, finiteVolume } = await import(library);
const { problem, options } = JSON.parse(input);
const [memory, clock, processor] = [process.memoryUsage.rss(), performance.now(), process.cpuUsage()];
let peak = memory;
solve(problem, finiteVolume(options), { onProgress: () => (peak = Math.max(peak, process.memoryUsage.rss())) });
const { user, system } = process.cpuUsage(processor);
const seconds = Math.min((performance.now() - clock) / 1e3, (user + system) / 1e6);
console.log(JSON.stringify({ seconds, megabytes: (peak - memory) / 1e6 }));
`;

/**
 * The first solve of a new process, as the command line has it, and the memory that it adds. The time is the lesser of
 * the clock's, which counts other load, and the processor's, which counts the engine's compiler threads.
 */
export function solveInFreshProcess(
  problem: Problem,
  options: FiniteVolumeOptions,
): { seconds: number; megabytes: number } {
  const library = import.meta.resolve("@ostwald/pbe-solvers");
  const input = JSON.stringify({ problem, options });
  return JSON.parse(outputOf(process.execPath, ["--input-type=module", "--eval", SCRIPT, library, input]));
}
