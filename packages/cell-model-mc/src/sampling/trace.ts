import type { ExpandedState, State } from "../model/state";
import type { Chain } from "./chain";

/** The samples of one run, in their order. Volume and energy are those of the whole box. */
export interface Trace {
  readonly particles: number;
  readonly state: State | ExpandedState;
  readonly volume: Float64Array;
  readonly energy: Float64Array;
  /** K, the number of cells that hold exactly one particle. */
  readonly singlyOccupied: Float64Array;
}

export const COLUMNS = ["volume", "energy", "singlyOccupied"] as const;

/** Takes `samples` samples, and calls `advance` before each. */
export function record(chain: Chain, samples: number, advance: () => void): Trace {
  const [volume, energy, singlyOccupied] = COLUMNS.map(() => new Float64Array(samples));
  for (let i = 0; i < samples; i++) {
    advance();
    volume[i] = chain.volume;
    energy[i] = chain.energy;
    singlyOccupied[i] = chain.singles;
  }
  return { particles: chain.particles, state: chain.state, volume, energy, singlyOccupied };
}

function mapColumns(trace: Trace, change: (column: (typeof COLUMNS)[number]) => Float64Array): Trace {
  return { ...trace, volume: change("volume"), energy: change("energy"), singlyOccupied: change("singlyOccupied") };
}

export function joinTraces(parts: readonly Trace[]): Trace {
  return mapColumns(parts[0], (column) => {
    const joined = new Float64Array(parts.reduce((length, part) => length + part.volume.length, 0));
    let at = 0;
    for (const part of parts) {
      joined.set(part[column], at);
      at += part.volume.length;
    }
    return joined;
  });
}

export function sliceTrace(trace: Trace, from: number, to?: number): Trace {
  return mapColumns(trace, (column) => trace[column].subarray(from, to));
}

/** Every other sample, the last among them. */
export function thinTrace(trace: Trace): Trace {
  return mapColumns(trace, (column) => trace[column].filter((_, i) => (trace.volume.length - i) % 2 === 1));
}
