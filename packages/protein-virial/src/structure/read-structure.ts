import { InputError } from "@ostwald/numerics";
import { invalidValue, requireInteger, requireKnownKeys, requireOneOf } from "@ostwald/numerics/internal";
import { aminoAcids } from "./chains";
import { linesOf } from "./fields";
import { groupAtoms, Tally } from "./groups";
import { readMmcif } from "./mmcif";
import { pdbPosition, readPdb } from "./pdb";
import { pqrFields, readPqr } from "./pqr";
import { describeDropped, listed, missingAtoms, structureWarnings } from "./report";
import type { AtomRecord, Missing, Structure, StructureFormat } from "./structure";

export interface StructureOptions {
  /** Default: told from the text. */
  format?: StructureFormat;
  /** Which model to read, counted from 1. Default 1. */
  model?: number;
  /** The chains to keep, by the authors' names. Default: all. */
  chains?: readonly string[];
}

const READERS = { pdb: readPdb, mmcif: readMmcif, pqr: readPqr };

/** A PDB file has its occupancy with two decimals where a PQR file has its charge with more. */
function formatOf(lines: readonly string[]): StructureFormat {
  if (lines.some((line) => /^\s*(data_|_atom_site\.)/i.test(line))) return "mmcif";
  const line = lines.find((candidate) => /^\s*(ATOM|HETATM)(?![A-Z])/.test(candidate));
  const fields = line === undefined ? undefined : pqrFields(line);
  if (!line || !fields) return "pdb";
  if (pdbPosition(line)) return fields.numbers.slice(3).every((field) => /\.\d{3}/.test(field)) ? "pqr" : "pdb";
  return fields.numbers[0].includes(".") || !fields.numbers.join("").includes(".") || line.length < 54 ? "pqr" : "pdb";
}

function choose(atoms: readonly AtomRecord[], { model = 1, chains }: StructureOptions, tally: Tally): AtomRecord[] {
  const models = atoms.reduce((most, record) => Math.max(most, record.model), 1);
  requireInteger(model, ["model"], 1, models);
  const inModel = atoms.filter((record) => record.model === model);
  tally.add("other-model", "", atoms.length - inModel.length);
  if (chains === undefined) return inModel;
  if (!Array.isArray(chains) || chains.length === 0) throw invalidValue(["chains"], "a list of chain names", chains);
  const present = [...new Set(inModel.map(({ residue }) => residue.chain))];
  for (const [k, chain] of chains.entries()) {
    if (present.includes(chain)) continue;
    throw invalidValue(["chains", k], `a chain of the file (${listed(present.map((name) => `"${name}"`))})`, chain);
  }
  for (const { residue } of inModel) if (!chains.includes(residue.chain)) tally.add("other-chain", residue.chain, 1);
  return inModel.filter(({ residue }) => chains.includes(residue.chain));
}

export function noProtein({ dropped }: Pick<Structure, "dropped">): InputError {
  const found = dropped.length > 0 ? `only ${listed(dropped.map(describeDropped))}` : "nor any atom";
  return new InputError("no-protein", `the file has no amino acid, ${found}. Give a protein's PDB, mmCIF or PQR file.`);
}

/**
 * Reads the text of a PDB, mmCIF or PQR file. Whatever is not in `residues` is counted in `dropped`. Only a PQR file may
 * hold no protein, since its charges and radii make a body as they are.
 */
export function readStructure(text: string, options: StructureOptions = {}): Structure {
  if (typeof text !== "string") throw invalidValue(["text"], "the text of a structure file", text);
  requireKnownKeys(options, [], ["format", "model", "chains"]);
  if (text.includes("\0") || text.startsWith("\x1f")) {
    throw new InputError("bad-structure", "the file is not plain text. If it is compressed, unpack it first.");
  }
  const lines = linesOf(text);
  const format = requireOneOf(options.format ?? formatOf(lines), ["format"], ["pdb", "mmcif", "pqr"]);
  const records = READERS[format](lines);
  const tally = new Tally();
  const chosen = choose(records.atoms, options, tally);
  const residues = aminoAcids(groupAtoms(chosen, tally), records.parents, tally);
  const chargedAtoms = chosen.flatMap(({ atom }) => {
    const { charge, radius } = atom;
    return charge === undefined || radius === undefined ? [] : [{ ...atom, charge, radius }];
  });
  const dropped = tally.list();
  if (residues.length === 0 && chargedAtoms.length === 0) throw noProtein({ dropped });
  const chains = new Set(residues.map(({ chain }) => chain));
  const unseen = records.unseen.filter(({ chain }) => chains.has(chain));
  const missing = [...unseen.map((residue): Missing => ({ ...residue, atoms: "all" })), ...missingAtoms(residues)];
  const warnings = [...records.warnings, ...structureWarnings(residues, dropped, missing)];
  return { format, residues, chargedAtoms, crystal: records.crystal, dropped, missing, warnings };
}
