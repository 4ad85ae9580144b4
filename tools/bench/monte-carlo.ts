// Aggregation by weighted particles. Work in proportion to the particles keeps the cost of an event the same.
import { monteCarlo, solve } from "@ostwald/pbe-solvers";
import { type Benchmark, type Comparison, requireAgreement, timeBest } from "./benchmark";

const END = 3;
const PROBLEM = {
  coordinate: "volume",
  initial: { density: "exp(-x)" },
  aggregation: "x + y",
  time: { end: END, outputs: [END] },
} as const;

function secondsAnEvent(particles: number): number {
  const method = monteCarlo({ particles, replicas: 64_000 / particles });
  const { seconds, result } = timeBest(3, () => solve(PROBLEM, method, { distribution: false }));
  requireAgreement("m0", result.final.moments[0], Math.exp(-END), 0.05);
  return seconds / result.diagnostics.events;
}

function run(): Comparison[] {
  const [few, many] = [1000, 32_000].map(secondsAnEvent);
  const note = `${(1 / many).toPrecision(2)} and ${(1 / few).toPrecision(2)} events a second`;
  return [
    {
      title: "monte-carlo, an event among 32,000 particles and among 1000",
      product: many,
      baseline: few,
      target: 0.5,
      note,
    },
  ];
}

export const monteCarloSpeed: Benchmark = { name: "monte-carlo", run };
