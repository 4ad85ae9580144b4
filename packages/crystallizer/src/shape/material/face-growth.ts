import { requireNonNegative } from "@ostwald/numerics/internal";
import { requireKelvin } from "../../vessel/temperature";
import type { ShapeMaterial, ShapeMaterialName } from "./material";
import { shapeMaterial } from "./presets";
import { Substance } from "./substance";

/** The m/s of each face as a batch has them, as a function of kelvin and concentration. */
export function faceGrowth(material: ShapeMaterialName | ShapeMaterial): (T: number, c: number) => Float64Array {
  const substance = new Substance(typeof material === "string" ? shapeMaterial(material) : material);
  return (T, c) => {
    const rates = new Float64Array(substance.names.length);
    substance.growth(requireKelvin(T, ["T"]), requireNonNegative(c, ["c"]), rates);
    return rates;
  };
}
