// Confines each law of phase change to its own side of saturation.
import type { FieldPath } from "@ostwald/numerics";
import { constantValue, invalidValue } from "@ostwald/numerics/internal";
import type { VesselConditions } from "../crystallizer";
import { combine, type Law, trialOf } from "./law";
import type { PhaseChange } from "./rates";

/**
 * A rate that jumps at S = 1 would switch on and off without end once the solution is held at saturation. Such a rate
 * fades linearly over this distance from S = 1, which shifts c by no larger a share.
 */
const FADE = 1e-6;
const TRIAL_SIZE = 1e-4;

function faded(law: Law, drive: "S - 1" | "1 - S", saturated: VesselConditions, path: FieldPath): Law {
  if (trialOf(law, path)(TRIAL_SIZE, 0, saturated) === 0) return law;
  return combine(`min((${drive})/fade, 1)*law`, { law, fade: FADE }, path);
}

function requireNotNegative(law: Law, path: FieldPath): number | undefined {
  const constant = typeof law === "function" ? undefined : constantValue(law);
  if (constant !== undefined && !(constant >= 0)) throw invalidValue(path, "zero or a positive rate", constant);
  return constant;
}

/** The law where S > 1, and zero elsewhere. `saturated` are conditions at S = 1, for a law that is to fade. */
export function whenSupersaturated(law: Law, path: FieldPath, saturated?: VesselConditions): Law {
  if (requireNotNegative(law, path) === 0) return law;
  return combine("if(S > 1, law, 0)", { law: saturated ? faded(law, "S - 1", saturated, path) : law }, path);
}

/** dx/dt on both sides of saturation. */
export function netGrowth({ growth, dissolution }: PhaseChange, saturated: VesselConditions): Law | undefined {
  const rise = growth && whenSupersaturated(growth, ["kinetics", "growth"], saturated);
  if (!dissolution) return rise;
  const path = ["kinetics", "dissolution"];
  return combine(
    "if(S < 1, -fall, rise)",
    { fall: faded(dissolution, "1 - S", saturated, path), rise: rise ?? 0 },
    path,
  );
}
