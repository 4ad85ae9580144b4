// Coexistence by cell-model Monte Carlo, beside the values printed by Nayhouse (2015) and those of a second program:
// cell-model.c of the baselines, with ladders chosen by hand. Errors are one standard error, in the last digits.
import {
  type CoexistenceSettings,
  type Estimate,
  equalArea,
  findCoexistence,
  type Potential,
  phaseDiagram,
  simulatedTempering,
} from "@ostwald/cell-model-mc";
import type { TaskOptions } from "@ostwald/numerics";
import { cpuSeconds } from "../bench/benchmark";
import type { Check, Reproduction } from "./reproduction";

const HARD_SPHERES: Potential = { name: "hard-sphere" };
const LJ6: Potential = { name: "lennard-jones", n: 6 };
const LJ12: Potential = { name: "lennard-jones", n: 12 };
const FREEZING = ["fluid", "solid"] as const;
const CONDENSATION = ["vapour", "liquid"] as const;
const AGREEMENT = 3.5;
const SEEDS = 24;

/** What was printed, if anything, and the second program's value and error. */
type Known = readonly [printed: string, value: number, standardError: number];

function format({ value, standardError }: Estimate): string {
  const digits = Math.max(0, 1 - Math.floor(Math.log10(standardError)));
  return `${value.toFixed(digits)}(${Math.round(standardError * 10 ** digits)})`;
}

function agree(a: Estimate, b: Estimate): boolean {
  return Math.abs(a.value - b.value) <= AGREEMENT * Math.hypot(a.standardError, b.standardError);
}

function compare(name: string, found: Estimate, [printed, value, standardError]: Known): Check {
  const other = { value, standardError };
  return {
    name,
    expected: `${printed ? `printed ${printed}; ` : ""}C ${format(other)}`,
    found: format(found),
    passed: agree(found, other),
  };
}

/** For a printed value that has no error, or is of another system size. */
function near(name: string, found: Estimate | undefined, printed: number, share: number): Check {
  const passed = found !== undefined && Math.abs(found.value / printed - 1) <= share;
  return {
    name,
    expected: `printed ${printed}, within ${100 * share}%`,
    found: found ? format(found) : "none",
    passed,
  };
}

/** Adds a line with the processor time of all threads. */
function timed(name: string, run: () => Promise<Check[]>): Reproduction {
  return {
    name,
    async run(): Promise<Check[]> {
      const began = cpuSeconds();
      const checks = await run();
      return [
        ...checks,
        { name: "processor time", expected: "", found: `${Math.round(cpuSeconds() - began)} s`, passed: true },
      ];
    },
  };
}

interface Case {
  readonly settings: CoexistenceSettings;
  /** By `T`, `p` or the name of a phase. */
  readonly known: Readonly<Record<string, Known>>;
}

const CASES: Readonly<Record<string, Case>> = {
  "freezing-hard-spheres": {
    settings: { between: FREEZING, potential: HARD_SPHERES, particles: 108, standardError: 0.05 },
    known: { p: ["11.0851(15)", 11.097, 0.02], fluid: ["", 0.93388, 0.0007], solid: ["", 1.02877, 0.00073] },
  },
  "freezing-n12": {
    settings: { between: FREEZING, potential: LJ12, particles: 256, reducedTemperature: 2, standardError: 0.04 },
    known: { p: ["8.221(1)", 8.248, 0.015], fluid: ["0.9535", 0.95426, 0.00072], solid: ["1.0804", 1.0801, 0.00048] },
  },
  "freezing-n6-subcritical": {
    settings: { between: FREEZING, potential: LJ6, particles: 256, reducedTemperature: 1.2, standardError: 0.04 },
    known: { p: ["5.360", 5.421, 0.034], fluid: ["", 0.9485, 0.0011], solid: ["", 1.02981, 0.00086] },
  },
  "freezing-n6": {
    settings: { between: FREEZING, potential: LJ6, particles: 108, reducedTemperature: 2, standardError: 0.05 },
    known: { p: ["", 9.891, 0.046], fluid: ["", 1.06, 0.0011], solid: ["", 1.12506, 0.00096] },
  },
  condensation: {
    settings: { between: CONDENSATION, potential: LJ6, particles: 256, reducedTemperature: 1.2, standardError: 2e-4 },
    known: { p: ["0.0658", 0.06506, 0.00018], vapour: ["", 0.10079, 0.00058], liquid: ["", 0.5622, 0.0016] },
  },
  "triple-point": {
    settings: { between: ["vapour", "liquid", "solid"], potential: LJ6, particles: 256, standardError: 0.0015 },
    known: {
      // biome-ignore lint/suspicious/noApproximativeNumericConstant: a measured temperature
      T: ["0.7085", 0.707, 0.0012],
      p: ["0.002264", 0.002174, 3.4e-5],
      liquid: ["0.8405", 0.84126, 0.00081],
      solid: ["0.9587", 0.95833, 0.00046],
    },
  },
};

async function coexistence({ settings, known }: Case, options: TaskOptions): Promise<Check[]> {
  const { reducedTemperature, betaPressure, phases } = await findCoexistence(settings, options);
  const found = {
    T: reducedTemperature,
    p: betaPressure,
    ...Object.fromEntries(phases.map(({ name, density }) => [name, density])),
  };
  return Object.entries(found).flatMap(([key, estimate]) =>
    estimate && known[key] ? [compare(key.length > 1 ? `${key} density` : key, estimate, known[key])] : [],
  );
}

async function diagram(options: TaskOptions): Promise<Check[]> {
  const temperatures = [0.52, 0.65, 0.8, 1, 1.4, 2];
  const { freezing, criticalPoint, triplePoint } = await phaseDiagram(
    { potential: LJ12, particles: 256, temperatures, standardError: 0.008 },
    options,
  );
  const line = freezing.map(({ reducedTemperature, betaPressure, fluidDensity, solidDensity }) => ({
    name: `p and densities at T = ${reducedTemperature}`,
    expected: "a solid denser than its fluid",
    found: [betaPressure, fluidDensity, solidDensity].map(format).join(", "),
    passed: solidDensity.value > fluidDensity.value,
  }));
  const isMetastable = criticalPoint?.metastable === true && !triplePoint;
  return [
    ...line,
    compare("p at T = 2", freezing[freezing.length - 1].betaPressure, CASES["freezing-n12"].known.p),
    near("critical temperature (printed for N = 500)", criticalPoint?.reducedTemperature, 0.566, 0.02),
    near("critical density (printed for N = 500)", criticalPoint?.density, 0.401, 0.05),
    {
      name: "critical point",
      expected: "metastable",
      found: isMetastable ? "metastable" : "stable",
      passed: isMetastable,
    },
  ];
}

/** The route of the thesis: tempering along the field's own transition, and equal areas at no field. */
async function tempering(options: TaskOptions): Promise<Check[]> {
  const fields = [2.1, 1.6, 1.25, 0.95, 0.7, 0.5, 0.35, 0.2, 0.1, 0];
  const pressures = [8.25, 8.45, 8.7, 9.05, 9.45, 9.87, 10.2, 10.55, 10.8, 11.1];
  const antiDrift = { field: 0.1, density: 1 / 1.02 };
  const system = { potential: HARD_SPHERES, particles: 108, seed: 2 };
  const path = fields.map((field, m) => ({ field, betaPressure: pressures[m] }));
  const run = await simulatedTempering(
    { ...system, replicas: path, antiDrift, walkers: 2, learning: 3e5, sweeps: 2e6 },
    options,
  );
  const { betaPressure } = equalArea(run.traces, {
    state: run.replicas[fields.length - 1],
    dividers: [antiDrift.density],
  });
  const integrated = (await findCoexistence({ ...system, between: FREEZING, standardError: 0.05 }, options))
    .betaPressure;
  return [
    compare(`p by tempering, in ${run.roundTrips} round trips`, betaPressure, CASES["freezing-hard-spheres"].known.p),
    {
      name: "the same against integration",
      expected: format(integrated),
      found: format(betaPressure),
      passed: agree(betaPressure, integrated),
    },
  ];
}

async function scatter(name: string, options: TaskOptions, changes: Partial<CoexistenceSettings>): Promise<Check[]> {
  const pressures: Estimate[] = [];
  for (let seed = 1; seed <= SEEDS; seed++) {
    pressures.push((await findCoexistence({ ...CASES[name].settings, ...changes, seed }, options)).betaPressure);
  }
  const mean = (of: (estimate: Estimate) => number): number =>
    pressures.reduce((sum, estimate) => sum + of(estimate), 0) / SEEDS;
  const centre = mean(({ value }) => value);
  const spread = Math.sqrt((mean(({ value }) => (value - centre) ** 2) * SEEDS) / (SEEDS - 1));
  const stated = Math.sqrt(mean(({ standardError }) => standardError ** 2));
  // 99% of the ratios of 24 Gaussian values lie in this range.
  const passed = spread / stated > 0.63 && spread / stated < 1.39;
  return [
    {
      name: `scatter of p over ${SEEDS} seeds`,
      expected: `the stated error, ${stated.toPrecision(2)}`,
      found: spread.toPrecision(2),
      passed,
    },
    compare("their mean", { value: centre, standardError: spread / Math.sqrt(SEEDS) }, CASES[name].known.p),
  ];
}

export function cellModelReproductions(options: TaskOptions = {}): Reproduction[] {
  return [
    ...Object.entries(CASES).map(([name, entry]) => timed(name, () => coexistence(entry, options))),
    timed("diagram-n12", () => diagram(options)),
    timed("tempering", () => tempering(options)),
    timed("scatter-hard-spheres", () => scatter("freezing-hard-spheres", options, { standardError: 0.15 })),
    timed("scatter-n6", () => scatter("freezing-n6", options, { standardError: 0.18 })),
    timed("scatter-condensation", () => scatter("condensation", options, { standardError: 6e-4 })),
  ];
}
