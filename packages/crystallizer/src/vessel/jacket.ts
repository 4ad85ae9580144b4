import { InputError, type Warning } from "@ostwald/numerics";
import { requireFinite, requireKnownKeys, requireNonNegative, requirePositive } from "@ostwald/numerics/internal";
import type { Crystallizer, Jacket } from "../crystallizer";
import type { Streams } from "./streams";
import { requireKelvin, type Temperature, temperatureOf } from "./temperature";

/** The solver holds a state to a share of its size, so T is counted from this many kelvin below the coldest one given. */
const MARGIN = 20;

export interface EnergyBalance extends Required<Omit<Jacket, "temperature">> {
  readonly programme: Temperature;
  /** The vessel's temperature at the start. */
  readonly initial: number;
  /** The temperature at which the state `heat` is zero. */
  readonly reference: number;
  readonly warnings: readonly Warning[];
}

export function energyBalanceOf(crystallizer: Crystallizer, streams: Streams): EnergyBalance | undefined {
  const { jacket, temperature, feeds = [], time } = crystallizer;
  const odd = feeds.findIndex((feed) => (feed.temperature === undefined) !== (jacket === undefined));
  if (odd >= 0) {
    throw jacket === undefined
      ? new InputError("invalid-value", "has no effect without a jacket. Leave it out.", ["feeds", odd, "temperature"])
      : new InputError("missing-value", "with a jacket, a feed needs its temperature", ["feeds", odd]);
  }
  if (jacket === undefined) return undefined;
  const keys = ["temperature", "UA", "heatCapacity", "heatOfCrystallization", "heatOfEvaporation"];
  requireKnownKeys(jacket, ["jacket"], keys);
  if (temperature === undefined || Array.isArray(temperature)) {
    const detail =
      "with a jacket, give the vessel's one temperature at the start. A programme goes in jacket.temperature.";
    throw new InputError(temperature === undefined ? "missing-value" : "invalid-value", detail, ["temperature"]);
  }
  const latent = ["jacket", "heatOfEvaporation"];
  if ((jacket.heatOfEvaporation === undefined) !== (streams.evaporation === undefined)) {
    throw streams.evaporation
      ? new InputError("missing-value", "this key is missing, but the vessel evaporates", latent)
      : new InputError("invalid-value", "has no effect without evaporation. Leave it out.", latent);
  }
  const initial = requireKelvin(temperature, ["temperature"]);
  const programme = temperatureOf(jacket.temperature, time.end, ["jacket", "temperature"]);
  const given = [...programme.corners.map(([, T]) => T), ...feeds.map((feed) => feed.temperature as number)];
  const heatOfCrystallization = requireFinite(jacket.heatOfCrystallization ?? 0, ["jacket", "heatOfCrystallization"]);
  const message =
    "jacket.heatOfCrystallization is negative, so crystallization cools the vessel. It is the heat released: " +
    "if the value is an enthalpy change, reverse its sign.";
  return {
    programme,
    initial,
    reference: given.reduce((a, b) => Math.min(a, b), initial) - MARGIN,
    UA: requireNonNegative(jacket.UA, ["jacket", "UA"]),
    heatCapacity: requirePositive(jacket.heatCapacity, ["jacket", "heatCapacity"]),
    heatOfCrystallization,
    heatOfEvaporation: requireNonNegative(jacket.heatOfEvaporation ?? 0, latent),
    warnings: heatOfCrystallization < 0 ? [{ code: "endothermic", message }] : [],
  };
}
