import { type Balance, balance, freeEnergyOf, reweightPhase } from "../analysis/phase-balance";
import { combine, type Uncertain } from "../analysis/uncertain";
import { weightedMean } from "../analysis/weighted";
import type { State } from "../model/state";
import { Boundary } from "./boundary";
import type { Campaign } from "./campaign";
import { LadderPhase } from "./ladder";

/** In units of the effective diameter: a pressure a little above any critical one, and a density above any vapour's. */
const SAFE_PRESSURE = 0.13;
const LIQUID_PACKING = 0.4;

/** Whether the fluid of a freezing line is dense at this point of it. */
export function isLiquid(campaign: Campaign, { phases: [fluid] }: Boundary, state: State): boolean {
  const { volume, particles } = fluid.mbar.samples;
  return (
    (particles / weightedMean(reweightPhase(fluid, state).weights, volume)) *
      campaign.coreVolume(state.reducedTemperature) >
    LIQUID_PACKING
  );
}

/** Traces a freezing line, and says whether it reached the temperature before its liquid came near to boiling. */
export function traceFreezing(campaign: Campaign, freezing: Boundary, temperature: number): Promise<boolean> {
  return freezing.trace(campaign, temperature, (state) => {
    const canBoil =
      (state.reducedTemperature as number) < campaign.criticalGuess && isLiquid(campaign, freezing, state);
    return canBoil ? SAFE_PRESSURE / campaign.coreVolume(state.reducedTemperature) : 0;
  });
}

/** Where a freezing line and a condensation line meet. Both must have been traced to near there. */
export class TriplePoint {
  /** The freezing line, with its fluid kept liquid. */
  readonly melting: Boundary;
  private state: State;

  constructor(
    freezing: Boundary,
    readonly condensation: Boundary,
  ) {
    const [fluid, solid] = freezing.phases;
    const liquid = new LadderPhase(fluid.ladder, condensation.phases[1].restriction);
    this.melting = new Boundary([liquid, solid], freezing.latest, freezing.offsetOf);
    this.state = condensation.nearest(freezing.latest.reducedTemperature);
  }

  /** Vapour, liquid, liquid again as the melting line has it, and solid. */
  get phases(): LadderPhase[] {
    return [...this.condensation.phases, ...this.melting.phases];
  }

  /** The variables are β and p. */
  solve(): Balance {
    const pairs = [this.condensation, this.melting].map(({ phases, offset }) => ({ phases, offset }));
    const found = balance(pairs, ["beta", "betaPressure"], this.state);
    this.state = found.state;
    return found;
  }

  /** Extends the ladders until they hold the point. */
  async locate(campaign: Campaign): Promise<Balance> {
    for (;;) {
      const found = this.solve();
      if (campaign.cover(this.phases, found.state)) return found;
      await campaign.settle();
    }
  }

  /** The line of vapour and solid, whose scales of free energy are joined through the liquid here. */
  sublimation(): Boundary {
    const { state } = this;
    const [vapour, boiling, melting, solid] = this.phases;
    const offset = (): Uncertain =>
      combine([1, freeEnergyOf(melting, state)], [-1, freeEnergyOf(boiling, state)], [1, this.melting.offset]);
    return new Boundary([vapour, solid], state, offset);
  }
}
