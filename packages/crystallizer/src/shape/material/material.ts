import type { GrowthTableData, PresetName, SurfaceMaterial } from "@ostwald/kmc-growth";
import type { Expression } from "@ostwald/numerics";

/** What a law may know of the solution. Valid only during the call. */
export interface SolutionConditions {
  /** In kelvin. */
  readonly T: number;
  /** In degrees Celsius. */
  readonly TC: number;
  /** The concentration and the solubility, in the material's `measure`. */
  readonly c: number;
  readonly csat: number;
  /** c / csat. */
  readonly S: number;
  /** ln S or S - 1, as the material's `supersaturation` says. */
  readonly sigma: number;
}

/** A constant, a formula in the names of `SolutionConditions`, or a function without side effects. */
export type SolutionLaw = number | string | Expression | ((now: SolutionConditions) => number);

export interface CrystalFace {
  /** Letters and digits, such as "110". The volume formula knows the face's size as h110. */
  readonly name: string;
  /** The m/s at which that size grows. It acts where S > 1 and it is positive. Default: from the material's `table`. */
  readonly growth?: SolutionLaw;
}

/** What feedback controllers must keep to. */
export interface OperatingLimits {
  /** The coldest and the warmest jacket, in kelvin. */
  readonly jacket?: readonly [number, number];
  /** The fastest change of the jacket, in K/s. */
  readonly jacketRate?: number;
  /** The least and the greatest sigma, for `mpc` and `volume-mpc`. */
  readonly supersaturation?: readonly [number, number];
}

export type ShapeMaterialName = PresetName;

/** A solid and its solution, in SI units. */
export interface ShapeMaterial {
  /** Two to six. The aspect ratio is the size of the first over that of the second. "Size" alone is that of the first. */
  readonly faces: readonly CrystalFace[];
  /** Of one crystal: a formula such as "h110^2*h101", or a function of the sizes in the order of `faces`. */
  readonly volume: string | Expression | ((sizes: Float64Array) => number);
  /** Of the solid, in kg/m3. */
  readonly density: number;
  /** The unit of concentrations: kg per m3 of suspension, or per kg of solvent. */
  readonly measure: "kg/m3" | "kg/kg";
  /** A constant, a formula in `T` and `TC`, or a function of kelvin. */
  readonly solubility: number | string | Expression | ((T: number) => number);
  /** Whether sigma is ln S or S - 1. */
  readonly supersaturation: "log" | "relative";
  /** Nuclei of no size per second, and per m3 or kg as `measure` is. It acts where S > 1. Default: none. */
  readonly nucleation?: SolutionLaw;
  /** Each crystal keeps an offset to sigma, uniform between minus and plus this. Default 0. */
  readonly dispersion?: number;
  /** The J that a kg of crystals releases as it forms. Default 0. */
  readonly heatOfCrystallization?: number;
  /** Of the contents, in J/K per m3 or kg as `measure` is. Needed with a heat of crystallization. */
  readonly heatCapacity?: number;
  readonly limits?: OperatingLimits;
  /** The kinetics of the faces, by their names, with a `layerThickness`. Needed for a table and for live lattices. */
  readonly surface?: SurfaceMaterial;
  /** The steady growth rates of `surface`. */
  readonly table?: GrowthTableData;
}
