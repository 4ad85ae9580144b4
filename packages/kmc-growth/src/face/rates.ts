import { type FieldPath, InputError } from "@ostwald/numerics";
import {
  invalidValue,
  requireFinite,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
  show,
} from "@ostwald/numerics/internal";
import type { Conditions, Face, SurfaceRates } from "./face";
import { evaluate, ZERO_CELSIUS } from "./formula";

/** Far beyond any physical rate, and low enough that sums and ratios of rates stay finite. */
const MOST_RATE = 1e100;
const BONDS = [0, 1, 2, 3, 4];
const FACE_KEYS = ["adsorption", "desorption", "migration", "bondEnergy", "sticking", "parameters"];
const RESERVED = ["T", "TC", "S", "c", "i", "pi", ...FACE_KEYS];

/** The rates of a face in the given conditions. */
export function surfaceRates(face: Face, conditions: Conditions): SurfaceRates {
  return ratesAt(face, checkConditions(conditions, []), ["face"]);
}

export function checkConditions(conditions: Conditions, path: FieldPath): Conditions {
  requireKnownKeys(conditions, path, ["temperature", "saturationRatio", "concentration"]);
  requirePositive(conditions.temperature, [...path, "temperature"]);
  for (const key of ["saturationRatio", "concentration"] as const) {
    if (conditions[key] !== undefined) requireNonNegative(conditions[key], [...path, key]);
  }
  return conditions;
}

/** For checked conditions, and a face that errors know by `path`. */
export function ratesAt(face: Face, conditions: Conditions, path: FieldPath): SurfaceRates {
  requireKnownKeys(face, path, FACE_KEYS);
  const { bondEnergy = 0, sticking = 1, parameters = {} } = face;
  const { temperature, saturationRatio, concentration } = conditions;
  requireNonNegative(bondEnergy, [...path, "bondEnergy"]);
  requireShare(sticking, [...path, "sticking"]);
  const values = new Map<string, number | undefined>([
    ["T", temperature],
    ["TC", temperature - ZERO_CELSIUS],
    ["S", saturationRatio],
    ["c", concentration],
    ["bondEnergy", bondEnergy],
  ]);
  if (typeof parameters !== "object" || !parameters)
    throw invalidValue([...path, "parameters"], "an object", parameters);
  for (const [name, value] of Object.entries(parameters)) {
    const place = [...path, "parameters", name];
    if (RESERVED.includes(name)) throw invalidValue(place, `a name other than ${RESERVED.join(", ")}`, name);
    values.set(name, requireFinite(value, place));
  }
  const rate = (key: "adsorption" | "desorption" | "migration", bonds: number): number => {
    const law = key === "migration" ? (face.migration ?? 0) : face[key];
    if (key !== "adsorption") values.set("i", bonds);
    const value = typeof law === "function" ? law(conditions, bonds) : evaluate(law, values, [...path, key]);
    requireRate(value, [...path, key], typeof law === "number" ? undefined : conditions);
    return value * Math.exp((-bonds * bondEnergy) / temperature);
  };
  return {
    adsorption: rate("adsorption", 0),
    sticking,
    desorption: BONDS.map((bonds) => rate("desorption", bonds)),
    migration: BONDS.map((bonds) => rate("migration", bonds)),
  };
}

/** A checked copy of rates that came as plain data. */
export function checkRates(rates: SurfaceRates, path: FieldPath): SurfaceRates {
  requireKnownKeys(rates, path, ["adsorption", "sticking", "desorption", "migration"]);
  const byClass = (key: "desorption" | "migration"): number[] => {
    if (rates[key]?.length !== 5) throw invalidValue([...path, key], "five rates, for 0 to 4 bonds", rates[key]);
    return BONDS.map((bonds) => requireRate(rates[key][bonds], [...path, key, bonds]));
  };
  return {
    adsorption: requireRate(rates.adsorption, [...path, "adsorption"]),
    sticking: requireShare(rates.sticking, [...path, "sticking"]),
    desorption: byClass("desorption"),
    migration: byClass("migration"),
  };
}

export function describeConditions({ temperature, saturationRatio }: Conditions): string {
  return `${show(temperature)} K${saturationRatio === undefined ? "" : ` and S = ${show(saturationRatio)}`}`;
}

function requireShare(value: unknown, path: FieldPath): number {
  if (typeof value === "number" && value >= 0 && value <= 1) return value;
  throw invalidValue(path, "a share from 0 to 1", value);
}

function requireRate(value: unknown, path: FieldPath, conditions?: Conditions): number {
  if (typeof value === "number" && value >= 0 && value <= MOST_RATE) return value;
  const got = `${show(value)}${conditions ? ` at ${describeConditions(conditions)}` : ""}`;
  if (typeof value === "number" && value > MOST_RATE) {
    const advice = "Check that energies are given over Boltzmann's constant, and temperatures in kelvin.";
    throw new InputError("rate-overflow", `expected a rate of at most 1e100 a second, got ${got}. ${advice}`, path);
  }
  const advice = conditions ? ". The law does not hold there: change it or the conditions." : "";
  throw new InputError(
    "invalid-value",
    `expected zero or a positive ${conditions ? `${path.at(-1)} ` : ""}rate, got ${got}${advice}`,
    path,
  );
}

/** Every rate of a face in one list, the kept adsorptions after the tried ones. */
export function channelRates({ adsorption, sticking, desorption, migration }: SurfaceRates): number[] {
  return [adsorption, adsorption * sticking, ...desorption, ...migration];
}
