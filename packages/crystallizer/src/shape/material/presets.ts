import { presetTable, surfacePreset } from "@ostwald/kmc-growth";
import { requireOneOf } from "@ostwald/numerics/internal";
import type { ShapeMaterial, ShapeMaterialName } from "./material";

type Bulk = Omit<ShapeMaterial, "solubility">;

const TWO_KELVIN_A_MINUTE = 2 / 60;

/** Kwon et al. 2013, table 2. */
const LYSOZYME: Bulk = {
  faces: [{ name: "110" }, { name: "101" }],
  volume: "h110^2 * h101",
  density: 1400,
  measure: "kg/m3",
  supersaturation: "log",
  heatOfCrystallization: 44.5e3,
  heatCapacity: 1047 * 4130,
  limits: { jacket: [277.15, 298.15], jacketRate: TWO_KELVIN_A_MINUTE },
};

/** Half the angle at a tip. It is held at its value for sigma = 1.204, or the volume would change without growth. */
const TIP = (44.0842 * Math.PI) / 180;

const PRESETS: Readonly<Record<ShapeMaterialName, Bulk>> = {
  // Nayhouse 2015, eq. 6.19, per m3.
  lysozyme: { ...LYSOZYME, nucleation: "1e6 * if(sigma >= 3.11, 0.041 * sigma + 0.063, 8e-8 * exp(4.725 * sigma))" },
  "lysozyme-dilute": LYSOZYME,
  // Nayhouse 2015, eqs. 7.17 and 7.19 and table 7.2. The heat capacity is a stand-in: 1748 J/K for 0.3 kg of ethanol.
  ibuprofen: {
    faces: [{ name: "011" }, { name: "001" }],
    volume: `${4 / 6 / Math.sin(TIP)} * h001^2 * (2 * h011 - ${Math.cos(TIP)} * h001)`,
    density: 1030,
    measure: "kg/kg",
    supersaturation: "relative",
    heatOfCrystallization: 112.95e3,
    heatCapacity: 1748 / 0.3,
    limits: { jacket: [283.15, 313.15], jacketRate: TWO_KELVIN_A_MINUTE, supersaturation: [0.6, 1.3] },
  },
};

/** A preset as a material, to read or to change. Its faces grow as this project's surface simulation has tabulated. */
export function shapeMaterial(name: ShapeMaterialName): ShapeMaterial {
  requireOneOf(name, ["material"], Object.keys(PRESETS));
  const surface = surfacePreset(name);
  const { solubility, dispersion } = surface;
  return { ...structuredClone(PRESETS[name]), solubility, dispersion, surface, table: presetTable(name).data };
}
