// QMOM against qmom-scipy.py, and AD-QMOM against QMOM-DAE. Every time is that of a whole `solve` call.
import { lnGamma } from "@ostwald/numerics/internal";
import { adQmom, type Method, type Problem, qmom, qmomDae, type Solution, solve } from "@ostwald/pbe-solvers";
import { runPython } from "./baselines";
import { type Benchmark, type Comparison, requireAgreement, timeBest } from "./benchmark";

/** The moments in length of a distribution that is exponential in volume. */
function exponentialMoments(number: number, volume: number, count: number): number[] {
  return Array.from({ length: count }, (_, k) => number * (volume / number) ** (k / 3) * Math.exp(lnGamma(1 + k / 3)));
}

interface Case {
  readonly key: string;
  readonly title: string;
  readonly nodes: number;
  /** The loosest power of ten at which the error comes out as that of the baseline, to a thousandth. */
  readonly tolerance: number;
  readonly problem: Problem;
  /** The exact solution stays exponential in volume, with this total and, at the end, this number. */
  readonly volume: number;
  readonly number: number;
}

function exponential(volume: number, end: number, processes: Partial<Problem>): Problem {
  const density = `3*x^2/${volume}*exp(-x^3/${volume})`;
  return { coordinate: "length", initial: { density }, ...processes, time: { end, outputs: [end] } };
}

const LIMIT = Math.sqrt(0.002);
const PROGRESS = Math.tanh(50 * LIMIT);
const BREAKAGE = exponential(1, 10, { breakage: { rate: "x^3" } });
const CASES: readonly Case[] = [
  {
    key: "qamar_4",
    title: "QMOM, Qamar's problem 4, 3 nodes",
    nodes: 3,
    tolerance: 1e-4,
    problem: exponential(1e-3, 100, { aggregation: 1, breakage: { rate: "x^3" } }),
    volume: 1e-3,
    number: (LIMIT * (1 + LIMIT * PROGRESS)) / (LIMIT + PROGRESS),
  },
  {
    key: "kariwala_2",
    title: "QMOM, Kariwala's example 2, 6 nodes",
    nodes: 6,
    tolerance: 1e-3,
    problem: BREAKAGE,
    volume: 1,
    number: 11,
  },
];

/** The time of one call, once the engine has compiled the code. */
function timeSolve(
  problem: Problem,
  method: Method,
  tolerance: number,
  calls: number,
): { seconds: number; result: Solution } {
  const { seconds } = timeBest(100, () => {
    for (let i = 0; i < calls; i++) solve(problem, method, { tolerance });
  });
  return { seconds: seconds / calls, result: solve(problem, method, { tolerance }) };
}

function largestError({ final }: Solution, exact: ArrayLike<number>): number {
  return Math.max(...final.moments.map((moment, k) => Math.abs(moment / exact[k] - 1)));
}

function againstScipy(): Comparison[] {
  const report: Record<string, { seconds: number; max_relative_error: number }> = JSON.parse(
    runPython("qmom-scipy.py"),
  );
  return CASES.flatMap(({ key, title, nodes, tolerance, problem, volume, number }) => {
    // The baseline is handed the exact moments at the start. From a density, its extent and moments must be found first.
    const moments = exponentialMoments(1, volume, 2 * nodes);
    const { seconds, result } = timeSolve({ ...problem, initial: { moments } }, qmom({ nodes }), tolerance, 40);
    const fromDensity = timeSolve(problem, qmom({ nodes }), tolerance, 40).seconds;
    const error = largestError(result, exponentialMoments(number, volume, 6));
    const baseline = report[key];
    requireAgreement(`the error of ${title}`, error, baseline.max_relative_error, 1e-3);
    const note = `errors ${error.toExponential(3)} and ${baseline.max_relative_error.toExponential(3)}`;
    return [
      { title, product: seconds, baseline: baseline.seconds, target: 20, note },
      { title: `${title}, from the density`, product: fromDensity, baseline: baseline.seconds },
    ];
  });
}

/** Each method runs at the loosest tolerance at which its time integration is good to 1e-9. */
function taylorAgainstDae(): Comparison[] {
  const examples: [string, Problem][] = [
    ["1", exponential(1, 10, { growth: "0.01/x" })],
    ["2", BREAKAGE],
  ];
  return examples.map(([example, problem]) => {
    const closure = solve(problem, qmom({ nodes: 6 }), { tolerance: 1e-11 }).final.moments;
    const [taylor, dae] = [adQmom({ nodes: 6 }), qmomDae({ nodes: 6 })].map((method) => {
      let tolerance = 1e-3;
      while (largestError(solve(problem, method, { tolerance }), closure) > 1e-9) tolerance /= 2;
      const { seconds, result } = timeSolve(problem, method, tolerance, 5);
      return { seconds, error: largestError(result, closure).toExponential(1), result };
    });
    const title = `ad-qmom against qmom-dae, Kariwala's example ${example}, 6 nodes`;
    const { cost, diagnostics } = dae.result;
    const note = `errors ${taylor.error} and ${dae.error}; ${diagnostics.fallbackSteps} of ${cost.steps} DAE steps in another form`;
    return { title, product: taylor.seconds, baseline: dae.seconds, note };
  });
}

export const qmomSpeed: Benchmark = { name: "qmom", run: againstScipy };
export const adQmomSpeed: Benchmark = { name: "ad-qmom", run: taylorAgainstDae };
