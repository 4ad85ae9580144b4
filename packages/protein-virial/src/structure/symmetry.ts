import { type Pose, place, rotate, type Vector3 } from "../body";
import { combine, determinant, inverse, product } from "./points";
import { GENERATORS } from "./space-groups";
import type { Crystal } from "./structure";

/** What a file says of its crystal. */
export interface SymmetryRecords {
  /** a, b and c in Å, then α, β and γ in degrees. */
  readonly cell: readonly number[];
  readonly spaceGroup: string;
  /** From the frame of the atoms to fractions of the cell's edges. */
  readonly toFractions?: Pose;
  /** The operations in the frame of the atoms. */
  readonly cartesian?: readonly Pose[];
  /** The operations in fractions, such as `-x,y+1/2,-z`. */
  readonly triplets?: readonly string[];
}

const CENTRINGS: Readonly<Record<string, string>> = {
  A: "x,y+1/2,z+1/2",
  B: "x+1/2,y,z+1/2",
  C: "x+1/2,y+1/2,z",
  I: "x+1/2,y+1/2,z+1/2",
  F: "x,y+1/2,z+1/2 x+1/2,y,z+1/2",
  H: "x+2/3,y+1/3,z+1/3",
};
const SHORT_NAMES: Readonly<Record<string, string>> = {
  P2: "P121",
  P21: "P1211",
  C2: "C121",
  I2: "I121",
  A2: "A121",
  B2: "B112",
};
const TERM = /([+-]?)(?:([xyz])|(\d*\.?\d+)(?:\/(\d+))?)/g;

function parseTriplet(triplet: string): Pose | undefined {
  const parts = triplet.toLowerCase().replace(/\s/g, "").split(",");
  if (parts.length !== 3 || parts.some((part) => part.replace(TERM, "") !== "")) return undefined;
  const rotation = new Array<number>(9).fill(0);
  const translation: [number, number, number] = [0, 0, 0];
  for (const [i, part] of parts.entries()) {
    for (const [, sign, axis, above, below = "1"] of part.matchAll(TERM)) {
      if (axis) rotation[3 * i + "xyz".indexOf(axis)] += Number(`${sign}1`);
      else translation[i] += Number(sign + above) / Number(below);
    }
  }
  return Math.abs(determinant(rotation)) === 1 ? { rotation, translation } : undefined;
}

function parseAll(triplets: readonly string[]): Pose[] {
  const parsed = triplets.flatMap((triplet) => parseTriplet(triplet) ?? []);
  return parsed.length === triplets.length ? parsed : [];
}

function compose(second: Pose, first: Pose): Pose {
  return { rotation: product(second.rotation, first.rotation), translation: place(second, first.translation) };
}

/** The operations of a named group in fractions, apart from whole translations; none if the name is not known. */
function groupOperations(spaceGroup: string, cell: readonly number[]): Pose[] {
  let written = spaceGroup.toUpperCase().replace(/\s|:.*/g, "");
  if (written[0] === "R" && Math.abs(cell[5] - 120) < 0.1 && Math.abs(cell[3] - 90) < 0.1)
    written = `H${written.slice(1)}`;
  const compact = SHORT_NAMES[written] ?? written;
  const name = Object.keys(GENERATORS).find((known) => known.replaceAll(" ", "") === compact);
  if (!name) return [];
  const generators = parseAll(`x,y,z ${GENERATORS[name]} ${CENTRINGS[name[0]] ?? ""}`.trim().split(/ +/));
  const keyOf = ({ rotation, translation }: Pose): string =>
    `${rotation} ${translation.map((shift) => ((Math.round(12 * shift) % 12) + 12) % 12)}`;
  const group = new Map([[keyOf(generators[0]), generators[0]]]);
  for (const member of group.values()) {
    for (const next of generators.map((generator) => compose(generator, member))) {
      if (!group.has(keyOf(next))) group.set(keyOf(next), next);
    }
  }
  return [...group.values()];
}

/** The cell's edges as columns, with a along x and b in the xy plane. */
function standardFrame([a, b, c, ...angles]: readonly number[]): number[] {
  const [cosA, cosB, cosG] = angles.map((angle) => Math.cos((angle * Math.PI) / 180));
  const sinG = Math.sqrt(1 - cosG ** 2);
  const tilt = (cosA - cosB * cosG) / sinG;
  return [a, b * cosG, c * cosB, 0, b * sinG, c * tilt, 0, 0, c * Math.sqrt(1 - cosB ** 2 - tilt ** 2)];
}

export function crystalOf(records: SymmetryRecords): Crystal | undefined {
  const { cell, spaceGroup, toFractions, cartesian = [], triplets = [] } = records;
  let frame = standardFrame(cell);
  if (!(determinant(frame) > 0) || cell.slice(0, 3).some((length) => !(length > 2))) return undefined;
  let origin: Vector3 = [0, 0, 0];
  // The file's own matrix has few digits, so it serves only if the frame is not the standard one.
  if (toFractions && Math.abs(determinant(toFractions.rotation) * determinant(frame) - 1) < 0.01) {
    const isStandard = product(toFractions.rotation, frame).every(
      (entry, k) => Math.abs(entry - +(k % 4 === 0)) < 2e-3,
    );
    if (!isStandard) frame = inverse(toFractions.rotation);
    origin = toFractions.translation;
  }
  const into = { rotation: inverse(frame), translation: origin };
  const back = { rotation: frame, translation: combine([-1, rotate(frame, origin)]) };
  const fractional = triplets.length > 0 ? parseAll(triplets) : groupOperations(spaceGroup, cell);
  const edge = (k: number): Vector3 => [frame[k], frame[k + 3], frame[k + 6]];
  return {
    spaceGroup,
    edges: [edge(0), edge(1), edge(2)],
    operations: cartesian.length > 0 ? cartesian : fractional.map((motion) => compose(back, compose(motion, into))),
  };
}
