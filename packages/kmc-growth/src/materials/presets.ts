import { requireOneOf } from "@ostwald/numerics/internal";
import type { Face } from "../face/face";
import type { SurfaceMaterial } from "./material";

export type PresetName = "lysozyme" | "lysozyme-dilute" | "ibuprofen";

/** A material that leaves nothing to a default. */
export type SurfacePreset = Required<SurfaceMaterial> & { readonly solubility: string };

export const PRESET_NAMES: readonly PresetName[] = ["lysozyme", "lysozyme-dilute", "ibuprofen"];

/** Nayhouse (2015), eqs 6.1, 6.11 and 6.12. `phi` is the binding energy of a molecule in a full lattice. */
function lysozymeFace(K0: number, phi: number, bondEnergy: number, sticking: number): Face {
  return {
    adsorption: "K0 * S",
    desorption: "K0 * exp(phi / T)",
    migration: "K0 * exp((phi + bondEnergy / 2) / T)",
    bondEnergy,
    sticking,
    parameters: { K0, phi },
  };
}

/** Nayhouse (2015), eqs 7.1, 7.5 and 7.7 and table 7.1. */
function ibuprofenFace(bondEnergy: number): Face {
  const parameters = { Ka: 380, Kd: 270, Km: 300 };
  return { adsorption: "Ka * (S - 1)", desorption: "Kd", migration: "Km", bondEnergy, sticking: 1, parameters };
}

// The layer thicknesses are stand-ins: the sources print none, and these reproduce the lengths that they report.
const LYSOZYME = { layerThickness: 3.6e-9, clock: "executed", lattice: 50, dispersion: 0 } as const;

/**
 * A new copy of a preset.
 * - `lysozyme`: faces 110 and 101 near 45 kg/m³, at pH 4.5 and 4% NaCl (Nayhouse 2015, table 6.2 and eq 6.20).
 * - `lysozyme-dilute`: the same faces at 7.8 kg/m³ (table 6.1 and eq 6.18).
 * - `ibuprofen`: faces 001 and 011, in kg for each kg of ethanol (table 7.1 and eq 7.3).
 */
export function surfacePreset(name: PresetName): SurfacePreset {
  switch (requireOneOf(name, ["preset"], PRESET_NAMES)) {
    case "lysozyme":
      return {
        ...LYSOZYME,
        faces: { 110: lysozymeFace(0.211, 1077.26, 227.1, 1), 101: lysozymeFace(0.211, 800.66, 241.65, 0.5) },
        solubility: "2.88e-4 * TC^3 - 1.65e-3 * TC^2 + 0.04619 * TC + 0.6008",
        range: { temperature: [277.15, 298.15], saturationRatio: [8, 61] },
      };
    case "lysozyme-dilute":
      return {
        ...LYSOZYME,
        faces: { 110: lysozymeFace(0.4704, 734.78, 218.99, 1), 101: lysozymeFace(0.4704, 564.77, 259.34, 0.5) },
        solubility: "3.506e-4 * TC^3 - 9.046e-3 * TC^2 + 0.1303 * TC + 0.07209",
        range: { temperature: [277.15, 298.15], saturationRatio: [2.4, 17] },
      };
    case "ibuprofen":
      return {
        faces: { "001": ibuprofenFace(17.47), "011": ibuprofenFace(125.2) },
        solubility: "0.497 + 0.001026 * TC^2",
        layerThickness: 1.09e-9,
        clock: "all",
        lattice: 20,
        dispersion: 0.07,
        range: { temperature: [288.15, 303.15], saturationRatio: [1.6, 2.3] },
      };
  }
}
