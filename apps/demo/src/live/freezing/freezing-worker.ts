import { measureConfiguration, Sampler } from "@ostwald/cell-model-mc";
import { type Recent, remember } from "../running/recent";
import { type Simulation, serveSimulation } from "../running/serve";
import { type Placed, placeInCells } from "./cells";

export interface FreezingSettings {
  readonly field: number;
  readonly betaPressure: number;
}

export interface FreezingFrame extends Placed {
  /** Of the box, in diameters. */
  readonly edge: number;
  /** Its time is in thousands of sweeps. */
  readonly recent: Recent<"time" | "occupied" | "bondOrder" | "density">;
  readonly span: number;
}

const POTENTIAL = { name: "hard-sphere" } as const;
const PARTICLES = 256;
const MELTING_SWEEPS = 1000;
const SWEEPS_A_SECOND = 3000;
/** In thousands of sweeps. */
const SPAN = 60;

function start({ betaPressure }: FreezingSettings): Simulation<FreezingSettings, FreezingFrame> {
  const sampler = Sampler.create({ potential: POTENTIAL, particles: PARTICLES, betaPressure });
  // A sampler starts on the lattice, at a density so low that it melts.
  const lattice = sampler.configuration();
  const sites = lattice.positions.map((coordinate) => coordinate / lattice.edge);
  sampler.equilibrate(MELTING_SWEEPS);
  const firstSweep = sampler.sweeps;
  const recent: FreezingFrame["recent"] = { time: [], occupied: [], bondOrder: [], density: [] };
  return (settings, seconds) => {
    sampler.setState(settings);
    sampler.advance(Math.round(seconds * SWEEPS_A_SECOND));
    const configuration = sampler.configuration();
    const time = (sampler.sweeps - firstSweep) / 1000;
    if (time !== recent.time.at(-1)) {
      const { bondOrder } = measureConfiguration(POTENTIAL, configuration);
      remember(recent, { time, bondOrder, occupied: sampler.occupied, density: sampler.density }, SPAN);
    }
    return { ...placeInCells(configuration, sites), edge: configuration.edge, recent, span: SPAN };
  };
}

serveSimulation(start);
