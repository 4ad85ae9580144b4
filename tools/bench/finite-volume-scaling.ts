// Time and memory at ten times the cells. The baseline is the smaller run, scaled by the method's stated cost.
import { finiteVolume, type Problem, solve } from "@ostwald/pbe-solvers";
import { AEROSOL } from "./aerosol";
import { type Benchmark, type Comparison, requireAgreement, timeBest } from "./benchmark";
import { solveInFreshProcess } from "./fresh-process";

/** The larger run no longer fits the processor's caches, so it may take up to twice what the cost says. */
const TARGET = 0.5;

interface Case {
  readonly title: string;
  readonly problem: Problem;
  readonly cells: number;
  /** The factors by which time and memory should rise. */
  readonly time: number;
  readonly memory: number;
}

const COAGULATION: Problem = { ...AEROSOL, growth: 0, time: { end: 0.01, outputs: [0.01] } };

const CASES: readonly Case[] = [
  {
    title: "growth, n^2",
    problem: { ...COAGULATION, growth: 200, aggregation: 0 },
    cells: 2000,
    time: 100,
    memory: 10,
  },
  { title: "FFT aggregation, n log n", problem: COAGULATION, cells: 25_000, time: 12.3, memory: 10 },
  {
    title: "general aggregation, n^2",
    problem: { ...COAGULATION, aggregation: "abs(x - y)/(x + y)" },
    cells: 600,
    time: 100,
    memory: 100,
  },
];

function compare({ title, problem, cells, time, memory }: Case): Comparison[] {
  const [small, large] = [cells, 10 * cells].map((count) => {
    const options = { grid: { to: 25, cells: count } };
    const { seconds, result } = timeBest(count === cells ? 5 : 2, () => solve(problem, finiteVolume(options)));
    return { seconds, m2: result.final.moments[2], megabytes: solveInFreshProcess(problem, options).megabytes };
  });
  requireAgreement(`m2 of ${title}`, large.m2, small.m2, 1e-3);
  const rise = (key: "seconds" | "megabytes"): string =>
    `${(large[key] / small[key]).toFixed(1)} times that of ${cells} cells`;
  return [
    {
      title: `${title}: time`,
      product: large.seconds,
      baseline: time * small.seconds,
      target: TARGET,
      note: rise("seconds"),
    },
    {
      title: `${title}: memory`,
      product: large.megabytes,
      baseline: memory * small.megabytes,
      unit: "MB",
      target: TARGET,
      note: rise("megabytes"),
    },
  ];
}

export const finiteVolumeScaling: Benchmark = { name: "finite-volume-scaling", run: () => CASES.flatMap(compare) };
