import { type LatticeState, SurfaceLattice, type SurfaceRates } from "@ostwald/kmc-growth";
import type { RunControl } from "@ostwald/numerics";

/** The lattices of one weighted crystal, and the conditions to take them through. */
export interface LatticeTask {
  readonly states: readonly LatticeState[];
  /** `rates` has an entry for each face. */
  readonly steps: readonly { readonly seconds: number; readonly rates: readonly SurfaceRates[] }[];
}

export interface GrownFace {
  readonly state: LatticeState;
  readonly layers: number;
}

export function growLattices({ states, steps }: LatticeTask, { signal }: RunControl = {}): GrownFace[] {
  return states.map((state, f) => {
    const lattice = SurfaceLattice.restore(state);
    let layers = 0;
    for (const { seconds, rates } of steps) {
      lattice.setRates(rates[f]);
      layers += lattice.advance(seconds, { signal });
    }
    return { state: lattice.save(), layers };
  });
}
