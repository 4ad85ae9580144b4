import { type FieldPath, InputError } from "@ostwald/numerics";
import { requireFinite, requireKnownKeys, requireNonNegative } from "@ostwald/numerics/internal";
import type { GrowthLaw, Kinetics, Nucleation, PowerLaw } from "../crystallizer";
import { isTree } from "../formula";
import { combine, type Law, readLaw, total } from "./law";

/** The laws of phase change, each for the side of saturation on which it acts. */
export interface PhaseChange {
  readonly growth?: Law;
  /** The speed of shrinking, never negative. */
  readonly dissolution?: Law;
  readonly nucleation?: { readonly rate: Law; readonly size: number };
}

function isStructured<Form extends object>(given: unknown): given is Form {
  return typeof given === "object" && given !== null && !isTree(given);
}

function powerLaw(template: string, given: PowerLaw, path: FieldPath, signed: boolean = false): Law {
  requireKnownKeys(given, path, ["k", "order"]);
  const k = (signed ? requireFinite : requireNonNegative)(given.k, [...path, "k"]);
  return combine(template, { k, order: requireNonNegative(given.order, [...path, "order"]) }, path);
}

function speed(given: GrowthLaw, process: "growth" | "dissolution"): Law {
  const path = ["kinetics", process];
  if (!isStructured<Extract<GrowthLaw, { powerLaw: PowerLaw }>>(given)) return readLaw(given, 1, path);
  requireKnownKeys(given, path, ["powerLaw", "sizeFactor"]);
  const template = process === "growth" ? "k*(S - 1)^order" : "k*(1 - S)^order";
  const drive = powerLaw(template, given.powerLaw, [...path, "powerLaw"], process === "dissolution");
  if (given.sizeFactor === undefined) return drive;
  return combine("drive*factor", { drive, factor: readLaw(given.sizeFactor, 1, [...path, "sizeFactor"]) }, path);
}

/** The absolute value, taken factor by factor so that a solver can still part what depends on size from the rest. */
function magnitude(law: Law, depth: number = 0): Law {
  const path = ["kinetics", "dissolution"];
  if (typeof law === "function" || law.kind !== "binary" || !"*/".includes(law.operator) || depth > 5) {
    return combine("abs(law)", { law }, path);
  }
  return combine(`a${law.operator}b`, { a: magnitude(law.left, depth + 1), b: magnitude(law.right, depth + 1) }, path);
}

function nucleation(given: NonNullable<Kinetics["nucleation"]>): NonNullable<PhaseChange["nucleation"]> {
  const path = ["kinetics", "nucleation"];
  if (!isStructured<Nucleation>(given)) return { rate: readLaw(given, 0, path), size: 0 };
  requireKnownKeys(given, path, ["rate", "powerLaw", "secondary", "size"]);
  const terms: Law[] = [];
  if (given.rate !== undefined) terms.push(readLaw(given.rate, 0, [...path, "rate"]));
  if (given.powerLaw !== undefined) terms.push(powerLaw("k*(S - 1)^order", given.powerLaw, [...path, "powerLaw"]));
  if (given.secondary !== undefined)
    terms.push(powerLaw("k*(S - 1)^order*m3", given.secondary, [...path, "secondary"]));
  const rate = total(terms, path);
  if (!rate) throw new InputError("missing-value", "give rate, powerLaw or secondary", path);
  return {
    rate,
    size: requireNonNegative(given.size ?? 0, [...path, "size"]),
  };
}

export function phaseChange(kinetics: Kinetics): PhaseChange {
  return {
    growth: kinetics.growth === undefined ? undefined : speed(kinetics.growth, "growth"),
    dissolution: kinetics.dissolution === undefined ? undefined : magnitude(speed(kinetics.dissolution, "dissolution")),
    nucleation: kinetics.nucleation === undefined ? undefined : nucleation(kinetics.nucleation),
  };
}
