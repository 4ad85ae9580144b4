import { InputError } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys, show } from "@ostwald/numerics/internal";
import { type Pose, place, rotate, type Vector3 } from "../body";
import { combine, inverse, meanOf, transposed } from "../structure/points";
import type { Crystal, Structure } from "../structure/structure";
import { distance } from "../surface/vector";
import { requireProtein, spheresOf } from "./residue-model";

/** A copy of the protein in its crystal: the motion takes the file's coordinates to the copy's. */
export interface CrystalNeighbour extends Pose {
  /** Between the means of the residues' centres, in Å. */
  readonly distance: number;
  /** The smallest gap between residue spheres of the two, in Å. It is negative where they overlap. */
  readonly gap: number;
}

interface Cluster {
  readonly centre: Vector3;
  /** Of the residue's sphere. */
  readonly radius: number;
  readonly atoms: readonly Vector3[];
  /** Of a sphere that holds the atoms. */
  readonly reach: number;
}

const LONGEST_CUTOFF = 30;
const MOST_COPIES = 100_000;

function requireCrystal({ crystal }: Structure): Crystal {
  if (crystal && crystal.operations.length > 0) return crystal;
  const detail = crystal
    ? `the file lists no symmetry operations that can be read, and the space group ${show(crystal.spaceGroup)} is not known`
    : "the file has no unit cell";
  throw new InputError("no-symmetry", `${detail}. Give a crystal structure with its CRYST1 and REMARK 290 records.`);
}

/** Every copy whose centre lies within `reach` of `centre`, the original too. */
function* copies({ edges, operations }: Crystal, centre: Vector3, reach: number): Generator<Pose> {
  const toFractions = inverse(transposed(edges.flat()));
  const spans = [0, 3, 6].map((row) => reach * Math.hypot(...toFractions.slice(row, row + 3)));
  if (8 * spans[0] * spans[1] * spans[2] * operations.length > MOST_COPIES) {
    throw new InputError("no-symmetry", "the unit cell is far too small for the protein. Check the CRYST1 record.");
  }
  for (const operation of operations) {
    const offset = rotate(toFractions, combine([1, centre], [-1, place(operation, centre)]));
    const [is, js, ks] = spans.map((span, axis) => {
      const first = Math.ceil(offset[axis] - span);
      return Array.from({ length: Math.floor(offset[axis] + span) - first + 1 }, (_, k) => first + k);
    });
    for (const [i, j, k] of is.flatMap((a) => js.flatMap((b) => ks.map((c) => [a, b, c])))) {
      const translation = combine([1, operation.translation], [i, edges[0]], [j, edges[1]], [k, edges[2]]);
      const copy = { rotation: operation.rotation, translation };
      if (distance(place(copy, centre), centre) <= reach) yield copy;
    }
  }
}

/** The gap to a copy, if one of its atoms comes within `cutoff`. */
function gapTo(copy: Pose, clusters: readonly Cluster[], cutoff: number): number | undefined {
  let gap = Infinity;
  let touches = false;
  for (const other of clusters) {
    const centre = place(copy, other.centre);
    for (const own of clusters) {
      const apart = distance(own.centre, centre);
      gap = Math.min(gap, apart - own.radius - other.radius);
      if (touches || apart > own.reach + other.reach + cutoff) continue;
      touches = other.atoms.some((atom) => own.atoms.some((near) => distance(near, place(copy, atom)) < cutoff));
    }
  }
  return touches ? gap : undefined;
}

/** The copies in the crystal that have a heavy atom within `cutoff` (default 4 Å) of the protein's, nearest first. */
export function crystalNeighbours(structure: Structure, options: { cutoff?: number } = {}): CrystalNeighbour[] {
  requireProtein(structure);
  requireKnownKeys(options, [], ["cutoff"]);
  const { cutoff = 4 } = options;
  if (!(typeof cutoff === "number" && cutoff > 0 && cutoff <= LONGEST_CUTOFF)) {
    throw invalidValue(["cutoff"], `a distance above 0 and up to ${LONGEST_CUTOFF} Å`, cutoff);
  }
  const crystal = requireCrystal(structure);
  const clusters = spheresOf(structure).map(({ centre, radius }, k): Cluster => {
    const atoms = structure.residues[k].atoms.map(({ position }) => position);
    return { centre, radius, atoms, reach: Math.max(...atoms.map((atom) => distance(atom, centre))) };
  });
  const centre = meanOf(clusters.map((cluster) => cluster.centre));
  const extent = clusters.reduce(
    (most, cluster) => Math.max(most, distance(cluster.centre, centre) + cluster.reach),
    0,
  );
  const neighbours: CrystalNeighbour[] = [];
  for (const copy of copies(crystal, centre, 2 * extent + cutoff)) {
    const apart = distance(place(copy, centre), centre);
    const isOriginal = apart < 0.1 && copy.rotation[0] + copy.rotation[4] + copy.rotation[8] > 2.99;
    const gap = isOriginal ? undefined : gapTo(copy, clusters, cutoff);
    if (gap !== undefined) neighbours.push({ ...copy, distance: apart, gap });
  }
  return neighbours.sort((a, b) => a.distance - b.distance);
}
