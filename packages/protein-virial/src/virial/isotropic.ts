import { ComputationError, type Integral, integrate, OstwaldError } from "@ostwald/numerics";
import {
  invalidValue,
  requireFinite,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
  show,
} from "@ostwald/numerics/internal";

export interface IsotropicOptions {
  /** The distance within which the energy is infinite, and the potential is not called. Default 0. */
  hardCore?: number;
  /** Distances at which the potential jumps or has a narrow well. */
  breakpoints?: ArrayLike<number>;
  /** Relative. Default 1e-9. */
  tolerance?: number;
}

const AVOGADRO = 6.02214076e23;

/** B2 = 2π ∫ (1 - exp(-W)) r² dr, for a `potential` W(r) in kT. It may be infinite, and r may be in any unit. */
export function isotropicVirial(potential: (distance: number) => number, options: IsotropicOptions = {}): Integral {
  if (typeof potential !== "function") throw invalidValue(["potential"], "a function", potential);
  requireKnownKeys(options, [], ["hardCore", "breakpoints", "tolerance"]);
  const hardCore = requireNonNegative(options.hardCore ?? 0, ["hardCore"]);
  const tolerance = requirePositive(options.tolerance ?? 1e-9, ["tolerance"]);
  const core = (2 * Math.PI * hardCore ** 3) / 3;
  let last = hardCore;
  const integrand = (r: number): number => {
    last = r;
    return -2 * Math.PI * r * r * Math.expm1(-potential(r));
  };
  try {
    const accuracy = { relativeTolerance: tolerance, absoluteTolerance: tolerance * core };
    const soft = integrate(integrand, hardCore, Infinity, { ...accuracy, breakpoints: options.breakpoints });
    const warnings = soft.warnings.filter(({ code }) => code !== "zero-integrand" || hardCore === 0);
    return { ...soft, value: core + soft.value, warnings };
  } catch (error) {
    if (!(error instanceof OstwaldError) || !["not-finite", "not-converged"].includes(error.code)) throw error;
    const detail =
      error.code === "not-finite"
        ? `gave ${show(potential(last))} kT at ${show(last)}. Give a hardCore that keeps the distance from there.`
        : "B2 does not settle. It exists only if the potential falls faster than 1/r³, as an unscreened charge's does not. If it has jumps, give breakpoints.";
    throw new ComputationError(error.code, detail, ["potential"]);
  }
}

/** B2 in mol mL/g², as experiments report it, from B2 in Å³ and the molar mass in g/mol. */
export function toMassVirial(virial: number, molarMass: number): number {
  return (1e-24 * AVOGADRO * requireFinite(virial, ["virial"])) / requirePositive(molarMass, ["molarMass"]) ** 2;
}
