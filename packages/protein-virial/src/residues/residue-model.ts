import { InputError, type Warning } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys } from "@ostwald/numerics/internal";
import type { Body, Site, Sphere } from "../body";
import { meanOf } from "../structure/points";
import { noProtein } from "../structure/read-structure";
import { isCoarse, listed } from "../structure/report";
import { labelOf, type Structure } from "../structure/structure";
import { aminoAcid, type Polarizability } from "./amino-acids";
import { atomicDipole, backboneDipole } from "./dipoles";
import {
  bridgedCysteines,
  type PkaValues,
  requirePh,
  siteCharge,
  type TitratableSite,
  titratableSites,
} from "./titration";

export interface ResidueSphere extends Sphere {
  /** Such as `GLU 35 A`. */
  readonly label: string;
  readonly polarizability: Polarizability;
}

/** A body in the frame of its file, with a sphere and a site for each residue. */
export interface ResidueModel extends Body {
  readonly spheres: readonly ResidueSphere[];
  readonly sites: readonly Required<Site>[];
  readonly netCharge: number;
  /** In g/mol, with neutral groups. */
  readonly molarMass: number;
  /** Empty if the charges are a PQR file's own. */
  readonly titratableSites: readonly TitratableSite[];
  /** Those of the structure, and of the model. */
  readonly warnings: readonly Warning[];
}

export interface ResidueModelOptions {
  /** Needed for a PDB or mmCIF file. Without it, a PQR file keeps its own charges and dipoles. */
  pH?: number;
  /** Values in place of the model ones. */
  pKa?: PkaValues;
}

const WATER_MASS = 18.015;
const HYDROGEN_MASS = 1.008;

export function requireProtein(structure: Structure): void {
  if (!Array.isArray(structure?.residues)) throw invalidValue(["structure"], "what readStructure gives", structure);
  if (structure.residues.length === 0) throw noProtein(structure);
}

/** The sphere of each residue: at the mean of its heavy atoms, with the amino acid's volume or a coarse PQR's radius. */
export function spheresOf({ residues }: Structure): Sphere[] {
  const coarse = isCoarse(residues);
  return residues.map(({ atoms, type }) => ({
    centre: meanOf(atoms.flatMap((atom) => (atom.isHydrogen ? [] : [atom.position]))),
    radius: (coarse && atoms[0].radius) || aminoAcid(type).radius,
  }));
}

/** One sphere for each residue, with a charge, a dipole and a polarizability at its centre (Kim and Song, 2011). */
export function residueModel(structure: Structure, options: ResidueModelOptions = {}): ResidueModel {
  requireProtein(structure);
  requireKnownKeys(options, [], ["pH", "pKa"]);
  const { residues } = structure;
  const pH = options.pH === undefined && structure.format === "pqr" ? undefined : requirePh(options.pH, ["pH"]);
  if (pH === undefined && options.pKa) {
    throw new InputError("invalid-value", "has no effect on a PQR file's own charges. Give a pH too.", ["pKa"]);
  }
  const { sites, warnings } =
    pH === undefined ? { sites: [], warnings: [] } : titratableSites(residues, options.pKa ?? {});
  const charges = residues.map(({ atoms }) =>
    pH === undefined ? atoms.reduce((sum, atom) => sum + (atom.charge ?? 0), 0) : 0,
  );
  for (const site of sites) charges[site.residue] += siteCharge(site, pH ?? 0);
  const withoutDipole: string[] = [];
  const spheres = spheresOf(structure).map((sphere, k): ResidueSphere => {
    return { ...sphere, label: labelOf(residues[k]), polarizability: aminoAcid(residues[k].type).polarizability };
  });
  const multipoles = spheres.map(({ centre, label }, k): Required<Site> => {
    const dipole = pH === undefined ? atomicDipole(residues[k], centre) : backboneDipole(residues[k], residues[k - 1]);
    if (!dipole) withoutDipole.push(label);
    return { position: centre, charge: charges[k], dipole: dipole ?? [0, 0, 0] };
  });
  if (withoutDipole.length > 0) {
    warnings.push({
      code: "no-dipole",
      message: `For lack of backbone atoms, no dipole is put on ${listed(withoutDipole)}.`,
    });
  }
  if (pH !== undefined && structure.format === "pqr") {
    const bridges = isCoarse(residues) ? " It shows no disulfide bridges, so every CYS titrates." : "";
    warnings.push({
      code: "charges-replaced",
      message: `The PQR file's charges give way to those at the pH.${bridges}`,
    });
  }
  const chainMass = residues.reduce(
    (sum, { type, isAminoEnd }) => sum + aminoAcid(type).mass + +isAminoEnd * WATER_MASS,
    0,
  );
  return {
    spheres,
    sites: multipoles,
    netCharge: charges.reduce((sum, charge) => sum + charge, 0),
    molarMass: chainMass - HYDROGEN_MASS * bridgedCysteines(residues).size,
    titratableSites: sites,
    warnings: [...structure.warnings, ...warnings],
  };
}

/** The body of a PQR file as it is written: a sphere and a charge for every atom, protein or not. */
export function atomicModel(structure: Structure): Body {
  if (!structure?.chargedAtoms?.length) {
    const detail = "only a PQR file gives its atoms charges and radii. Use the residue model, with a pH.";
    throw new InputError("invalid-value", detail, ["structure"]);
  }
  return {
    spheres: structure.chargedAtoms.map(({ position, radius }) => ({ centre: position, radius })),
    sites: structure.chargedAtoms.map(({ position, charge }) => ({ position, charge })),
  };
}

/** The net charge, in e, at each pH. The sites titrate independently. */
export function titrationCurve(
  structure: Structure,
  pH: ArrayLike<number>,
  options: { pKa?: PkaValues } = {},
): Float64Array {
  requireProtein(structure);
  requireKnownKeys(options, [], ["pKa"]);
  if (typeof pH?.length !== "number") throw invalidValue(["pH"], "a list of numbers", pH);
  const { sites } = titratableSites(structure.residues, options.pKa ?? {});
  const checked = Array.from(pH, (value, k) => requirePh(value, ["pH", k]));
  return Float64Array.from(checked, (value) => sites.reduce((sum, site) => sum + siteCharge(site, value), 0));
}
