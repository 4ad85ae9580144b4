/** The heavy atoms of each amino acid's side chain. */
export const SIDE_CHAINS: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    ALA: "CB",
    ARG: "CB CG CD NE CZ NH1 NH2",
    ASN: "CB CG OD1 ND2",
    ASP: "CB CG OD1 OD2",
    CYS: "CB SG",
    GLN: "CB CG CD OE1 NE2",
    GLU: "CB CG CD OE1 OE2",
    GLY: "",
    HIS: "CB CG ND1 CD2 CE1 NE2",
    ILE: "CB CG1 CG2 CD1",
    LEU: "CB CG CD1 CD2",
    LYS: "CB CG CD CE NZ",
    MET: "CB CG SD CE",
    PHE: "CB CG CD1 CD2 CE1 CE2 CZ",
    PRO: "CB CG CD",
    SER: "CB OG",
    THR: "CB OG1 CG2",
    TRP: "CB CG CD1 CD2 NE1 CE2 CE3 CZ2 CZ3 CH2",
    TYR: "CB CG CD1 CD2 CE1 CE2 CZ OH",
    VAL: "CB CG1 CG2",
  }).map(([type, atoms]) => [type, atoms.split(" ").filter(Boolean)]),
);

function byAlias(aliases: Record<string, string>): ReadonlyMap<string, string> {
  return new Map(Object.entries(aliases).flatMap(([type, names]) => names.split(" ").map((name) => [name, type])));
}

/** The force fields' names for states of protonation. */
const STATES = byAlias({
  ARG: "AR0 ARN",
  ASP: "ASH ASPP ASPH",
  CYS: "CYX CYM CYS2 CYSH",
  GLU: "GLH GLUP GLUH",
  HIS: "HID HIE HIP HSD HSE HSP HISA HISB HISD HISE HISH",
  LYS: "LYN LSN LYSH",
  TYR: "TYM",
});

/** Common modified residues, for files that do not declare their parents. */
export const MODIFIED = byAlias({
  ALA: "AIB DAL",
  CYS: "CSO CSD CME OCS CSS CSX SEC",
  GLN: "PCA",
  GLU: "CGU",
  LYS: "MLY MLZ M3L ALY KCX LLP",
  MET: "MSE FME",
  PRO: "HYP",
  SER: "SEP",
  THR: "TPO",
  TYR: "PTR TYS",
});

export const WATERS: readonly string[] = "HOH DOD WAT H2O SOL TIP TIP3 TIP4 TP3 T3P SPC".split(" ");
export const CAPS: readonly string[] = "ACE FOR NH2 NHE NME NMA".split(" ");
/** Residues whose own amino group is blocked. */
export const BLOCKED: readonly string[] = ["PCA", "FME"];

/** The amino acid that a name means, in any state of protonation, and with AMBER's N or C in front at a chain's end. */
export function standardType(name: string): string | undefined {
  if (SIDE_CHAINS.has(name)) return name;
  return STATES.get(name) ?? (/^[NC]...$/.test(name) ? standardType(name.slice(1)) : undefined);
}

/** The archive's name for a heavy atom that force fields name otherwise. */
export function standardAtom(name: string, type: string): string {
  if (type === "ILE" && name === "CD") return "CD1";
  if (type === "MET" && name === "SE") return "SD";
  if (/^(OT|OC|O)1$/.test(name)) return "O";
  return /^(OT|OC|O)2$/.test(name) ? "OXT" : name;
}
