import { type FieldPath, InputError, OstwaldError } from "@ostwald/numerics";
import { invalidValue, show } from "@ostwald/numerics/internal";
import { atomicModel, type Body, type Pose, residueModel, type Vector3 } from "@ostwald/protein-virial";
import { withPath } from "../../document/place";
import type { Findings } from "../../findings";
import { dimension, LENGTH, PURE } from "../../quantity/dimension";
import type { Scope } from "../../quantity/scope";
import type { Value } from "../../schema/value";
import type { ReadFile } from "../kind";
import { readStructureFile } from "../virial/protein";
import type { ElectrostaticsData } from "./schema";

type BodyData = ElectrostaticsData["bodies"][number];

/** A body stays in the frame of its file, so that its surface lies on the structure in a viewer. */
export interface CentredBody {
  readonly body: Body;
  readonly centre: Vector3;
}

export const ANGSTROM = 1e-10;

/** Warnings about the residue model, which a PQR file taken atom by atom does not use. */
const OF_RESIDUES = ["dropped-atoms", "modified-residues", "missing-atoms"];

const triple = ([x, y, z]: readonly number[]): Vector3 => [x, y, z];

/** In Å, or in 1/Å for the power -1. A bare 15 would be metres, so it is refused. */
export function inAngstrom(scope: Scope, value: Value, path: FieldPath, power: 1 | -1 = 1): number {
  const si = scope.number(value, path, power === 1 ? LENGTH : dimension({ m: -1 }));
  if (si < 0) throw invalidValue(path, "zero or more", value);
  if (si === 0 || scope.dimensionOf(value, path)) return Number((si / ANGSTROM ** power).toPrecision(14));
  const detail = `needs its unit, as in ${power === 1 ? "15 angstrom" : "0.1 1/angstrom"}, but got ${show(value)}`;
  throw new InputError("missing-unit", detail, path);
}

function checkKeys(data: BodyData, index: number): void {
  const path = ["bodies", index];
  const shapes = (["radius", "spheres", "file"] as const).filter((key) => data[key] !== undefined);
  if (shapes.length !== 1) {
    const detail = `expected one of radius, spheres and file, got ${shapes.join(" and ") || "none"}`;
    throw new InputError("invalid-value", detail, path);
  }
  const misplaced = data.file === undefined ? (["pH", "format", "model", "chains"] as const) : (["sites"] as const);
  for (const key of misplaced) {
    if (data[key] !== undefined)
      throw new InputError("invalid-value", `does not go with ${shapes[0]}. Remove it.`, [...path, key]);
  }
  if (index === 0 && data.rotation) {
    throw new InputError("invalid-value", "only the second body can be turned. Move the key there.", [
      ...path,
      "rotation",
    ]);
  }
}

export async function loadBody(
  data: BodyData,
  index: number,
  scope: Scope,
  readFile: ReadFile | undefined,
  findings: Findings,
): Promise<CentredBody> {
  checkKeys(data, index);
  const path = ["bodies", index];
  const { file, format, model, chains } = data;
  if (file === undefined) {
    const spheres = (data.spheres ?? [{ radius: data.radius ?? 0, atAngstrom: [0, 0, 0] }]).map(
      ({ radius, atAngstrom }, k) => ({
        centre: triple(atAngstrom),
        radius: inAngstrom(scope, radius, data.spheres ? [...path, "spheres", k, "radius"] : [...path, "radius"]),
      }),
    );
    const sites = (data.sites ?? []).map(({ charge, dipoleEAngstrom, atAngstrom }) => ({
      position: triple(atAngstrom),
      charge,
      dipole: dipoleEAngstrom && triple(dipoleEAngstrom),
    }));
    return { body: { spheres, sites }, centre: [0, 0, 0] };
  }

  const structure = await readStructureFile({ file, format, model, chains }, [...path, "file"], readFile);
  const pH = scope.optionalNumber(data.pH, [...path, "pH"], PURE);
  try {
    const residues = pH === undefined && structure.chargedAtoms?.length ? undefined : residueModel(structure, { pH });
    const body = residues ?? atomicModel(structure);
    const notes = [
      `${file}: ${body.spheres.length} spheres, ${residues ? "one for each residue" : "with the radii and charges as written"}.`,
    ];
    const warnings = (residues?.warnings ?? structure.warnings.filter(({ code }) => !OF_RESIDUES.includes(code))).map(
      ({ message }) => `${file}: ${message}`,
    );
    const unread = structure.dropped.filter(({ reason }) => /^(other|alternate)-/.test(reason));
    const count = unread.reduce((sum, { atoms }) => sum + atoms, 0);
    if (!residues && count > 0) warnings.push(`${file}: left out ${count} atoms of other models, chains or locations.`);
    findings.notes.push(...notes.filter((note) => !findings.notes.includes(note)));
    findings.warnings.push(...warnings.filter((warning) => !findings.warnings.includes(warning)));
    const mean = (axis: number): number =>
      body.spheres.reduce((sum, { centre }) => sum + centre[axis], 0) / body.spheres.length;
    return { body, centre: [mean(0), mean(1), mean(2)] };
  } catch (error) {
    throw error instanceof OstwaldError ? withPath(error, [...path, error.path[0] === "pH" ? "pH" : "file"]) : error;
  }
}

/** By Rodrigues' formula. */
function rotationOf({ axis, degrees }: NonNullable<BodyData["rotation"]>): number[] {
  const length = Math.hypot(...axis);
  if (length === 0)
    throw new InputError("invalid-value", "expected a direction, got three zeros", ["bodies", 1, "rotation", "axis"]);
  const u = axis.map((part) => part / length);
  const [cosine, sine] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  const skew = [0, -u[2], u[1], u[2], 0, -u[0], -u[1], u[0], 0];
  return skew.map(
    (entry, k) => (k % 4 === 0 ? cosine : 0) + sine * entry + (1 - cosine) * u[Math.floor(k / 3)] * u[k % 3],
  );
}

/** Puts the second body's centre `separation` along z from the first's. */
export function poseOf(first: CentredBody, second: CentredBody, turn: BodyData["rotation"], separation: number): Pose {
  const rotation = rotationOf(turn ?? { axis: [0, 0, 1], degrees: 0 });
  const turned = (axis: number): number =>
    second.centre.reduce((sum, part, k) => sum + rotation[3 * axis + k] * part, 0);
  const [x, y, z] = first.centre;
  return { rotation, translation: [x - turned(0), y - turned(1), z - turned(2) + separation] };
}
