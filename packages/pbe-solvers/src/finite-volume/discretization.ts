import { hasSources } from "../sectional/source-terms";
import type { LimiterFunction } from "./limiters";
import type { Discretization } from "./run-on-grid";
import { GrowthAlone, SourcesAlone } from "./schemes";
import { Splitting, type SplittingName } from "./splitting";
import { Unsplit } from "./unsplit";

/** Finite volumes, carried through time in the way that suits the model's processes. */
export function finiteVolumes(limiter: LimiterFunction, splitting: SplittingName = "strang"): Discretization {
  return {
    signed: limiter.unlimited ?? false,
    scheme(setting, initial) {
      const { model } = setting;
      if (model.dispersion) return new Unsplit(setting, initial, { edges: limiter });
      if (!hasSources(model)) return new GrowthAlone(setting, initial, limiter);
      const sweeps =
        model.growth || model.states.some(({ rate, perMassFormed }) => rate || (model.nucleation && perMassFormed));
      return sweeps ? new Splitting(setting, initial, limiter, splitting) : new SourcesAlone(setting, initial);
    },
  };
}
