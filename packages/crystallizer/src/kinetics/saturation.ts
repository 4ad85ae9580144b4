import type { FieldPath } from "@ostwald/numerics";
import { constantValue, invalidValue } from "@ostwald/numerics/internal";
import { combine, type Interior, type Law, trialOf } from "./law";
import type { PhaseChange } from "./rates";

/** Much narrower than this share of the tolerance, and the time steps jump across the fade. */
const FADE_PER_TOLERANCE = 0.05;
/** The stiff integrator cannot follow a narrower fade at any tolerance. */
const LEAST_FADE = 5e-6;
const TRIAL_SIZE = 1e-4;

/**
 * Confines each law of phase change to its own side of saturation. A rate that jumps at S = 1 would switch on and off
 * without end once the solution is held there, so it fades linearly over a short range of S.
 */
export class Saturation {
  /** That range, or 0 if no law has needed it. */
  fade = 0;

  /** `saturated` are conditions at S = 1, in which laws are tried. */
  constructor(
    private readonly saturated: Interior,
    private readonly tolerance: number,
  ) {}

  /** dx/dt on both sides. */
  netGrowth({ growth, dissolution }: PhaseChange): Law | undefined {
    const rise = growth && this.above(growth, ["kinetics", "growth"], true);
    if (!dissolution) return rise;
    const path = ["kinetics", "dissolution"];
    return combine("if(S < 1, -fall, rise)", { fall: this.faded(dissolution, "1 - S", path), rise: rise ?? 0 }, path);
  }

  /** The law where S > 1, and zero elsewhere. Only one that takes solute can hold the solution at saturation. */
  above(law: Law, path: FieldPath, takesSolute: boolean): Law {
    const constant = typeof law === "function" ? undefined : constantValue(law);
    if (constant !== undefined && !(constant >= 0)) throw invalidValue(path, "zero or a positive rate", constant);
    if (constant === 0) return law;
    return combine("if(S > 1, law, 0)", { law: takesSolute ? this.faded(law, "S - 1", path) : law }, path);
  }

  private faded(law: Law, drive: "S - 1" | "1 - S", path: FieldPath): Law {
    if (trialOf(law, path)(TRIAL_SIZE, 0, this.saturated) === 0) return law;
    this.fade = Math.max(FADE_PER_TOLERANCE * this.tolerance, LEAST_FADE);
    return combine(`min((${drive})/fade, 1)*law`, { law, fade: this.fade }, path);
  }
}
