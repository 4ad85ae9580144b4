import { requireOneOf } from "@ostwald/numerics/internal";
import { PRESET_NAMES, type PresetName } from "../materials/presets";
import { GrowthTable } from "./growth-table";
import { table as ibuprofen } from "./presets/ibuprofen";
import { table as lysozyme } from "./presets/lysozyme";
import { table as dilute } from "./presets/lysozyme-dilute";

/** The growth table of a preset, computed ahead with its own lattice and clock. Each call gives a new copy. */
export function presetTable(name: PresetName): GrowthTable {
  const tables = { lysozyme, "lysozyme-dilute": dilute, ibuprofen };
  return new GrowthTable(structuredClone(tables[requireOneOf(name, ["preset"], PRESET_NAMES)]));
}
