import { ComputationError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { type Balance, balance, type PhasePair, reweightPhase } from "../analysis/phase-balance";
import { type Uncertain, ZERO } from "../analysis/uncertain";
import { weightedCovariance, weightedMean } from "../analysis/weighted";
import type { State } from "../model/state";
import type { Campaign } from "./campaign";
import type { LadderPhase } from "./ladder";

/** A step along a boundary, in standard deviations of the phase that changes faster. */
const STRIDE = 2;
const MOST_STEPS = 2000;

/** A line on which two phases coexist, and the points that are known of it. The first phase is the less dense. */
export class Boundary implements PhasePair {
  private readonly known: State[];

  constructor(
    readonly phases: readonly [LadderPhase, LadderPhase],
    start: State,
    readonly offsetOf: () => Uncertain = () => ZERO,
  ) {
    this.known = [start];
  }

  get offset(): Uncertain {
    return this.offsetOf();
  }

  /** The point that was found last. */
  get latest(): State {
    return this.known[this.known.length - 1];
  }

  nearest(temperature: number | undefined): State {
    const distance = ({ reducedTemperature = 1 }: State): number => Math.abs(reducedTemperature - (temperature ?? 1));
    return this.known.reduce((best, state) => (distance(state) <= distance(best) ? state : best));
  }

  /** Coexistence at a temperature that the ladders reach, from the samples so far. */
  at(temperature: number | undefined, guess: State = this.nearest(temperature)): Balance {
    const pair = { phases: this.phases, offset: this.offset };
    const found = balance([pair], ["betaPressure"], { ...guess, reducedTemperature: temperature });
    this.known.push(found.state);
    return found;
  }

  /** The slope dp/dβ by the Clausius-Clapeyron equation, and the step in β that the samples at the state reach. */
  private tangent(state: State): { slope: number; reach: number } {
    const views = this.phases.map((phase) => {
      const { weights } = reweightPhase(phase, state);
      const { volume, energy } = phase.mbar.samples;
      return {
        weights,
        volume,
        energy,
        meanVolume: weightedMean(weights, volume),
        meanEnergy: weightedMean(weights, energy),
      };
    });
    const slope = -(views[0].meanEnergy - views[1].meanEnergy) / (views[0].meanVolume - views[1].meanVolume);
    const variances = views.map(({ weights, volume, energy }) => {
      const rates = energy.map((value, n) => value + slope * volume[n]);
      return weightedCovariance(weights, rates, rates);
    });
    return { slope, reach: STRIDE / Math.sqrt(Math.max(...variances)) };
  }

  /**
   * Extends the ladders along the line down to `temperature`, and says whether it got there. It stops early where the
   * pressure falls to `floor`.
   */
  async trace(campaign: Campaign, temperature: number, floor: (state: State) => number = () => 0): Promise<boolean> {
    let state = this.nearest(temperature);
    for (let steps = 0; (state.reducedTemperature as number) > temperature; steps++) {
      if (steps > MOST_STEPS || state.betaPressure < 1e-30) {
        const detail = `the boundary was followed to T = ${show(state.reducedTemperature)}, where the pressure is ${show(state.betaPressure)}, and goes no further. Try a higher temperature.`;
        throw new ComputationError("not-converged", detail);
      }
      const beta = 1 / (state.reducedTemperature as number);
      const { slope, reach } = this.tangent(state);
      const least = floor(state);
      const toFloor = least > 0 && slope < 0 ? Math.max(0, (least - state.betaPressure) / slope) : Infinity;
      const step = Math.min(
        reach,
        toFloor,
        1 / temperature - beta,
        0.1 * beta,
        Math.abs((0.3 * state.betaPressure) / slope),
      );
      const next = step === 1 / temperature - beta ? temperature : 1 / (beta + step);
      const guess = {
        ...state,
        reducedTemperature: next,
        betaPressure: state.betaPressure + slope * step,
      };
      campaign.cover(this.phases, guess);
      await campaign.settle();
      state = this.at(next, guess).state;
      if (step === toFloor || state.betaPressure < floor(state))
        return next === temperature && state.betaPressure >= floor(state);
    }
    return true;
  }
}
