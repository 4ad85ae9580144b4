import type { Warning } from "@ostwald/numerics";
import type { Pose, Vector3 } from "../body";

export type StructureFormat = "pdb" | "mmcif" | "pqr";

export interface Atom {
  readonly name: string;
  /** In Å. */
  readonly position: Vector3;
  readonly isHydrogen: boolean;
  /** In e. Only a PQR file has it. */
  readonly charge?: number;
  /** In Å. Only a PQR file has it. */
  readonly radius?: number;
}

export interface ResidueName {
  /** As the file has it, such as `MSE`. */
  readonly name: string;
  /** Empty if the file names none. */
  readonly chain: string;
  readonly number: number;
  /** The insertion code, or empty. */
  readonly insertion: string;
}

export interface Residue extends ResidueName {
  /** The one of the twenty amino acids that stands for it, such as `MET`. */
  readonly type: string;
  readonly atoms: readonly Atom[];
  /** Whether it carries its chain's free amino group, and its free carboxyl group. */
  readonly isAminoEnd: boolean;
  readonly isCarboxylEnd: boolean;
}

/** Atoms of the file that are in none of the residues. */
export interface Dropped {
  readonly reason: "other-model" | "other-chain" | "alternate-location" | "hydrogen" | "water" | "cap" | "not-protein";
  /** The residue name or the chain, where the reason has several. */
  readonly name: string;
  readonly atoms: number;
}

/** An amino acid that lacks the heavy atoms `atoms`; or, if that is "all", one that the file lists as not seen. */
export interface Missing extends ResidueName {
  readonly atoms: readonly string[] | "all";
}

export interface Crystal {
  readonly spaceGroup: string;
  /** The three edges of the unit cell, in the frame of the atoms. */
  readonly edges: readonly [Vector3, Vector3, Vector3];
  /** In the frame of the atoms. Empty if the file lists none and the space group is not known. */
  readonly operations: readonly Pose[];
}

export interface Structure {
  readonly format: StructureFormat;
  /** The amino acids, in the file's order. */
  readonly residues: readonly Residue[];
  /** Of a PQR file: every atom of the chosen model and chains, protein or not. Otherwise empty. */
  readonly chargedAtoms: readonly Required<Atom>[];
  /** Absent if the file has no unit cell, or only the placeholder of an NMR entry. */
  readonly crystal?: Crystal;
  readonly dropped: readonly Dropped[];
  readonly missing: readonly Missing[];
  readonly warnings: readonly Warning[];
}

/** One line of coordinates, in whichever format. */
export interface AtomRecord {
  readonly atom: Atom;
  readonly residue: ResidueName;
  readonly model: number;
  /** The alternate location, or empty. */
  readonly location: string;
  readonly isHetero: boolean;
  /** Changes at each TER record, and with the segment's name. */
  readonly segment: string;
}

/** What the reader of a format finds, before any of it is chosen or dropped. */
export interface Records {
  readonly atoms: readonly AtomRecord[];
  /** The standard parent of each modified residue that the file declares. */
  readonly parents: ReadonlyMap<string, string>;
  /** Residues that the file lists as not seen. */
  readonly unseen: readonly ResidueName[];
  readonly crystal?: Crystal;
  readonly warnings: readonly Warning[];
}

/** Such as `GLU 35 A`, as PROPKA writes it. `group` may stand in the name's place. */
export function labelOf(residue: ResidueName, group: string = residue.name): string {
  return `${group} ${residue.number}${residue.insertion} ${residue.chain}`.trim();
}

export function positionOf(residue: { readonly atoms: readonly Atom[] }, name: string): Vector3 | undefined {
  return residue.atoms.find((atom) => atom.name === name)?.position;
}
