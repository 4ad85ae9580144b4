import { InputError } from "@ostwald/numerics";
import { requireKnownKeys, requirePositive } from "@ostwald/numerics/internal";
import type { Conditions } from "@ostwald/pbe-solvers";
import type { Crystallizer } from "../crystallizer";
import type { Interior } from "../kinetics/law";
import { type EnergyBalance, energyBalanceOf } from "./jacket";
import { type Solubility, solubilityOf } from "./solubility";
import { type SoluteBalance, soluteBalance } from "./solute-balance";
import { ANTISOLVENT, DISSOLVED, FILL, HEAT, LEAST_FILL } from "./state-names";
import { type Inlet, type Streams, streamsOf } from "./streams";
import { missingTemperature, type Temperature, temperatureOf, ZERO_CELSIUS } from "./temperature";

export const VESSEL_KEYS: readonly string[] =
  "vessel temperature jacket seeds feeds evaporation product finesLoop kinetics".split(" ");

/** The solution around the crystals. */
export interface Contents {
  readonly balance: SoluteBalance;
  readonly streams: Streams;
  /** The temperature is set, follows from an energy balance, or is unknown. */
  readonly temperature?: Temperature;
  readonly energy?: EnergyBalance;
  readonly solubility: Solubility;
}

export function contentsOf(crystallizer: Crystallizer, upstream?: Inlet): Contents {
  requireKnownKeys(crystallizer, [], [...VESSEL_KEYS, "crystal", "solute", "ripening", "stages", "time"]);
  requireKnownKeys(crystallizer.time, ["time"], ["end", "outputs", "stopWhen", "breakpoints"]);
  const end = requirePositive(crystallizer.time.end, ["time", "end"]);
  const balance = soluteBalance(crystallizer);
  const streams = streamsOf(crystallizer, balance, upstream);
  const energy = energyBalanceOf(crystallizer, streams);
  const given = crystallizer.temperature === undefined ? undefined : temperatureOf(crystallizer.temperature, end);
  const solubility = solubilityOf(crystallizer.solute, given, energy !== undefined, streams.initialAntisolvent);
  return { balance, streams, temperature: energy ? undefined : given, energy, solubility };
}

/** The error for a name that a law uses and this vessel does not have. */
export function missingName(name: string, user: string): InputError {
  if (name === "T" || name === "TC") return missingTemperature(user);
  const cause = name === "antisolvent" ? "neither the vessel nor a feed has any" : "the vessel is not given by that";
  return new InputError("unknown-name", `${user} uses "${name}", but ${cause}`, ["vessel"]);
}

/** A solver's conditions in the vessel's terms: per unit of what it holds now. One is reused for every call of a law. */
export class VesselView implements Interior {
  t = Number.NaN;
  c = Number.NaN;
  csat = Number.NaN;
  S = Number.NaN;
  fill = 1;
  /** NaN if the vessel has no temperature. */
  kelvin = Number.NaN;
  private share = 0;
  private now!: Conditions;

  constructor(private readonly contents: Contents) {}

  of(now: Conditions): this {
    const { balance, streams, temperature, energy, solubility } = this.contents;
    const { t, states } = now;
    if (streams.levelVaries) this.fill = Math.max(states[FILL], LEAST_FILL);
    if (streams.initialAntisolvent !== undefined) this.share = states[ANTISOLVENT] / this.fill;
    if (energy) this.kelvin = energy.reference + states[HEAT] / this.fill;
    else if (temperature && t !== this.t) this.kelvin = temperature.at(t);
    if (t !== this.t || solubility.followsStates) this.csat = solubility.at(this.kelvin, this.share);
    this.t = t;
    this.now = now;
    this.c = balance.concentration(states[DISSOLVED] / this.fill);
    this.S = this.c / this.csat;
    return this;
  }

  /** At a row of a result, which does not record integrals or the past. */
  ofRow(t: number, states: Conditions["states"], moments: ArrayLike<number>): this {
    const unknown = (): number => Number.NaN;
    return this.of({ t, states, moment: (k) => moments[k] ?? Number.NaN, integral: unknown, delayed: unknown });
  }

  get T(): number {
    if (Number.isNaN(this.kelvin)) throw missingTemperature("a law");
    return this.kelvin;
  }

  get TC(): number {
    return this.T - ZERO_CELSIUS;
  }

  get antisolvent(): number {
    return this.share;
  }

  get volume(): number {
    return this.amount("m3", "volume");
  }

  get solvent(): number {
    return this.amount("kg", "solvent");
  }

  readonly moment = (order: number): number => this.now.moment(order) / this.fill;

  readonly integral = (f: (x: number) => number): number => this.now.integral(f) / this.fill;

  readonly inner = (name: string): number =>
    name === FILL ? this.fill : (this.now.states[name] ?? this.now.delayed(name));

  private amount(basis: "m3" | "kg", name: string): number {
    if (this.contents.balance.basis !== basis) throw missingName(name, "a law");
    return this.contents.balance.amount * this.fill;
  }
}

/** Made-up conditions at S = 1, in which to try a law. */
export function saturatedConditions({ balance, streams, temperature, energy, solubility }: Contents): Interior {
  const T = energy?.initial ?? temperature?.at(0) ?? Number.NaN;
  const antisolvent = streams.initialAntisolvent ?? 0;
  const csat = solubility.at(T, antisolvent);
  const one = (): number => 1;
  const sizes = { volume: balance.amount, solvent: balance.amount };
  return {
    t: 0,
    T,
    TC: T - ZERO_CELSIUS,
    c: csat,
    csat,
    S: 1,
    antisolvent,
    ...sizes,
    moment: one,
    integral: one,
    inner: one,
  };
}
