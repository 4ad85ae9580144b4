// Sweeps through the command, by the clock and with the start of the workers included. It needs two idle cores.
import { availableParallelism } from "node:os";
import { isDeepStrictEqual } from "node:util";
import { type Benchmark, type Comparison, Skipped } from "./benchmark";
import { runCommand } from "./command";

const MEMORY_BUDGET = 500;

const FACES = `ostwald: 1
study: sweep
model:
  study: surface-growth
  face: { adsorption: 457.5, desorption: 270, migration: 300, bondEnergy: 17.47, sticking: 1 }
  temperature: 20 degC
  lattice: 20
  events: 2e7
vary:
  face.adsorption: [300, 380, 460]
  seed: [1, 2, 3, 4, 5, 6, 7, 8]
`;

const BATCHES = `ostwald: 1
study: sweep
model:
  study: crystallizer
  parameters: { kg: 3e-7 }
  vessel: { volume: 10 L }
  crystal: { density: 1300 kg/m3, shapeFactor: 0.52 }
  solute: { measure: kg/m3, initial: 101 g/L, solubility: 30*exp(0.024*TC) }
  temperature: [[0 min, 50 degC], [3 h, 15 degC]]
  seeds: { mass: 15 g, shape: { lognormal: { median: 80 um, geometricSd: 1.3 } } }
  kinetics: { growth: kg*(S - 1)^1.2, nucleation: 2e10*(S - 1)^2*m3 }
  time: { end: 3 h }
  distribution: false
vary:
  kg: { from: 2e-7, to: 4e-7, points: 100 }
  seeds.mass: { from: 5 g, to: 50 g, points: 100 }
`;

function run(): Comparison[] {
  if (availableParallelism() < 2) throw new Skipped("there is only one core");
  const rounds = [1, 2].map(() => [1, 2].map((threads) => runCommand(FACES, threads).result));
  if (!isDeepStrictEqual(rounds[0][0].tables, rounds[0][1].tables)) throw new Error("two threads changed the result");
  const [baseline, product] = [0, 1].map((k) => Math.min(...rounds.map((round) => round[k].seconds)));
  const { result, megabytes } = runCommand(BATCHES, 2);
  if (result.summary.failed !== 0) throw new Error(result.warnings[0]);
  return [
    { title: "sweep of 24 faces, two threads", product, baseline, target: 1.8, note: "against one; the same bits" },
    {
      title: "sweep of 10,000 batches",
      product: megabytes,
      baseline: MEMORY_BUDGET,
      unit: "MB",
      target: 1,
      note: `against a budget; ${result.seconds.toFixed(1)} s on two threads`,
    },
  ];
}

export const sweep: Benchmark = { name: "sweep", run };
