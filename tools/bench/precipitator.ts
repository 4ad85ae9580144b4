// The steady precipitator of Bhatia and Chakraborty (1992), against the time that a fit can afford.
import { solvePrecipitator } from "@ostwald/pbe-solvers";
import { type Benchmark, type Comparison, requireAgreement, timeBest } from "./benchmark";

const BUDGET = 0.02;
/** mu5 from a collocation with 18 points on each panel. */
const FIFTH_MOMENTS = [
  [5, 38.024164],
  [100, 4.8778024],
  [250, 2.3119971],
];

function run(): Comparison[] {
  return FIFTH_MOMENTS.map(([phi, fifth]) => {
    const scaled = { nucleationRate: 1, growthRate: 1, residenceTime: 1, kernel: phi };
    const { seconds, result } = timeBest(20, () => solvePrecipitator(scaled, { tolerance: 1e-6 }));
    requireAgreement("m5", result.moments[5] ?? 0, fifth, 1e-6);
    const note = `against a budget of 20 ms; error estimate ${result.errorEstimate.toExponential(1)}`;
    return { title: `steady precipitator, phi = ${phi}`, product: seconds, baseline: BUDGET, target: 1, note };
  });
}

export const precipitator: Benchmark = { name: "precipitator", run };
