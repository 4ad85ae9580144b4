// Table I of Bajcinca and Hofmann by both routes, and a batch under MPC, each as the first solve of a process.
import { EXAMPLES } from "@ostwald/studies";
import { outputOf } from "./baselines";
import { type Benchmark, type Comparison, requireAgreement } from "./benchmark";

const TABLE_1 = `
ostwald: 1
study: optimal-cooling
model:
  study: crystallizer
  vessel: { solvent: 0.8017 kg }
  crystal: { density: 1250 kg/m3, shapeFactor: 0.0288 }
  solute: { measure: mass-fraction, initial: 0.09915/(0.09915 + 0.8017), solubility: 0.0257 + 1.2e-3*TC + 3.442e-5*TC^2 }
  seeds:
    mass: 2.5 g
    shape: [{ normal: { mean: 0.8 mm, sd: 0.17 mm } }, { normal: { mean: 1.6 mm, sd: 0.25 mm } }]
  kinetics:
    growth: 1.3718e-5*(S - 1)^0.7253*(1 + 400*x)
    nucleation: 3.4177e7*(S - 1)^2.3463*m3
duration: 100 min
target: { seedMass: 39.6 g }
limits: { growthRate: 0.2 mm/min }
`;
/** In kg, from adaptive quadrature of the paper's equations. */
const OPTIMUM = 36 * 9.400889859e-9;

const SCRIPT = `
const [library, study] = process.argv.slice(1);
const { runStudy } = await import(library);
const { seconds, summary } = await runStudy(study);
console.log(JSON.stringify({ seconds, summary }));
`;

function firstSolve(study: string, repeats: number): { seconds: number; summary: Record<string, number> } {
  const args = ["--input-type=module", "--eval", SCRIPT, import.meta.resolve("@ostwald/studies"), study];
  const runs = Array.from({ length: repeats }, () => JSON.parse(outputOf(process.execPath, args)));
  return runs.reduce((best, next) => (next.seconds < best.seconds ? next : best));
}

function run(): Comparison[] {
  const rows = (
    [
      ["analytic", 0.5, 1e-4],
      ["direct", 10, 0.02],
    ] as const
  ).map(([route, budget, allowed]): Comparison => {
    const { seconds, summary } = firstSolve(`${TABLE_1}route: ${route}\n`, 3);
    requireAgreement("the nucleated mass", summary.nucleatedMass, OPTIMUM, allowed);
    requireAgreement("the mass of the seeds", summary.seedMass, 0.0396, 1e-3);
    const note = `against a budget of ${budget} s; ${(summary.nucleatedMass / OPTIMUM - 1).toExponential(1)} off the optimum`;
    return {
      title: `optimal cooling, ${route} route, first solve`,
      product: seconds,
      baseline: budget,
      target: 1,
      note,
    };
  });
  const { seconds, summary } = firstSolve(EXAMPLES.filter(({ name }) => name === "closed-loop-slow")[0].text, 2);
  const note = `against 10 s; MPC misses by ${summary.mpcMiss.toFixed(3)}, the recipe by ${summary.openLoopMiss.toFixed(3)}`;
  return [...rows, { title: "cooling under MPC, first solve", product: seconds, baseline: 10, note }];
}

export const optimalCooling: Benchmark = { name: "optimal-cooling", run };
