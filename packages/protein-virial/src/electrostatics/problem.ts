import { InputError, type RunControl, type Warning } from "@ostwald/numerics";
import {
  invalidValue,
  requireInteger,
  requireKnownKeys,
  requireOneOf,
  requirePositive,
} from "@ostwald/numerics/internal";
import { type Body, checkBody, checkPose, type Pose } from "../body";
import { checkProbeRadius, MOST_PANELS, type SurfaceMesh } from "../surface/mesh";
import { checkMedium, type Medium } from "./medium";

export interface ElectrostaticsProblem {
  /** One or two. Giving the same object twice saves half the set-up. */
  readonly bodies: readonly Body[];
  readonly medium: Medium;
  /** Places of the second body in the frame of the first. */
  readonly poses?: readonly Pose[];
}

const METHODS = ["auto", "dense", "direct", "single-tree", "double-tree"] as const;

/** `dense` factors each body's matrix. The rest are GMRES: with sums over all pairs, or by the fast multipole method. */
export type ElectrostaticsMethod = Exclude<(typeof METHODS)[number], "auto">;

export interface ElectrostaticsOptions extends RunControl {
  /** The relative error of every energy, which the meshes are refined to reach. Default 0.005. */
  readonly tolerance?: number;
  /** Refinement stops before a body's mesh would pass this. Default 50,000. */
  readonly maxPanels?: number;
  /** Panels per Å² of one fixed mesh, in place of refinement. There is then no error estimate. */
  readonly density?: number;
  /** In Å. Default 1.4. */
  readonly probeRadius?: number;
  /** Default `auto`, which chooses by size and separation. */
  readonly method?: ElectrostaticsMethod | "auto";
}

export interface ElectrostaticsSolution {
  /** Of the first body alone, against a uniform medium of its inner permittivity without salt, in kJ/mol. */
  readonly solvationEnergy: number;
  /** For each pose, against infinite separation, in kJ/mol. */
  readonly pairEnergies: Float64Array;
  /** The largest estimated error of these energies, each relative to itself or to 0.01 kJ/mol if that is more. */
  readonly errorEstimate: number | null;
  /** The first body's finest mesh, with the potential of the body alone at each vertex, in kJ/(mol e). */
  readonly surface: SurfaceMesh & { readonly potential: Float64Array };
  /** What solved the first body on its finest mesh, and each pose on the finest that it needed. */
  readonly method: ElectrostaticsMethod;
  readonly pairMethods: readonly ElectrostaticsMethod[];
  readonly status: "converged" | "tolerance-not-met";
  /** The meshes of each body, the panels of the largest, and all the steps of GMRES. */
  readonly cost: { readonly meshes: number; readonly panels: number; readonly iterations: number };
  readonly warnings: readonly Warning[];
}

export function checkProblem(problem: ElectrostaticsProblem): void {
  requireKnownKeys(problem, [], ["bodies", "medium", "poses"]);
  const { bodies, medium, poses = [] } = problem;
  if (!Array.isArray(bodies) || bodies.length < 1 || bodies.length > 2) {
    throw invalidValue(["bodies"], "a list of one or two bodies", Array.isArray(bodies) ? bodies.length : bodies);
  }
  for (const [i, body] of bodies.entries()) checkBody(body, ["bodies", i]);
  checkMedium(medium, ["medium"]);
  if (!Array.isArray(poses)) throw invalidValue(["poses"], "a list of poses", poses);
  for (const [i, pose] of poses.entries()) {
    checkPose(pose, ["poses", i]);
    const length = Math.hypot(...pose.translation);
    if (length > 1e9) throw invalidValue(["poses", i, "translation"], "a distance of at most 1e9 Å", length);
  }
  if (poses.length > 0 === (bodies.length === 2)) return;
  const detail =
    poses.length > 0
      ? "there is no second body to place. Add one."
      : "the second body has no place. Give at least one.";
  throw new InputError("invalid-value", detail, ["poses"]);
}

export function checkOptions(options: ElectrostaticsOptions): void {
  requireKnownKeys(options, [], ["tolerance", "maxPanels", "density", "probeRadius", "method", "signal", "onProgress"]);
  const { tolerance, maxPanels, density, probeRadius, method } = options;
  if (tolerance !== undefined && !(requirePositive(tolerance, ["tolerance"]) >= 1e-4 && tolerance < 1)) {
    throw invalidValue(["tolerance"], "a relative error from 1e-4 up to 1", tolerance);
  }
  if (maxPanels !== undefined) requireInteger(maxPanels, ["maxPanels"], 1000, MOST_PANELS);
  if (probeRadius !== undefined) checkProbeRadius(probeRadius);
  if (method !== undefined) requireOneOf(method, ["method"], METHODS);
  if (density === undefined) return;
  requirePositive(density, ["density"]);
  for (const key of ["tolerance", "maxPanels"] as const) {
    if (options[key] === undefined) continue;
    throw new InputError(
      "invalid-value",
      "governs refinement, which a fixed density turns off. Give only one of the two.",
      [key],
    );
  }
}
