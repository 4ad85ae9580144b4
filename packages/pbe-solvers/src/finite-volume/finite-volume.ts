import { InputError } from "@ostwald/numerics";
import { solveOnPlane } from "../joint/finite-volume/solve";
import type { Method, MethodResult, MethodSettings } from "../method";
import type { Model } from "../problem/model";
import { requireDistributions } from "../sectional/cell-vector";
import { finiteVolumes } from "./discretization";
import { LIMITERS } from "./limiters";
import { checkOptions, type FiniteVolumeOptions, GRID_PATH, isList } from "./options";
import { planOf, runOnPlan } from "./run-on-plan";

const NAME = "finite-volume";

/**
 * High-resolution finite volumes on a uniform or geometric grid, in one coordinate or two (Gunawan, Fusman and Braatz 2008). Mass is conserved to
 * round-off, and with a limiter counts stay non-negative. The error falls as the square of the cells' width.
 */
export function finiteVolume(options: FiniteVolumeOptions = {}): Method {
  const checked = checkOptions(options);
  const grids = isList(checked.grid) ? checked.grid : [checked.grid, checked.grid];
  return {
    name: NAME,
    alsoSolves: ["dispersion"],
    run: (model, settings) => run(model, checked, settings),
    runJoint: (model, settings) => solveOnPlane(model, checked, grids, settings),
  };
}

function run(model: Model, options: Required<FiniteVolumeOptions>, settings: MethodSettings): MethodResult {
  requireDistributions(model, NAME);
  if (isList(options.grid))
    throw new InputError("invalid-value", "one coordinate takes one grid, not a list", GRID_PATH);
  if (model.dispersion && options.splitting === "godunov") {
    const detail =
      "with dispersion all processes are integrated together, and nothing is split. Leave this option out.";
    throw new InputError("unsupported", detail, ["method", "splitting"]);
  }
  const plan = planOf(model, options.grid, settings.tolerance, settings);
  return runOnPlan(model, plan, finiteVolumes(LIMITERS[options.limiter], options.splitting), settings);
}
