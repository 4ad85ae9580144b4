import { type Expression, type FieldPath, InputError } from "@ostwald/numerics";
import {
  invalidValue,
  requireKnownKeys,
  requireNonNegative,
  requireOneOf,
  requirePositive,
} from "@ostwald/numerics/internal";
import type { Crystallizer, Solute } from "../crystallizer";
import { formula } from "../formula";
import { DISSOLVED } from "./state-names";

export interface SoluteBalance {
  /** What moments are counted per: a m3 of suspension or a kg of solvent. */
  readonly basis: "m3" | "kg";
  /** How many of those the vessel holds at the start. */
  readonly amount: number;
  /** A crystal's mass over x^3. */
  readonly massFactor: number;
  readonly initialDissolved: number;
  /** c as a formula in `DISSOLVED`. */
  readonly formula: Expression;
  concentration(dissolved: number): number;
  /** The inverse, for a concentration that is still to be checked. */
  dissolvedAt(concentration: unknown, path: FieldPath): number;
}

export function soluteBalance({ vessel, crystal, solute }: Crystallizer): SoluteBalance {
  requireKnownKeys(vessel, ["vessel"], ["volume", "solvent", "capacity", "antisolvent"]);
  const { volume, solvent }: { volume?: number; solvent?: number } = vessel;
  if ((volume === undefined) === (solvent === undefined)) {
    throw new InputError("invalid-value", "give one of volume (of suspension) and solvent (a mass)", ["vessel"]);
  }
  const basis = volume === undefined ? "kg" : "m3";
  const amount = requirePositive(volume ?? solvent, ["vessel", basis === "kg" ? "solvent" : "volume"]);

  requireKnownKeys(crystal, ["crystal"], ["density", "shapeFactor"]);
  const density = requirePositive(crystal.density, ["crystal", "density"]);
  const massFactor = density * requirePositive(crystal.shapeFactor, ["crystal", "shapeFactor"]);

  requireKnownKeys(solute, ["solute"], ["measure", "initial", "solubility", "solutionDensity"]);
  const measure = requireOneOf(solute.measure, ["solute", "measure"], ["kg/m3", "kg/kg", "mass-fraction"]);
  const isFraction = measure === "mass-fraction";
  const ratioAt = (given: unknown, path: FieldPath): number => {
    const c = requireNonNegative(given, path);
    if (isFraction && c >= 1) throw invalidValue(path, "a mass fraction below 1", c);
    return isFraction ? c / (1 - c) : c;
  };
  const ratio = ratioAt(solute.initial, ["solute", "initial"]);
  const carrier = carrierPerBasis(solute, basis, ratio);
  const template = isFraction ? `${DISSOLVED}/(carrier + ${DISSOLVED})` : `${DISSOLVED}/carrier`;
  return {
    basis,
    amount,
    massFactor,
    initialDissolved: ratio * carrier,
    dissolvedAt: (concentration, path): number => ratioAt(concentration, path) * carrier,
    formula: formula(!isFraction && carrier === 1 ? DISSOLVED : template, { carrier }),
    concentration: (dissolved: number): number => dissolved / (isFraction ? carrier + dissolved : carrier),
  };
}

/** The m3 (for `kg/m3`) or the kg of solvent (for the other measures) in a unit of the basis. `ratio` is solute over that. */
function carrierPerBasis({ measure, solutionDensity }: Solute, basis: "m3" | "kg", ratio: number): number {
  const path = ["solute", "solutionDensity"];
  const vessel = `a vessel given by its ${basis === "m3" ? "volume" : "solvent"}`;
  if ((measure === "kg/m3") === (basis === "m3")) {
    if (solutionDensity === undefined) return 1;
    throw new InputError("invalid-value", `has no effect with ${measure} in ${vessel}. Leave it out.`, path);
  }
  if (solutionDensity === undefined) {
    const other = basis === "m3" ? "solvent" : "volume";
    const detail = `${measure} in ${vessel} needs solute.solutionDensity. Give that, or give vessel.${other} instead.`;
    throw new InputError("missing-value", detail, ["solute", "measure"]);
  }
  const density = requirePositive(solutionDensity, path);
  if (basis === "m3") return density / (1 + ratio);
  if (density <= ratio) throw invalidValue(path, "more than the initial concentration", density);
  return 1 / (density - ratio);
}
