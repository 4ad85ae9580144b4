import { InputError, type TaskOptions, type Warning } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys, requireOneOf, requirePositive, show } from "@ostwald/numerics/internal";
import type { Pose } from "../body";
import { GAS_CONSTANT } from "../solvent/salt";
import { excludedRegion, roughArea } from "../surface/mesh";
import { TaskPool } from "../threads/task-pool";
import { checkPair, frequencies, type PolarizableBody, type Solvent } from "./spectrum";

export interface DeterminantOptions extends TaskOptions {
  /** Panels per Å² of the finer of two meshes. Default 0.25, or what gives a small body 180 panels. */
  density?: number;
  /** In a `vacuum` there are no cavities, and no salt. Default `water`. */
  solvent?: "water" | "vacuum";
}

/** In kJ/mol. */
export interface DeterminantEnergy {
  /** The sum of the two terms, which nearly cancel at long range. */
  readonly energy: number;
  /** The fluctuations of the dipoles: all that Kim and Song's eq 28 has. */
  readonly dipoles: number;
  /** Those of the empty cavities. */
  readonly cavities: number;
  /** How far the extrapolation moved the two terms from those of the finer mesh. */
  readonly errorEstimate: number;
  readonly warnings: readonly Warning[];
}

const MOST_SPHERES = 500;
const LEAST_PANELS = 180;
/** The density of the coarser mesh over that of the finer. */
const COARSER = 4 / 9;
/** The gap between spheres, in Å, below which the model is known to fail. */
const NEAR_CONTACT = 4;

function densityFor(bodies: readonly PolarizableBody[], wanted: number | undefined): number {
  const least = LEAST_PANELS / Math.min(...bodies.map(({ spheres }) => roughArea(excludedRegion(spheres))));
  if (wanted === undefined) return Math.max(0.25, least);
  if (requirePositive(wanted, ["density"]) >= 0.9 * least) return wanted;
  throw invalidValue(["density"], `at least ${show(least)} per Å², for ${LEAST_PANELS} panels a body`, wanted);
}

/**
 * The van der Waals energy of a pose with every many-body term, from polarizable dipoles in vacuum cavities. It is a
 * check for single poses: the time grows as the cube of the panels, and near contact the attraction is far too strong.
 */
export async function determinantDispersion(
  first: PolarizableBody,
  second: PolarizableBody,
  pose: Pose,
  solution: Solvent,
  options: DeterminantOptions = {},
): Promise<DeterminantEnergy> {
  const gap = checkPair(first, second, pose, solution);
  requireKnownKeys(options, [], ["density", "solvent", "threads", "store", "signal", "onProgress"]);
  const isVacuum = requireOneOf(options.solvent ?? "water", ["solvent"], ["water", "vacuum"]) === "vacuum";
  if (isVacuum && solution.ionicStrength > 0)
    throw new InputError("invalid-value", "a vacuum holds no salt. Give 0.", ["ionicStrength"]);
  const count = Math.max(first.spheres.length, second.spheres.length);
  if (count > MOST_SPHERES) {
    throw new InputError(
      "too-large",
      `the determinant takes up to ${MOST_SPHERES} spheres a body, got ${count}. Use the pairwise sum.`,
    );
  }
  const terms = frequencies(solution).map((term) => (isVacuum ? { ...term, permittivity: 1 } : term));
  const shared = {
    first: { spheres: first.spheres },
    second: second === first ? undefined : { spheres: second.spheres },
    pose: { rotation: Array.from(pose.rotation), translation: pose.translation },
  };
  const density = densityFor([first, second], options.density);
  const densities = isVacuum ? [density] : [density, COARSER * density];
  const tasks = densities.flatMap((own) => terms.map((frequency) => ({ ...shared, frequency, density: own })));
  const pool = new TaskPool(options);
  const results = await pool.map("frequency", tasks, options).finally(() => pool.close());
  const [fine, coarse] = [results.slice(0, terms.length), results.slice(-terms.length)];
  // The error falls as one over the number of panels.
  const reach = isVacuum ? 0 : coarse[0].panels / Math.max(fine[0].panels - coarse[0].panels, coarse[0].panels / 2);
  const [dipoles, cavities] = (["dipoles", "cavities"] as const).map((part) => {
    const sum = (mesh: typeof results): number =>
      GAS_CONSTANT * solution.temperature * mesh.reduce((total, term, k) => total + terms[k].weight * term[part], 0);
    const step = reach * (sum(fine) - sum(coarse));
    return { value: sum(fine) + step, step };
  });
  const message =
    "Near contact, the vacuum between the dipoles and the surface makes the attraction several times too strong.";
  const warnings = !isVacuum && gap < NEAR_CONTACT ? [{ code: "near-contact", message }] : [];
  return {
    energy: dipoles.value + cavities.value,
    dipoles: dipoles.value,
    cavities: cavities.value,
    errorEstimate: Math.abs(dipoles.step) + Math.abs(cavities.step),
    warnings,
  };
}
