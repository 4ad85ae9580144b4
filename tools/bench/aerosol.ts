// Example 1 of Gunawan, Fusman and Braatz (2008) on the paper's grid, against finite-volume.c with the paper's steps.
import { finiteVolume, type Problem, type SizeClasses, solve } from "@ostwald/pbe-solvers";
import { runC } from "./baselines";
import { type Benchmark, type Comparison, timeBest } from "./benchmark";
import { solveInFreshProcess } from "./fresh-process";

const [NUMBER, END, CELLS] = [100, 0.01, 20_000];
const TARGET = 30;
/** The L1 distance of the paper's equation 15 from the exact solution, at these values. */
const FORMULA_ERROR = 1e-5;

export const AEROSOL: Problem = {
  coordinate: "volume",
  initial: { density: `${NUMBER}*exp(-x)` },
  growth: 1,
  aggregation: 1,
  time: { end: END },
};

/** A bound on the L1 error, from the paper's equation 15: an exponential above the front, with the exact m0 and m1. */
function errorBound({ lower, upper, count }: SizeClasses): number {
  const thinning = 1 + (NUMBER * END) / 2;
  const number = NUMBER / thinning;
  const mean = (NUMBER + 2 * Math.log(thinning)) / number - END;
  const above = (size: number): number => number * Math.exp(-Math.max(size - END, 0) / mean);
  const error = count.reduce((sum, value, i) => sum + Math.abs(value - above(lower[i]) + above(upper[i])), 0);
  return error / number + FORMULA_ERROR;
}

function run(): Comparison[] {
  const options = { grid: { from: 0, to: 20, cells: CELLS } };
  const baseline = runC<{ seconds: number; l1_error: number }>("finite-volume.c", ["1d", `${CELLS}`, "1000", `${END}`]);
  const { seconds, result } = timeBest(6, () => solve(AEROSOL, finiteVolume(options)));
  const error = result.distribution ? errorBound(result.distribution) : Infinity;
  if (!(error <= baseline.l1_error))
    throw new Error(`the L1 error is ${error}, above the baseline's ${baseline.l1_error}`);
  const first = Math.min(...[1, 2, 3].map(() => solveInFreshProcess(AEROSOL, options).seconds));
  const note = `L1 error below ${error.toExponential(1)}, against ${baseline.l1_error.toExponential(1)} (gcc ${baseline.flags})`;
  return [
    { title: "aerosol, 20000 cells", product: seconds, baseline: baseline.seconds, target: TARGET, note },
    { title: "aerosol, first solve of a process", product: first, baseline: baseline.seconds, target: TARGET },
  ];
}

export const aerosol: Benchmark = { name: "aerosol", run };
