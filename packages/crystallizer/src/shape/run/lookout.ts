import type { Warning } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { Plant } from "../plant/plant";

/** Past this share of the vessel, crystals no longer leave the volume of solution and the collision rate unchanged. */
const DENSE = 0.2;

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
    const { faces, table } = substance.material;
    const S = c / substance.solubility(T);
    const note = (code: string, what: string): void => {
      if (!this.found.has(code))
        this.found.set(code, `at t = ${show(t)} s (T = ${show(T)} K, S = ${show(S)}), ${what}`);
    };
    if (table && S > 1 && faces.some(({ growth }) => growth === undefined)) {
      const { temperature, saturationRatio } = table.range;
      const isOutside = (value: number, [low, high]: readonly number[]): boolean =>
        value < low * 0.999 || value > high * 1.001;
      if (isOutside(T, temperature) || isOutside(S, saturationRatio)) {
        const range = `${temperature.map(show).join(" to ")} K, S from ${saturationRatio.map(show).join(" to ")}`;
        note("outside-table", `the batch leaves the growth table (${range}), so the rates are extrapolated.`);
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
