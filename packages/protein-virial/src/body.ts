// A rigid molecule as plain data. Lengths are in Å, charges in e, dipoles in e Å and energies in kJ/mol.
import { type FieldPath, InputError } from "@ostwald/numerics";
import { invalidValue, requireFinite, requireKnownKeys, requireNonNegative } from "@ostwald/numerics/internal";

export type Vector3 = readonly [number, number, number];

export interface Sphere {
  readonly centre: Vector3;
  /** A sphere of radius 0 takes no part in the surface. */
  readonly radius: number;
}

/** A point charge, with a point dipole at the same place. It must lie inside the body's surface. */
export interface Site {
  readonly position: Vector3;
  readonly charge: number;
  readonly dipole?: Vector3;
}

/** The spheres give the shape, and the sites the field. */
export interface Body {
  readonly spheres: readonly Sphere[];
  readonly sites: readonly Site[];
}

/** Places a second body in the frame of a first: its point p goes to `rotation` p + `translation`. */
export interface Pose {
  /** A proper rotation: 9 numbers, row by row. */
  readonly rotation: ArrayLike<number>;
  readonly translation: Vector3;
}

export const NO_ROTATION: readonly number[] = [1, 0, 0, 0, 1, 0, 0, 0, 1];

export function rotate(m: ArrayLike<number>, [x, y, z]: Vector3): Vector3 {
  return [m[0] * x + m[1] * y + m[2] * z, m[3] * x + m[4] * y + m[5] * z, m[6] * x + m[7] * y + m[8] * z];
}

export function place({ rotation, translation }: Pose, point: Vector3): Vector3 {
  const [x, y, z] = rotate(rotation, point);
  return [x + translation[0], y + translation[1], z + translation[2]];
}

/** The pose of the first body in the frame of the second. */
export function invertPose({ rotation: m, translation }: Pose): Pose {
  const rotation = [m[0], m[3], m[6], m[1], m[4], m[7], m[2], m[5], m[8]];
  const [x, y, z] = rotate(rotation, translation);
  return { rotation, translation: [-x, -y, -z] };
}

/** The unweighted mean of the spheres' centres. */
export function meanCentre(spheres: readonly Sphere[]): Vector3 {
  const mean = (axis: number): number => spheres.reduce((sum, { centre }) => sum + centre[axis], 0) / spheres.length;
  return [mean(0), mean(1), mean(2)];
}

function requireNumbers(value: ArrayLike<number>, count: number, path: FieldPath): void {
  if (typeof value !== "object" || value?.length !== count) throw invalidValue(path, `${count} numbers`, value);
  for (let k = 0; k < count; k++) requireFinite(value[k], [...path, k]);
}

export function checkSpheres(spheres: readonly Sphere[], path: FieldPath): void {
  if (!Array.isArray(spheres)) throw invalidValue(path, "a list of spheres", spheres);
  for (const [i, sphere] of spheres.entries()) {
    requireNumbers(sphere?.centre, 3, [...path, i, "centre"]);
    requireNonNegative(sphere.radius, [...path, i, "radius"]);
  }
  if (!spheres.some(({ radius }) => radius > 0)) {
    throw new InputError("invalid-value", "expected at least one sphere of positive radius, got none", path);
  }
}

export function checkBody(body: Body, path: FieldPath): void {
  if (typeof body !== "object" || body === null) throw invalidValue(path, "a body with spheres and sites", body);
  checkSpheres(body.spheres, [...path, "spheres"]);
  if (!Array.isArray(body.sites)) throw invalidValue([...path, "sites"], "a list of sites", body.sites);
  for (const [i, site] of body.sites.entries()) {
    requireNumbers(site?.position, 3, [...path, "sites", i, "position"]);
    requireFinite(site.charge, [...path, "sites", i, "charge"]);
    if (site.dipole !== undefined) requireNumbers(site.dipole, 3, [...path, "sites", i, "dipole"]);
  }
}

export function checkPose(pose: Pose, path: FieldPath): void {
  requireKnownKeys(pose, path, ["rotation", "translation"]);
  requireNumbers(pose.translation, 3, [...path, "translation"]);
  requireNumbers(pose.rotation, 9, [...path, "rotation"]);
  const m = pose.rotation;
  // In a proper rotation the first two rows are orthonormal, and the third is their cross product.
  const faults = [
    m[0] * m[0] + m[1] * m[1] + m[2] * m[2] - 1,
    m[3] * m[3] + m[4] * m[4] + m[5] * m[5] - 1,
    m[0] * m[3] + m[1] * m[4] + m[2] * m[5],
    m[1] * m[5] - m[2] * m[4] - m[6],
    m[2] * m[3] - m[0] * m[5] - m[7],
    m[0] * m[4] - m[1] * m[3] - m[8],
  ];
  if (faults.every((fault) => Math.abs(fault) < 1e-4)) return;
  const detail =
    "expected a proper rotation, got a matrix that stretches or mirrors. Give orthonormal, right-handed rows.";
  throw new InputError("invalid-value", detail, [...path, "rotation"]);
}
