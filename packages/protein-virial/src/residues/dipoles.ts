import type { Vector3 } from "../body";
import { isBonded } from "../structure/chains";
import { combine, direction } from "../structure/points";
import { positionOf, type Residue } from "../structure/structure";

/** The dipole of the backbone's CHARMM charges, in e Å; undefined if an atom is missing. */
export function backboneDipole(residue: Residue, before: Residue | undefined): Vector3 | undefined {
  const [n, ca, c, o, cd] = ["N", "CA", "C", "O", "CD"].map((name) => positionOf(residue, name));
  if (!n || !ca || !c || !o) return undefined;
  const carbonyl = combine([0.51, c], [-0.51, o]);
  if (residue.type === "PRO") return cd && combine([1, carbonyl], [0.11, ca], [0.18, cd], [-0.29, n]);
  const dipole = combine([1, carbonyl], [0.16, ca], [-0.16, n]);
  const previous = before && isBonded(before, residue) && positionOf(before, "C");
  if (!previous) return dipole;
  // The amide hydrogen lies 1 Å from the nitrogen, on the bisector of its other two bonds.
  const bisector = combine([1, direction(ca, n)], [1, direction(previous, n)]);
  return combine([1, dipole], [0.31, direction([0, 0, 0], bisector)]);
}

/** The first moment of a PQR file's own charges about `centre`. */
export function atomicDipole({ atoms }: Residue, centre: Vector3): Vector3 {
  return combine(
    ...atoms.flatMap(({ charge = 0, position }) => [[charge, position] as const, [-charge, centre] as const]),
  );
}
