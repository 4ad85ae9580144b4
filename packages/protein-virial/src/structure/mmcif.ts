import { InputError } from "@ostwald/numerics";
import type { Pose } from "../body";
import { type CifRow, type CifTable, cifTables, rowsOf } from "./cif-tables";
import { badLine, decimal, isHydrogen, truncated } from "./fields";
import type { AtomRecord, Crystal, Records, ResidueName } from "./structure";
import { crystalOf } from "./symmetry";

type Tables = ReadonlyMap<string, CifTable>;

/** A number may carry its uncertainty, as in `59.062(3)`. */
function measured(field: string): number {
  return decimal(field.replace(/\(\d+\)$/, ""));
}

/** The authors' names and numbers come first: they are those of the PDB format and of the literature. */
function residueOf(row: CifRow): ResidueName {
  return {
    name: row("auth_comp_id", "label_comp_id").toUpperCase(),
    chain: row("auth_asym_id", "label_asym_id"),
    number: decimal(row("auth_seq_id", "label_seq_id") || "0"),
    insertion: row("pdbx_pdb_ins_code", "pdb_ins_code"),
  };
}

function checkAtomTable(tables: Tables, lines: readonly string[]): void {
  const table = tables.get("atom_site");
  const last = lines.reduce((found, line, index) => (line.trim() ? index : found), 0);
  // The archive closes every table with a line that holds only #.
  const isEntry = tables.has("pdbx_database_status") && lines.some((line) => line.trim() === "#");
  const isOpen = isEntry && !lines[last].startsWith("#");
  if (!table?.values.length) {
    if (isOpen || table) throw truncated(`it stops at line ${last + 1}, before any atom`);
    return;
  }
  const endsFile = table.lines.at(-1) === last;
  const width = table.columns.length;
  if (endsFile && table.values.length % width !== 0) throw truncated(`line ${last + 1} stops inside an atom's row`);
  if (endsFile && isOpen) throw truncated(`its table of atoms stops at line ${last + 1} without the closing #`);
  for (let start = width; start <= table.values.length + width - 1; start += width) {
    if (start <= table.values.length && table.lines[start] !== table.lines[start - 1]) continue;
    const line = table.lines[start - width];
    // Rows may share a line, as long as the whole table comes out even.
    if (table.values.length % width !== 0) throw badLine(line, `${width} values in an atom's row`, lines[line]);
  }
  if (!table.columns.includes("cartn_x")) {
    throw new InputError("no-protein", "the atoms have no Cartn_x: this is no mmCIF file of a macromolecule.");
  }
}

function atomRecords(table: CifTable, lines: readonly string[]): AtomRecord[] {
  const models = new Map<string, number>();
  return rowsOf(table).map((row, index) => {
    const [x, y, z] = ["cartn_x", "cartn_y", "cartn_z"].map((column) => measured(row(column)));
    const residue = residueOf(row);
    const line = table.lines[index * table.columns.length];
    if (Number.isNaN(x + y + z)) throw badLine(line, "three coordinates", lines[line]);
    if (!Number.isInteger(residue.number)) throw badLine(line, "a whole residue number", lines[line]);
    const model = models.get(row("pdbx_pdb_model_num")) ?? models.size + 1;
    models.set(row("pdbx_pdb_model_num"), model);
    const name = row("auth_atom_id", "label_atom_id").toUpperCase();
    return {
      atom: { name, position: [x, y, z], isHydrogen: isHydrogen(row("type_symbol"), name, residue.name) },
      residue,
      model,
      location: row("label_alt_id"),
      isHetero: row("group_pdb") === "HETATM",
      segment: row("label_asym_id"),
    };
  });
}

function toFractions(row: CifRow | undefined): Pose | undefined {
  if (!row) return undefined;
  const rotation = [1, 2, 3].flatMap((i) => [1, 2, 3].map((j) => measured(row(`fract_transf_matrix[${i}][${j}]`))));
  const [x, y, z] = [1, 2, 3].map((i) => measured(row(`fract_transf_vector[${i}]`)) || 0);
  return { rotation, translation: [x, y, z] };
}

function crystal(tables: Tables): Crystal | undefined {
  const rows = (category: string): CifRow[] => rowsOf(tables.get(category));
  const [cell] = rows("cell");
  if (!cell) return undefined;
  const names = [...rows("symmetry"), ...rows("space_group")].map((row) => row("space_group_name_h-m", "name_h-m_alt"));
  const listed = tables.has("space_group_symop") ? rows("space_group_symop") : rows("symmetry_equiv");
  const items = ["length_a", "length_b", "length_c", "angle_alpha", "angle_beta", "angle_gamma"];
  return crystalOf({
    cell: items.map((item) => measured(cell(item))),
    spaceGroup: names.find(Boolean) ?? "",
    toFractions: toFractions(rows("atom_sites")[0]),
    triplets: listed.map((row) => row("operation_xyz", "pos_as_xyz")),
  });
}

export function readMmcif(lines: readonly string[]): Records {
  const tables = cifTables(lines);
  checkAtomTable(tables, lines);
  const table = tables.get("atom_site");
  const modified = rowsOf(tables.get("pdbx_struct_mod_residue"));
  const unseen = rowsOf(tables.get("pdbx_unobs_or_zero_occ_residues")).filter(
    (row) => row("occupancy_flag") !== "0" && decimal(row("pdb_model_num") || "1") === 1,
  );
  return {
    atoms: table ? atomRecords(table, lines) : [],
    parents: new Map(modified.map((row) => [row("auth_comp_id", "label_comp_id"), row("parent_comp_id")])),
    unseen: unseen.map(residueOf),
    crystal: crystal(tables),
    warnings: [],
  };
}
