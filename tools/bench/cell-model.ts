// Cell-model Monte Carlo against cell-model.c, and whole searches for a freezing point against their time limits.
import { type CoexistenceSettings, findCoexistence, type Potential, Sampler } from "@ostwald/cell-model-mc";
import { runC } from "./baselines";
import { type Benchmark, type Comparison, requireAgreement, timeBest } from "./benchmark";

const MOVES = 1e6;
const EQUILIBRATION = 500;
const ROUNDS = 5;

/** A constrained solid at T = 2, started near its mean density. */
interface Solid {
  readonly potential: Potential;
  readonly particles: number;
  readonly betaPressure: number;
  readonly startDensity: number;
}

const SPHERES: Solid = { potential: { name: "hard-sphere" }, particles: 500, betaPressure: 14, startDensity: 1.09 };
const LENNARD_JONES: Solid = {
  potential: { name: "lennard-jones" },
  particles: 256,
  betaPressure: 11,
  startDensity: 1.14,
};

/** The time of a million displacements with their volume moves. */
function measure(solid: Solid): { seconds: number; density: number } {
  const sampler = Sampler.create({ ...solid, reducedTemperature: 2, field: "constrained" });
  const sweeps = Math.round(MOVES / solid.particles);
  sampler.equilibrate(EQUILIBRATION);
  let density = 0;
  const { seconds } = timeBest(ROUNDS, () => {
    sampler.advance(sweeps);
    density += sampler.density / ROUNDS;
  });
  return { seconds: (seconds * MOVES) / (sweeps * solid.particles), density };
}

function againstC(title: string, solid: Solid, target: number): Comparison {
  const { potential, particles, betaPressure, startDensity } = solid;
  const pot = potential.name === "hard-sphere" ? "hs" : "lj";
  // The baseline is given no more volume moves than the product makes.
  const options = {
    pot,
    N: particles,
    T: 2,
    p: betaPressure,
    b: "inf",
    rho0: startDensity,
    equil: EQUILIBRATION,
    sweeps: Math.round(MOVES / particles),
    vevery: 21,
  };
  const args = Object.entries(options).map(([key, value]) => `${key}=${value}`);
  const baseline = runC<{ seconds: number; movesPerSecond: number; density: number }>("cell-model.c", args);
  const product = measure(solid);
  requireAgreement(`the density of ${title}`, product.density, baseline.density, 0.015);
  return {
    title: `1e6 moves of ${title}`,
    product: product.seconds,
    baseline: MOVES / baseline.movesPerSecond,
    target,
    note: `gcc ${baseline.flags}`,
  };
}

export const cellModelSpeed: Benchmark = {
  name: "cell-model",
  run(): Comparison[] {
    const spheres = againstC("500 hard spheres", SPHERES, 1);
    const { seconds } = measure({ ...SPHERES, particles: 4000 });
    return [
      spheres,
      {
        title: "1e6 moves of 4000 hard spheres, against our own of 500",
        product: seconds,
        baseline: spheres.product,
        target: 0.8,
      },
      againstC("256 Lennard-Jones particles", LENNARD_JONES, 1.2),
    ];
  },
};

/** By the clock, on two threads. */
function freezing(
  name: string,
  title: string,
  system: Pick<CoexistenceSettings, "potential" | "reducedTemperature">,
  limit: number,
  reference: number,
): Benchmark {
  return {
    name,
    async run(): Promise<Comparison[]> {
      let memory = 0;
      const onProgress = (): void => {
        memory = Math.max(memory, process.memoryUsage.rss() / 1e6);
      };
      const began = performance.now();
      const settings = { ...system, between: ["fluid", "solid"], particles: 108, standardError: 0.05 } as const;
      const { value, standardError } = (await findCoexistence(settings, { threads: 2, onProgress })).betaPressure;
      const seconds = (performance.now() - began) / 1000;
      requireAgreement(`the freezing pressure of ${title}`, value, reference, 0.025);
      const note = `p = ${value.toFixed(3)} ± ${standardError.toFixed(3)}`;
      return [
        {
          title: `freezing of ${title} to 0.05, against its limit`,
          product: seconds,
          baseline: limit,
          target: 1,
          note,
        },
        { title: "its memory, against 1 GB", product: memory, baseline: 1000, unit: "MB", target: 1 },
      ];
    },
  };
}

export const freezingSpeeds: readonly Benchmark[] = [
  freezing(
    "freezing-lennard-jones",
    "108 Lennard-Jones particles",
    { potential: LENNARD_JONES.potential, reducedTemperature: 2 },
    120,
    9.891,
  ),
  freezing("freezing-hard-spheres", "108 hard spheres", { potential: SPHERES.potential }, 180, 11.0851),
];
