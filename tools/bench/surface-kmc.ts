// Kinetic Monte Carlo of a crystal face against surface-kmc.c, and a growth table on two workers against one.
import { availableParallelism } from "node:os";
import { isDeepStrictEqual } from "node:util";
import {
  completeConditions,
  growthRate,
  type PresetName,
  SurfaceLattice,
  type SurfaceRates,
  surfacePreset,
  surfaceRates,
  tabulateGrowth,
} from "@ostwald/kmc-growth";
import { runC } from "./baselines";
import { type Benchmark, type Comparison, cpuSeconds, requireAgreement, Skipped, timeBest } from "./benchmark";

const EVENTS = 1e7;

interface Case {
  readonly preset: PresetName;
  readonly face: string;
  readonly temperature: number;
  readonly concentration: number;
}

const LYSOZYME: Case = { preset: "lysozyme", face: "110", temperature: 286.15, concentration: 47 };
const CASES: readonly Case[] = [
  { preset: "ibuprofen", face: "001", temperature: 293.15, concentration: 2 },
  LYSOZYME,
  { preset: "lysozyme", face: "101", temperature: 297.35, concentration: 47 },
];

function ratesOf({ preset, face, ...conditions }: Case): SurfaceRates {
  const material = surfacePreset(preset);
  return surfaceRates(material.faces[face], completeConditions(material, conditions));
}

/** The baseline's growth rate, and its seconds for each event. */
function baseline(
  of: Case,
  lattice: number,
  events: number,
): { rate: number; error: number; seconds: number; flags: string } {
  const { faces, clock } = surfacePreset(of.preset);
  const { adsorption, desorption, migration, sticking } = ratesOf(of);
  const laws = [adsorption, desorption[0], migration[0], faces[of.face].bondEnergy, sticking];
  const args = ["generic", of.temperature, ...laws, clock, lattice, events, warmupOf(lattice)].map(String);
  return runC("surface-kmc.c", args, (output) => {
    const report = JSON.parse(output);
    return { rate: report.growth_layers_per_s, error: report.standard_error, seconds: 1 / report.events_per_s };
  });
}

function warmupOf(lattice: number): number {
  return Math.max(2e5, 20 * lattice * lattice);
}

/** A whole `growthRate` call, by its events, null ones included as in the baseline. */
async function againstC(of: Case): Promise<Comparison> {
  const { preset, face, ...conditions } = of;
  const material = surfacePreset(preset);
  const c = baseline(of, material.lattice, EVENTS);
  let seconds = Infinity;
  let note = "";
  for (let repeat = 0; repeat < 3; repeat++) {
    const start = cpuSeconds();
    const { rate, standardError, cost } = await growthRate({ material, face }, conditions, { events: EVENTS });
    seconds = Math.min(seconds, (cpuSeconds() - start) / cost.events);
    requireAgreement(`the rate of ${preset} ${face}`, rate, c.rate, (4 * Math.hypot(standardError, c.error)) / c.rate);
    const rates = `${rate.toPrecision(6)} ± ${standardError.toPrecision(2)} and ${c.rate.toPrecision(6)} ± ${c.error.toPrecision(2)}`;
    note = `${rates} layers/s; ${Math.round(100 * (1 - cost.executedEvents / cost.events))}% null events; gcc ${c.flags}`;
  }
  return { title: `surface event, ${preset} ${face}`, product: seconds, baseline: c.seconds, target: 1.3, note };
}

function bySize(size: number): Comparison {
  const lattice = new SurfaceLattice(ratesOf(LYSOZYME), { lattice: size, clock: "executed" });
  lattice.advanceEvents(warmupOf(size));
  const { seconds } = timeBest(3, () => lattice.advanceEvents(EVENTS / 2));
  const title = `surface event, lysozyme 110, ${size} a side`;
  return { title, product: seconds / (EVENTS / 2), baseline: baseline(LYSOZYME, size, EVENTS / 2).seconds };
}

export const surfaceKmc: Benchmark = {
  name: "surface-kmc",
  async run(): Promise<Comparison[]> {
    const comparisons: Comparison[] = [];
    for (const of of CASES) comparisons.push(await againstC(of));
    return [...comparisons, ...[50, 100, 200, 500].map(bySize)];
  },
};

/** By the clock, with the start of the workers included. It needs idle cores. */
export const surfaceTable: Benchmark = {
  name: "growth-table",
  async run(): Promise<Comparison[]> {
    if (availableParallelism() < 2) throw new Skipped("there is only one core");
    const seconds = [Infinity, Infinity];
    const tables: unknown[] = [];
    for (const k of [0, 1, 0, 1]) {
      const start = performance.now();
      const { table } = await tabulateGrowth(surfacePreset("lysozyme"), { events: 1.5e6, threads: k + 1 });
      seconds[k] = Math.min(seconds[k], (performance.now() - start) / 1000);
      tables[k] = table.data;
    }
    if (!isDeepStrictEqual(tables[0], tables[1])) throw new Error("two workers changed the table");
    const note = "against one thread; the same bits";
    return [
      { title: "two workers, growth table of lysozyme", product: seconds[1], baseline: seconds[0], target: 1.8, note },
    ];
  },
};
