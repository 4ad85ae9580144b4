// The route of Nayhouse (2015), eq. 2.18 to 2.21: a rising field turns the fluid into the constrained solid at a density
// where that is no transition, and each phase is then compressed until their free energies meet.
import { ComputationError } from "@ostwald/numerics";
import { meanOf, show } from "@ostwald/numerics/internal";
import { reweightPhase } from "../analysis/phase-balance";
import { combine, type Uncertain } from "../analysis/uncertain";
import { weightedMean } from "../analysis/weighted";
import { wellDepth } from "../model/scales";
import type { State } from "../model/state";
import type { SavedState } from "../sampling/saved-state";
import { Boundary } from "./boundary";
import type { Campaign } from "./campaign";
import { type Ladder, LadderPhase, type Rung } from "./ladder";

/** Densities times the cube of the effective diameter. The constrained solid gives way near 0.92. */
const BRIDGE_PACKING = 0.83;
const MELTING_PACKING = 0.6;
const SOLID_PACKING = 1.02;
/** For each particle. About as stiff as the solid, and enough to hold it through its instability. */
const SPRING = 60;
/** The pressure may grow by a fifth this many times in search of the transition. */
const MOST_COMPRESSIONS = 25;

export interface Freezing {
  readonly boundary: Boundary;
  /** The states of rising field. */
  readonly bridge: Ladder;
  /** The state at which the bridge stands, with the pressure of the fluid there. */
  readonly base: State;
}

/** The temperature at which to cross to the solid: well clear of condensation, and of the constrained model's own. */
export function bridgeTemperature(campaign: Campaign, temperature: number | undefined): number | undefined {
  return temperature && Math.max(temperature, campaign.criticalGuess, 1.5 * wellDepth(campaign.system.potential));
}

/** Fields even in 1 - exp(-b/2), which is about even in thermodynamic length, until most samples have K = N. */
async function buildBridge(campaign: Campaign, window: State, melt: SavedState, crystal: SavedState): Promise<Ladder> {
  const { particles } = campaign.system;
  const bridge = campaign.ladder();
  const reach = 1 - Math.exp(-0.5 * Math.log(particles / 2));
  const steps = Math.ceil((reach * Math.sqrt(particles)) / 1.4);
  for (let i = 0; i <= steps; i++) {
    const field = -2 * Math.log1p((-reach * i) / steps);
    bridge.add({ ...window, field: field || 0 }, field < 2 ? melt : crystal, bridge.rungs[i - 1]);
  }
  await campaign.settle();
  return bridge;
}

/** Adds a stronger field if the strongest seldom fills every cell, and says whether it did. */
export function extendBridge(bridge: Ladder): boolean {
  const top = bridge.rungs.reduce((best, rung) => (Number(rung.state.field) > Number(best.state.field) ? rung : best));
  const { singlyOccupied, particles } = top.trace;
  if (meanOf(singlyOccupied.map((singles) => Number(singles === particles))) > 0.25) return false;
  bridge.add({ ...top.state, field: Number(top.state.field) + 0.6 }, top.saved as SavedState, top);
  return true;
}

/** Umbrella windows, which keep the constrained solid from jumping at its own first-order step. */
function buildSolid(campaign: Campaign, window: State): Ladder {
  const solid = campaign.ladder();
  const { density, spring } = window.umbrella as NonNullable<State["umbrella"]>;
  const span = Math.log(SOLID_PACKING / BRIDGE_PACKING);
  // The pressure rises by about 4 on the way, and holds each window back from its centre.
  const pull = span + 4 / SPRING;
  const steps = Math.ceil((pull * Math.sqrt(spring)) / 2);
  for (let i = 0; i <= steps; i++) {
    const state: State = {
      ...window,
      field: "constrained",
      umbrella: { density: density * Math.exp((pull * i) / steps), spring },
    };
    solid.add(state, campaign.lattice(state, density * Math.exp((span * i) / steps)), solid.rungs[i - 1]);
  }
  return solid;
}

/** Finds the freezing point roughly, at a temperature that `bridgeTemperature` gave. */
export async function startFreezing(campaign: Campaign, reducedTemperature: number | undefined): Promise<Freezing> {
  const core = campaign.coreVolume(reducedTemperature);
  if (core < 1e-6) throw noFreezing("the particles have no repulsive core", "Give a potential with one");
  const density = BRIDGE_PACKING / core;
  const umbrella = { density, spring: SPRING * campaign.system.particles };

  // A first run, at the pressure of hard spheres, melts the lattice and finds the pressure of this fluid.
  const fluid = campaign.ladder();
  const trial: State = { reducedTemperature, betaPressure: 7 / core, field: 0, umbrella };
  const probe = fluid.add(trial, campaign.lattice(trial, MELTING_PACKING / core));
  await campaign.settle();
  const betaPressure = Math.max(probe.pressure, 0.5 / core);
  const window: State = { ...trial, betaPressure };
  const melt = probe.saved as SavedState;
  const base: State = { reducedTemperature, betaPressure };
  fluid.add({ ...base, field: 0 }, melt, probe);
  const solid = buildSolid(campaign, window);
  const densest: Rung = solid.rungs[solid.rungs.length - 1];
  const bridge = await buildBridge(campaign, window, melt, campaign.lattice(window, density));
  while (extendBridge(bridge)) await campaign.settle();

  const phases = [new LadderPhase(fluid, { field: 0 }), new LadderPhase(solid, { field: "constrained" })] as const;
  const constrained: State = { ...window, field: "constrained" };
  const at = ({ mbar }: Ladder, state: State): Uncertain => mbar.freeEnergy(mbar.at(state));
  let cache: { solved: unknown[]; offset: Uncertain } | undefined;
  const offset = (): Uncertain => {
    const solved = [fluid.mbar, bridge.mbar, solid.mbar];
    if (cache?.solved.every((mbar, i) => mbar === solved[i])) return cache.offset;
    const sum = combine(
      [1, at(bridge, window)],
      [-1, at(fluid, window)],
      [1, at(solid, constrained)],
      [-1, at(bridge, constrained)],
    );
    cache = { solved, offset: sum };
    return sum;
  };

  // Compress by steps, since a fluid far beyond its freezing point would crystallize.
  let state: State = { ...base, betaPressure: Math.max(densest.pressure, betaPressure) };
  for (let compressions = 0; compressions < MOST_COMPRESSIONS; compressions++) {
    campaign.cover(phases, state);
    await campaign.settle();
    const [loose, dense] = phases.map((phase) => {
      const { freeEnergy, weights } = reweightPhase(phase, state);
      return { freeEnergy, volume: weightedMean(weights, phase.mbar.samples.volume) };
    });
    const excess = dense.freeEnergy - loose.freeEnergy - offset().value;
    const rise = excess / Math.max(loose.volume - dense.volume, 1e-9 * loose.volume);
    if (rise < 0.03 * state.betaPressure) return { boundary: new Boundary(phases, state, offset), bridge, base };
    state = { ...state, betaPressure: state.betaPressure + Math.min(rise, 0.2 * state.betaPressure) };
  }
  throw noFreezing(
    `the fluid is still the stable phase at p = ${show(state.betaPressure)}`,
    "The potential may favour another lattice",
  );
}

function noFreezing(reason: string, advice: string): ComputationError {
  return new ComputationError("no-transition", `there is no freezing to fcc: ${reason}. ${advice}.`, ["potential"]);
}
