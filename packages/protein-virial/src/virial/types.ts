import type { TaskOptions, Warning } from "@ostwald/numerics";
import type { Solvent } from "../dispersion/spectrum";
import type { PkaValues } from "../residues/titration";

export interface VirialCondition extends Solvent {
  /** Needed for a PDB or mmCIF structure. Without it, a PQR structure keeps its own charges. */
  readonly pH?: number;
  /** The largest charge of the salt's ions. It changes no number: above 1, it draws a warning. Default 1. */
  readonly valence?: number;
}

export interface VirialOptions extends TaskOptions {
  /** Values in place of the model ones. */
  pKa?: PkaValues;
  /** Relative permittivities for the electrostatics. Default: 4 inside, a stand-in, and water's outside. */
  permittivity?: { readonly inside?: number; readonly outside?: number };
  /** Default true. Without it, only the hard core and dispersion are left. */
  electrostatics?: boolean;
  /** The factor on the dispersion energy, or a measured B2 in Å³ to fit it to. Default 1. */
  dispersionScale?: number | { readonly condition: VirialCondition; readonly B2: number };
  /** `crystal` takes the soft parts from the poses of the neighbours in the crystal alone. Default `uniform`. */
  orientations?: "uniform" | "crystal";
  /** The standard error to reach, as a share of the hard core or of a tenth of B2, whichever is larger. Default 0.02. */
  tolerance?: number;
  /** Default true. Without it no coupled problem is solved, and mutual polarization is left out. */
  correction?: boolean;
  /** Panels per Å² of the surface. Default 0.25. */
  density?: number;
  /** Default 1. */
  seed?: number;
}

/** Volumes are in Å³. B2 = hard core + `electrostatic` + `dispersion`. */
export interface VirialPoint {
  readonly condition: VirialCondition;
  /** In e. */
  readonly netCharge: number;
  readonly B2: number;
  /** Of the sampling: the hard core, the orientations and the correction together. */
  readonly standardError: number;
  /** Of the surface's mesh, from the same coupled poses on a second one. 0 if no coupled problem was solved. */
  readonly meshError: number;
  /** What electrostatics alone adds to the hard core. */
  readonly electrostatic: number;
  /** What dispersion then adds. */
  readonly dispersion: number;
  /** The share of B2 that the coupled solutions added to the screening average, and its own standard error. */
  readonly correction: number;
  readonly correctionError: number;
  readonly orientations: number;
  readonly coupledPoses: number;
  /** -ln ⟨exp(-W/kT)⟩ over the orientations, at distances between the centres in Å. Overlaps count as zeros. */
  readonly meanForce: { readonly separation: Float64Array; readonly energy: Float64Array };
}

export interface VirialResult {
  /** One for each condition, in their order. */
  readonly points: readonly VirialPoint[];
  /** B2 of the rigid spheres alone, in Å³. */
  readonly hardCore: number;
  readonly hardCoreError: number;
  readonly dispersionScale: number;
  /** The error that sampling and the mesh leave in a fitted scale; otherwise 0. */
  readonly dispersionScaleError: number;
  readonly status: "converged" | "tolerance-not-met";
  readonly cost: { readonly screenedPoses: number; readonly coupledPoses: number };
  readonly warnings: readonly Warning[];
}
