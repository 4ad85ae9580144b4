import { ComputationError, type RunControl } from "@ostwald/numerics";
import { checkpoint } from "@ostwald/numerics/internal";
import type { Body, Sphere } from "../body";
import { PairSum } from "../dispersion/pairwise";
import type { PolarizableBody } from "../dispersion/spectrum";
import { type BodyField, bodyField, screenedPairEnergy } from "../electrostatics/body-field";
import type { Medium } from "../electrostatics/medium";
import { coupledPairEnergy, surfacesCross } from "../electrostatics/pair";
import { type SolvedBody, solveBody } from "../electrostatics/solved-body";
import { GAS_CONSTANT } from "../solvent/salt";
import { excludedRegion, roughArea } from "../surface/mesh";
import { type Orientation, posesAlong, TurnedPair, uniformOrientations } from "./orientations";
import type { System } from "./plan";
import { radialRule } from "./radial-rule";

export type ChargedSystem = System & { readonly medium: Medium };

export interface ChosenPose {
  readonly orientation: Orientation;
  readonly separation: number;
}

/** The energies, in kT, at the radial nodes of one orientation after another. */
export interface Screened {
  readonly contacts: Float64Array;
  readonly electrostatic: Float64Array;
  readonly dispersion: Float64Array;
}

export interface VirialTasks {
  core: { spheres: readonly Sphere[]; seed: number; set: number; count: number };
  field: { system: ChargedSystem };
  screen: { system: System; field?: BodyField; orientations: readonly Orientation[] };
  couple: { system: ChargedSystem; field: BodyField; poses: readonly ChosenPose[] };
}

export interface VirialResults {
  /** The set's estimate of the hard core. */
  core: number;
  field: BodyField;
  screen: Screened;
  /** The coupled energies less the screening ones, in kT, and the size of the mesh. */
  couple: { differences: Float64Array; panels: number };
}

type VirialTask = { [Kind in keyof VirialTasks]: VirialTasks[Kind] & { kind: Kind } }[keyof VirialTasks];

/** The coupled problem is solved from this gap between the spheres outwards, in Å, and extrapolated inwards. */
const LEAST_GAP = 1;
const GAP_STEP = 0.5;
const WIDEST_GAP = 8;
/** Those of the coarsest sphere. */
const LEAST_PANELS = 80;
const MOST_FACTORED_PANELS = 1500;
const MOST_DIRECT_PANELS = 2000;

function hardCore({ spheres, seed, set, count }: VirialTasks["core"]): number {
  const pair = new TurnedPair(spheres);
  let sum = 0;
  for (const orientation of uniformOrientations(seed, set, 0, count)) {
    pair.turn(orientation);
    sum += pair.contact(0) ** 3;
  }
  return (2 * Math.PI * sum) / (3 * count);
}

function screen({ system, field, orientations }: VirialTasks["screen"], control: RunControl): Screened {
  const { solution, medium } = system;
  const body = system.body as Body & PolarizableBody;
  const { offsets } = radialRule(medium?.kappa ?? Infinity);
  const pair = new TurnedPair(body.spheres);
  const pairSum = system.hasDispersion ? new PairSum(body, body, solution) : undefined;
  const contacts = new Float64Array(orientations.length);
  const electrostatic = new Float64Array(orientations.length * offsets.length);
  const dispersion = electrostatic.slice();
  for (const [i, orientation] of orientations.entries()) {
    checkpoint(control, i / orientations.length);
    pair.turn(orientation);
    contacts[i] = pair.contact(0);
    const poseAt = posesAlong(orientation);
    for (let k = 0, node = i * offsets.length; k < offsets.length; k++, node++) {
      const separation = contacts[i] + offsets[k];
      if (pairSum) dispersion[node] = pairSum.energy(pair.first, pair.second, separation);
      if (field) {
        electrostatic[node] =
          screenedPairEnergy(field, field, poseAt(separation)) / (GAS_CONSTANT * solution.temperature);
      }
    }
  }
  return { contacts, electrostatic, dispersion };
}

function couple(
  { system, field, poses }: VirialTasks["couple"],
  solved: SolvedBody,
  control: RunControl,
): Float64Array {
  const pair = new TurnedPair(system.body.spheres);
  const kT = GAS_CONSTANT * system.solution.temperature;
  return Float64Array.from(poses, ({ orientation, separation }, i) => {
    checkpoint(control, i / poses.length);
    const poseAt = posesAlong(orientation);
    const difference = (at: number): number =>
      (coupledPairEnergy(solved, solved, poseAt(at)).energy - screenedPairEnergy(field, field, poseAt(at))) / kT;
    pair.turn(orientation);
    // The surface bulges beyond the spheres in the crevices, so the meshes may cross before the spheres touch.
    for (let gap = LEAST_GAP; gap <= WIDEST_GAP; gap += GAP_STEP) {
      const nearest = Math.max(separation, pair.contact(gap));
      if (surfacesCross(solved, solved, poseAt(nearest))) continue;
      const there = difference(nearest);
      return nearest === separation
        ? there
        : there + ((there - difference(nearest + GAP_STEP)) * (nearest - separation)) / GAP_STEP;
    }
    const detail = `the surfaces still cross with ${WIDEST_GAP} Å between the spheres. Try a finer mesh.`;
    throw new ComputationError("crossing-surfaces", detail, ["density"]);
  });
}

/** Factors take long to make, and pay only over many poses of a body that is not too large. */
function solve({ body, medium, density }: ChargedSystem, isForPoses: boolean): SolvedBody {
  const panels = density * roughArea(excludedRegion(body.spheres));
  const iterative = panels < MOST_DIRECT_PANELS ? "direct" : "multipole";
  return solveBody(body, medium, {
    density,
    method: isForPoses && panels < MOST_FACTORED_PANELS ? "dense" : iterative,
  });
}

/** The density of a second mesh, which shows the error of the first. It is coarser, unless the first has few panels. */
export function otherDensity({ body, density }: System): number {
  const area = roughArea(excludedRegion(body.spheres));
  return density * area >= 2 * LEAST_PANELS ? density / 2 : 2.25 * Math.max(density, LEAST_PANELS / area);
}

/** The function that does tasks on one thread. It keeps the last body that it factored, which the next task often needs. */
export function virialWork(): (task: VirialTask, control: RunControl) => VirialResults[keyof VirialResults] {
  let kept: { key: string; solved: SolvedBody } | undefined;
  return (task: VirialTask, control: RunControl): VirialResults[keyof VirialResults] => {
    if (task.kind === "core") return hardCore(task);
    if (task.kind === "screen") return screen(task, control);
    if (task.kind === "field") return bodyField(solve(task.system, false));
    const key = JSON.stringify(task.system);
    if (kept?.key !== key) kept = undefined;
    kept ??= { key, solved: solve(task.system, true) };
    return { differences: couple(task, kept.solved, control), panels: kept.solved.operator.panels.count };
  };
}
