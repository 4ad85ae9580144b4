import { requireKnownKeys, requirePositive } from "@ostwald/numerics/internal";
import type { Conditions } from "@ostwald/pbe-solvers";
import type { Crystallizer, VesselConditions } from "../crystallizer";
import { type Solubility, solubilityOf } from "./solubility";
import { DISSOLVED, type SoluteBalance, soluteBalance } from "./solute-balance";
import { missingTemperature, type Temperature, temperatureOf, ZERO_CELSIUS } from "./temperature";

/** The solution around the crystals. */
export interface Contents {
  readonly balance: SoluteBalance;
  readonly temperature?: Temperature;
  readonly solubility: Solubility;
}

export function contentsOf(crystallizer: Crystallizer): Contents {
  requireKnownKeys(
    crystallizer,
    [],
    ["vessel", "crystal", "solute", "temperature", "seeds", "kinetics", "finesLoop", "time"],
  );
  requireKnownKeys(crystallizer.time, ["time"], ["end", "outputs", "stopWhen", "breakpoints"]);
  const end = requirePositive(crystallizer.time.end, ["time", "end"]);
  const balance = soluteBalance(crystallizer);
  const temperature = crystallizer.temperature === undefined ? undefined : temperatureOf(crystallizer.temperature, end);
  return { balance, temperature, solubility: solubilityOf(crystallizer.solute, temperature) };
}

/** A solver's conditions in the vessel's terms. One is reused for every call of a law. */
export class VesselView implements VesselConditions {
  t = Number.NaN;
  c = Number.NaN;
  csat = Number.NaN;
  S = Number.NaN;
  private kelvin = Number.NaN;
  private now!: Conditions;

  constructor(private readonly contents: Contents) {}

  of(now: Conditions): this {
    const { balance, temperature, solubility } = this.contents;
    if (now.t !== this.t) {
      this.t = now.t;
      this.kelvin = temperature ? temperature.at(now.t) : Number.NaN;
      this.csat = solubility.at(this.kelvin);
    }
    this.now = now;
    this.c = balance.concentration(now.states[DISSOLVED]);
    this.S = this.c / this.csat;
    return this;
  }

  get T(): number {
    if (!this.contents.temperature) throw missingTemperature("a law");
    return this.kelvin;
  }

  get TC(): number {
    return this.T - ZERO_CELSIUS;
  }

  readonly moment = (order: number): number => this.now.moment(order);

  readonly integral = (f: (x: number) => number): number => this.now.integral(f);
}

/** Made-up conditions at S = 1, in which to try a law. */
export function saturatedConditions(contents: Contents): VesselConditions {
  const T = contents.temperature?.at(0) ?? Number.NaN;
  const csat = contents.solubility.at(T);
  return { t: 0, T, TC: T - ZERO_CELSIUS, c: csat, csat, S: 1, moment: () => 1, integral: () => 1 };
}
