import { findRoot, InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";

const LARGEST_SCALE = 32;

/** The dispersion scale at which `virial`, which falls with it, is `measured`; or else the nearer end of the range. */
export function fitScale(virial: (scale: number) => number, measured: number): number {
  if (virial(0) <= measured) return 0;
  for (let upper = 1; upper <= LARGEST_SCALE; upper++) {
    if (virial(upper) > measured) continue;
    return findRoot((scale) => virial(scale) - measured, upper - 1, upper, { absoluteTolerance: 1e-9 });
  }
  return LARGEST_SCALE;
}

export function isFitted(scale: number): boolean {
  return scale > 0 && scale < LARGEST_SCALE;
}

export function noFit(scale: number, reached: number, measured: number): InputError {
  const limit = scale === 0 ? "even without dispersion B2 is only" : `even at a scale of ${scale} B2 is still`;
  const advice = "Check the value's sign and unit, and the ionic strength.";
  const detail = `no dispersion scale gives ${show(measured)} Å³: ${limit} ${show(reached)} Å³. ${advice}`;
  return new InputError("no-fit", detail, ["dispersionScale", "B2"]);
}
