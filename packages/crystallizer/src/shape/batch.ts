import type { ShapeController } from "./control/controller";
import type { OperatingLimits, ShapeMaterial, ShapeMaterialName } from "./material/material";

export interface ShapeVessel {
  /** Of the suspension, in m3. Needed for a material measured in kg/m3, and for aggregation. */
  readonly volume?: number;
  /** In kg. Needed for a material measured in kg/kg. */
  readonly solvent?: number;
  /** At the start, in the material's `measure`. */
  readonly concentration: number;
  /** Of the contents and the jacket at the start, in kelvin. */
  readonly temperature: number;
  /** The heat capacity of the contents over UA, in s. With 0, the controller sets the temperature itself. */
  readonly jacketTimeConstant: number;
}

export interface ShapeSeeds {
  /** In the whole vessel. */
  readonly count: number;
  /** The median size of each face, in m. */
  readonly sizes: ArrayLike<number>;
  /** The geometric standard deviation of a lognormal scale that all faces of a crystal share. Default 1: one size. */
  readonly geometricSd?: number;
}

/** Pairs of crystals merge at efficiency * 1.29 shearRate x^3, with x the sum of the cube roots of their volumes. */
export interface ShearAggregation {
  /** In 1/s; see `stirring`. */
  readonly shearRate: number;
  /** Multiplies the rate by exp(-(x / cutoff)^2), in place of breakage. In m. Default: none. */
  readonly cutoff?: number;
  /** A constant in place of 0.43 Fl^-0.18, with the flow number Fl = 6 pi viscosity shearRate x^3 / (8 hamaker). */
  readonly efficiency?: number;
  /** In Pa s. Default 0.0024, that of the lysozyme solution of Kwon et al. 2013. */
  readonly viscosity?: number;
  /** In J. Default 1e-19. */
  readonly hamaker?: number;
}

/** Gaussian noise on the concentration, as relative standard deviations. It is drawn anew at each sample. */
export interface ConcentrationNoise {
  /** Seen by the controller alone. */
  readonly measurement?: number;
  /** Felt by the crystals, and seen by the controller. */
  readonly solution?: number;
}

/** A jacketed batch of crystals whose faces grow at their own rates, in SI units. */
export interface ShapeBatch {
  readonly material: ShapeMaterialName | ShapeMaterial;
  readonly vessel: ShapeVessel;
  readonly seeds?: ShapeSeeds;
  /** Set it to false to leave out the material's nucleation. */
  readonly nucleation?: boolean;
  readonly aggregation?: ShearAggregation;
  /** Default: the jacket stays at the temperature of the start. */
  readonly controller?: ShapeController;
  /** Each replaces the material's own. */
  readonly limits?: OperatingLimits;
  readonly noise?: ConcentrationNoise;
  readonly time: {
    readonly end: number;
    /** The batch ends earlier if the mean volume of a crystal reaches this, in m3. */
    readonly meanVolume?: number;
    /** Between measurements and moves of the jacket. Default 1 s, but from 1/100,000 to 1/200 of `end`. */
    readonly sample?: number;
    /** Default: 101 even times from 0 to `end`. */
    readonly outputs?: ArrayLike<number>;
  };
}
