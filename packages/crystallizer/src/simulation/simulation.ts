import type { SizeClasses, Solution, StandardErrors } from "@ostwald/pbe-solvers";

/** The solute of the whole vessel, in kg. All entries but `fed` add up to their sum at the start plus `fed`. */
export interface MassLedger<Value = number> {
  dissolved: Value;
  crystals: Value;
  /** Carried past the ends of a fixed grid. */
  lost: Value;
  /** In the fines loop, if that has dead time. */
  pipe?: Value;
  /** Since the start, dissolved or solid, if there is a feed. */
  fed?: Value;
  /** Since the start, if there is a product stream. */
  withdrawnDissolved?: Value;
  withdrawnCrystals?: Value;
}

/** The m3 of suspension or kg of solvent that the whole vessel holds, and what has entered and left since the start. */
export interface LiquidLedger<Value = number> {
  held: Value;
  fed: Value;
  withdrawn: Value;
  evaporated: Value;
}

interface VesselValues<Value> {
  t: Value;
  /** In kelvin; `null` if the crystallizer has no temperature. */
  T: Value | null;
  c: Value;
  /** Of large crystals. */
  csat: Value;
  S: Value;
  /** The jacket's temperature, if there is one. */
  jacket?: Value;
  /** Its share of the solvent, if there is any. */
  antisolvent?: Value;
  ledger: MassLedger<Value>;
  /** If the vessel has a feed, evaporation or a product stream. */
  liquid?: LiquidLedger<Value>;
}

export interface VesselSnapshot extends VesselValues<number> {
  /** m0 to m5, per m3 or kg of what the vessel holds at this time. */
  moments: Float64Array;
}

export interface VesselHistory extends VesselValues<Float64Array> {
  /** `moments[k][row]`. */
  moments: Float64Array[];
}

/** The product stream at the end of the run. */
export interface ProductStream {
  /** In m3/s, or kg/s of solvent. `null` if its law has an integral or a delay, which a result does not record. */
  flow: number | null;
  /** The kg/s of crystals in it. */
  crystalFlow: number | null;
  /** Per m3 or kg of the stream. They differ from the vessel's if the product is classified. */
  moments: Float64Array;
  distribution: SizeClasses | null;
}

export interface VesselErrorValues<Value> {
  c: Value;
  S: Value;
  /** In kg, for the whole vessel. */
  crystalMass: Value;
}

/** The standard errors of a random method. */
export interface VesselErrors extends Omit<StandardErrors, "final" | "history"> {
  final: VesselErrorValues<number> & { moments: Float64Array };
  history: VesselErrorValues<Float64Array> & { moments: Float64Array[] };
}

export interface Simulation
  extends Omit<Solution, "initial" | "final" | "history" | "outflowDistribution" | "standardErrors"> {
  /** What moments and class counts are per: a m3 of suspension or a kg of solvent. */
  basis: "m3" | "kg";
  initial: VesselSnapshot;
  final: VesselSnapshot;
  history: VesselHistory;
  product?: ProductStream;
  standardErrors?: VesselErrors;
  /**
   * Each vessel of a cascade. The other fields are then those of the last, but for `errorEstimate`, `balanceError`,
   * `warnings` and `cost`, which cover them all.
   */
  stages?: Simulation[];
}
