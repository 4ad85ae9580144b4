import { Mixture } from "../model/ensemble";
import type { ExpandedState } from "../model/state";
import type { Chain } from "./chain";

/** A walk among replicas, as far as it has come. */
export interface Tempering extends ExpandedState {
  readonly replica: number;
  /** How fast the weights are being learned, and for how many sweeps they have been. */
  readonly gain: number;
  readonly learned: number;
  /** Sweeps in each replica since the gain last fell, or since the weights were frozen. */
  readonly visits: readonly number[];
  /** Passages between the first replica and the last, and which of them was seen last. */
  readonly passages: number;
  readonly lastEnd?: number;
}

export interface Walk {
  /** Sweeps, each followed by a switch. */
  advance(sweeps: number): void;
  /** A switch, and a step of the weights towards even visits. */
  learn(): void;
  progress(): Tempering;
}

export function temper(chain: Chain, tempering: Tempering): Walk {
  const mixture = new Mixture(tempering, chain.particles);
  const { shares, logWeights, ensembles } = mixture;
  const count = shares.length;
  const visits = [...tempering.visits];
  let { replica, gain, learned, passages, lastEnd } = tempering;

  // The heat bath of Nayhouse (2015), eq. 2.6.
  const switchReplica = (): void => {
    const { volume } = chain;
    const isAllowed =
      mixture.reducedEnergy(volume, Math.log(volume), chain.energy, chain.particles - chain.singles) < Infinity;
    let draw = chain.kernel.exports.uniform();
    for (let m = 0; isAllowed && m < count && draw >= 0; m++) {
      if (shares[m] > 0) replica = m;
      draw -= shares[m];
    }
    chain.setState(tempering.replicas[replica], ensembles[replica]);
    visits[replica]++;
    if (replica !== 0 && replica !== count - 1) return;
    if (lastEnd !== undefined && replica !== lastEnd) passages++;
    lastEnd = replica;
  };

  return {
    advance(sweeps: number): void {
      for (let done = 0; done < sweeps; done++) {
        chain.advance(1);
        switchReplica();
      }
    },
    // Wang-Landau: the gain halves whenever the walk has been to both ends and every replica, but never to below 1/t.
    learn(): void {
      switchReplica();
      learned++;
      const step = Math.max(gain, Math.min(count / learned, 1));
      for (let m = 0; m < count; m++) logWeights[m] -= step * shares[m];
      if (passages < 2 || visits.includes(0)) return;
      gain /= 2;
      passages = 0;
      visits.fill(0);
    },
    progress: () => {
      const weights = Array.from(logWeights, (weight) => weight - logWeights[0]);
      return { replicas: tempering.replicas, logWeights: weights, replica, gain, learned, visits, passages, lastEnd };
    },
  };
}
