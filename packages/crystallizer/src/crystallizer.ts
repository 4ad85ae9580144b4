import type { Expression } from "@ostwald/numerics";
import type { Distribution, Problem } from "@ostwald/pbe-solvers";

/** What a law may know of the vessel at the current time. Valid only during the call. */
export interface VesselConditions {
  readonly t: number;
  /** In kelvin. */
  readonly T: number;
  /** In degrees Celsius. */
  readonly TC: number;
  /** The concentration and the solubility, in the solute's `measure`. */
  readonly c: number;
  readonly csat: number;
  /** c / csat. */
  readonly S: number;
  /** Its share of the solvent. */
  readonly antisolvent: number;
  /** What the whole vessel holds now, in m3 or kg. Only the one by which the vessel is given has a value. */
  readonly volume: number;
  readonly solvent: number;
  /** The integral of x^order n dx, per m3 of suspension or per kg of solvent. */
  moment(order: number): number;
  /** The integral of f n dx, on the same basis. */
  integral(f: (x: number) => number): number;
}

/**
 * A constant, a formula as text or as a tree, or a function without side effects. Formulas may use the sizes that the law
 * takes, the numbers of `VesselConditions`, `m0` to `m9`, `integral(f)` and `delayed(f, lag)`. Prefer them: solvers can
 * analyse a formula.
 */
export type VesselLaw<Sizes extends number[] = [], Value = number> =
  number | string | Expression | ((...args: [...Sizes, now: VesselConditions]) => Value);

/** k |S - 1|^order. */
export interface PowerLaw {
  readonly k: number;
  readonly order: number;
}

/** dx/dt in m/s: a law, or a power law times an optional `sizeFactor`. */
export type GrowthLaw =
  VesselLaw<[x: number]> | { readonly powerLaw: PowerLaw; readonly sizeFactor?: VesselLaw<[x: number]> };

/** The sum of the terms given, per second and per m3 or kg. */
export interface Nucleation {
  readonly rate?: VesselLaw;
  /** k (S - 1)^order. */
  readonly powerLaw?: PowerLaw;
  /** k (S - 1)^order m3. */
  readonly secondary?: PowerLaw;
  /** Of the nuclei, in m. Default 0. */
  readonly size?: number;
}

export interface Kinetics {
  /** Acts where S > 1, and must not be negative there. */
  readonly growth?: GrowthLaw;
  /** Acts where S < 1. Crystals shrink at its magnitude, whichever sign it has. */
  readonly dissolution?: GrowthLaw;
  /** Growth dispersion D in m2/s, which adds the flux -D dn/dx. Acts where S > 1. */
  readonly dispersion?: VesselLaw<[x: number]>;
  /** Acts where S > 1, and must not be negative there. */
  readonly nucleation?: VesselLaw | Nucleation;
  /** The kernel, in m3/s or kg/s. */
  readonly aggregation?: VesselLaw<[x: number, y: number]>;
  readonly breakage?: {
    /** In 1/s. */
    readonly rate: VesselLaw<[x: number]>;
    readonly daughters?: NonNullable<Problem["breakage"]>["daughters"];
  };
}

/**
 * The contents at the start: a `volume` of suspension or a mass of `solvent`. That sets the basis: moments and nucleation
 * are per m3 or per kg of what the vessel holds, and flows are in m3/s or in kg/s of solvent.
 */
export type Vessel = ({ readonly volume: number } | { readonly solvent: number }) & {
  /** The most that it can hold, in the same unit. Default: no limit. */
  readonly capacity?: number;
  /** Its share of the solvent at the start. Default 0. */
  readonly antisolvent?: number;
};

export interface Solute {
  /** The unit of c and of the solubility: kg per m3, kg per kg of solvent, or kg per kg of solution. */
  readonly measure: "kg/m3" | "kg/kg" | "mass-fraction";
  readonly initial: number;
  /** A constant, a formula in `T`, `TC` and `antisolvent`, or a function of kelvin and that share. */
  readonly solubility: number | string | Expression | ((T: number, antisolvent: number) => number);
  /** In kg/m3, at the start. Needed only for `kg/m3` in a vessel given by `solvent`, and for the others by `volume`. */
  readonly solutionDensity?: number;
}

/** Pairs of time and kelvin. Linear between them and constant outside; a repeated time is a jump. */
export type TemperatureProgramme = readonly (readonly [t: number, T: number])[];

/** A stream that takes solution and fine crystals from the vessel, and returns them with the crystals dissolved. */
export interface FinesLoop {
  /** In m3/s. */
  readonly flow: number;
  /** The share of the crystals of each size in that volume that the stream takes along, from 0 to 1. */
  readonly classification: VesselLaw<[x: number]>;
  /** The time in the pipe, or its volume. Default: the stream returns at once. */
  readonly deadTime?: number;
  readonly pipeVolume?: number;
  /** Of the suspension. For a vessel given by its `solvent`, which needs it. */
  readonly vesselVolume?: number;
  /** For such a vessel: the stream carries this times `flow` of solution. Default: the vessel's solution over its volume. */
  readonly solutionDensity?: number;
}

/** A stream that is open `from` one time (default 0) `until` another (default: the end). */
export interface Flow {
  /** In m3/s, or kg/s of solvent. */
  readonly flow: VesselLaw;
  readonly from?: number;
  readonly until?: number;
}

export interface Feed extends Flow {
  /** Of dissolved solute, in its `measure`. Default 0. */
  readonly concentration?: number;
  /** Its share of the feed's solvent, by volume or by mass as the flow is. Default 0. */
  readonly antisolvent?: number;
  /** In kelvin. Only with a jacket, which needs it. */
  readonly temperature?: number;
  /** `loading` is the kg of crystals per m3 or kg of the feed. */
  readonly crystals?: { readonly loading: number; readonly shape: Distribution };
}

export interface Evaporation extends Flow {
  /** Its share of the vapour, counted as liquid. Only for a mixed solvent, which needs it. */
  readonly antisolvent?: VesselLaw;
}

/** The stream that leaves. Without a `flow` it overflows: it takes what keeps the level. */
export interface Product extends Partial<Flow> {
  /** The concentration of the crystals of each size in the stream, over that in the vessel. Default 1. */
  readonly classification?: VesselLaw<[x: number]>;
}

export interface Jacket {
  /** In kelvin. */
  readonly temperature: number | TemperatureProgramme;
  /** The heat transfer coefficient times the area, in W/K. */
  readonly UA: number;
  /** Of the contents and the feeds, in J/K per m3 of suspension or per kg of solvent. */
  readonly heatCapacity: number;
  /** The J that a kg of crystals releases as it forms. Default 0. */
  readonly heatOfCrystallization?: number;
  /** In J per m3 or kg evaporated. Only with evaporation, which needs it. */
  readonly heatOfEvaporation?: number;
}

/** A crystal of length x has the solubility csat exp(capillaryLength / x). */
export interface Ripening {
  readonly capillaryLength: number;
  /** Smaller crystals grow and dissolve as one of this size does. Default: the capillary length. */
  readonly smallestSize?: number;
}

/** A vessel of a cascade. What it leaves out is the crystallizer's own, but for the feeds: those enter the first stage. */
export type Stage = Partial<Omit<Crystallizer, "crystal" | "solute" | "ripening" | "stages" | "time">> & {
  readonly solute?: Pick<Solute, "initial">;
};

/** A well-mixed crystallizer, or several in series, in SI units. */
export interface Crystallizer {
  readonly vessel: Vessel;
  /** A crystal of length x has the mass density * shapeFactor * x^3. */
  readonly crystal: { readonly density: number; readonly shapeFactor: number };
  readonly solute: Solute;
  /** In kelvin. It may be left out if no law uses it. With a jacket, it is the one value at the start. */
  readonly temperature?: number | TemperatureProgramme;
  readonly jacket?: Jacket;
  /** `mass` is for the whole vessel. Without it, `shape` must give its own numbers, per m3 or kg. Default: no seeds. */
  readonly seeds?: { readonly mass?: number; readonly shape: Distribution };
  readonly kinetics: Kinetics;
  readonly ripening?: Ripening;
  readonly feeds?: readonly Feed[];
  /** The flow of solvent that boils off. */
  readonly evaporation?: VesselLaw | Evaporation;
  readonly product?: "overflow" | Product;
  readonly finesLoop?: FinesLoop;
  /** Vessels in series, each fed with the product of the one before. */
  readonly stages?: readonly Stage[];
  readonly time: {
    readonly end: number;
    /** Default: 101 even times from 0 to `end`. */
    readonly outputs?: ArrayLike<number>;
    /** The run ends as soon as this is true, or not zero. */
    readonly stopWhen?: VesselLaw<[], boolean | number>;
    /** Times at which a law given as a function jumps or has a corner. */
    readonly breakpoints?: ArrayLike<number>;
  };
}
