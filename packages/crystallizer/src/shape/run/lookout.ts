import type { ConditionRange } from "@ostwald/kmc-growth";
import type { Warning } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { Plant } from "../plant/plant";

/** Past this share of the vessel, crystals no longer leave the volume of solution and the collision rate unchanged. */
const DENSE = 0.2;

/** In kelvin. The heat of crystallization keeps the contents a little above a jacket that is at the edge of a range. */
const TEMPERATURE_SLACK = 0.3;

/** `slack` is a share of S. */
function isOutside({ temperature, saturationRatio }: ConditionRange, T: number, S: number, slack: number): boolean {
  const [[cold, warm], [low, high]] = [temperature, saturationRatio];
  return Math.max(cold - T, T - warm) > TEMPERATURE_SLACK || S < low * (1 - slack) || S > high * (1 + slack);
}

function describe({ temperature, saturationRatio }: ConditionRange): string {
  return `${temperature.map(show).join(" to ")} K, S from ${saturationRatio.map(show).join(" to ")}`;
}

/** Notes the first time that the batch leaves what its model covers. */
export class Lookout {
  private readonly found = new Map<string, string>();
  private readonly rates: Float64Array;

  constructor(private readonly plant: Plant) {
    this.rates = new Float64Array(plant.population.faces);
  }

  get warnings(): Warning[] {
    return Array.from(this.found, ([code, message]) => ({ code, message }));
  }

  look(): void {
    const { t, T, c, count, volume, offsets, setup } = this.plant;
    const { substance } = setup;
    const { faces, table, surface } = substance.material;
    const S = c / substance.solubility(T);
    const note = (code: string, what: string): void => {
      if (!this.found.has(code))
        this.found.set(code, `at t = ${show(t)} s (T = ${show(T)} K, S = ${show(S)}), ${what}`);
    };
    if (S > 1 && faces.some(({ growth }) => growth === undefined)) {
      if (table && isOutside(table.range, T, S, 0.001)) {
        note(
          "outside-table",
          `the batch leaves the growth table (${describe(table.range)}), so the rates are extrapolated.`,
        );
      }
      if (surface?.range && isOutside(surface.range, T, S, 0.01)) {
        const range = `the range of the material's parameters (${describe(surface.range)})`;
        note("outside-material-range", `the batch leaves ${range}, so the model may not describe the material.`);
      }
    }
    if (setup.watchedSigma) {
      const [least, most] = setup.watchedSigma;
      const sigma = substance.sigma(T, c);
      if (Math.max(least - sigma, sigma - most) > 0.02 * (most - least)) {
        const limits = `its limits of ${show(least)} to ${show(most)}`;
        note(
          "outside-limits",
          `sigma is ${show(sigma)}, outside ${limits}. Only mpc and volume-mpc steer by them, as far as the jacket allows.`,
        );
      }
    }
    if (volume > DENSE * setup.vesselVolume) {
      note(
        "dense-suspension",
        `crystals fill over ${100 * DENSE}% of the vessel, but the balances take them to be few.`,
      );
    }
    if (count === 0) return;
    substance.growth(T, substance.felt(T, c, offsets[0]), this.rates);
    const stalled = this.rates.indexOf(0);
    if (stalled < 0) return;
    const who = offsets.length > 1 ? " of the slowest crystals" : "";
    note(
      "growth-stalled",
      `face ${substance.names[stalled]}${who} stops growing. Faces keep their size there: the batch has no dissolution.`,
    );
  }
}
