import { GrowthTable, type GrowthTableData } from "@ostwald/kmc-growth";
import { InputError } from "@ostwald/numerics";
import { requirePositive } from "@ostwald/numerics/internal";
import type { ShapeMaterial, SolutionConditions } from "./material";

const tables = new WeakMap<GrowthTableData, GrowthTable>();

/** The growth of face f in m/s, from the material's table. */
export function tabulatedGrowth(
  { faces, surface, table }: ShapeMaterial,
  f: number,
): (now: SolutionConditions) => number {
  const { name } = faces[f];
  if (!table?.faces?.[name]) {
    const detail = `face ${name} has no growth. Give it a law, or give the material a table with a face of that name.`;
    throw new InputError("missing-value", detail, ["material", "faces", f]);
  }
  const thickness = requirePositive(surface?.layerThickness, ["material", "surface", "layerThickness"]);
  const interpolant = tables.get(table) ?? new GrowthTable(table);
  tables.set(table, interpolant);
  const layers = interpolant.face(name);
  return ({ T, S }) => thickness * layers(T, S);
}
