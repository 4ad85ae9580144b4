import { InputError, type Warning } from "@ostwald/numerics";
import { badLine, decimal, isHydrogen, Sections, truncated } from "./fields";
import { SIDE_CHAINS, standardAtom, standardType } from "./residue-names";
import { type AtomRecord, labelOf, type Records } from "./structure";

/** The record, serial number, atom, alternate location, residue, chain, residue number and insertion code. */
const NAMES = /^(ATOM|HETATM)\s*\S+\s+(\S+)\s+(\S+)\s+(?:(\S+)\s+|([A-Za-z]))?(-?\d+)\s?([A-Za-z]?)$/;

/** The text before the coordinates, and x, y, z, charge and radius, which may run together as in `-12.345-100.000`. */
export function pqrFields(line: string): { head: string; numbers: string[] } | undefined {
  const words = line
    .trim()
    .replace(/\s+[A-Za-z]{1,2}$/, "")
    .replace(/(\d)-/g, "$1 -")
    .replace(/(\.\d{3})(?=\d+\.)/g, "$1 ")
    .split(/\s+/);
  const numbers = words.slice(-5);
  if (words.length < 9 || numbers.some((word) => Number.isNaN(decimal(word)))) return undefined;
  return { head: words.slice(0, -5).join(" "), numbers };
}

function atomRecord(line: string, index: number, sections: Sections): AtomRecord {
  const fields = pqrFields(line);
  // In fixed columns, a four-letter atom name may touch its residue's name, and that may touch the chain.
  const spaced = `${line.slice(0, 12)} ${line.slice(12, 16)} ${line.slice(16, 21)} ${line.slice(21, 27)}`.trim();
  const names = fields && (NAMES.exec(fields.head) ?? (fields.head.length < 28 ? NAMES.exec(spaced) : null));
  const hasLostField = names && /^-?\d+$/.test(names[3]) && !/^\d{3}$/.test(names[3]);
  if (!fields || !names || hasLostField) {
    throw badLine(index, "a serial number, atom, residue, chain (or none), number, x, y, z, charge and radius", line);
  }
  const [x, y, z, charge, radius] = fields.numbers.map(Number);
  if (radius < 0) throw badLine(index, "a radius of zero or more", fields.numbers[4]);
  const [name, residue] = [names[2].toUpperCase(), names[3].toUpperCase()];
  return {
    atom: { name, position: [x, y, z], isHydrogen: isHydrogen("", name, residue), charge, radius },
    residue: { name: residue, chain: names[4] ?? names[5] ?? "", number: Number(names[6]), insertion: names[7] },
    model: sections.model,
    location: "",
    isHetero: names[1] === "HETATM",
    segment: `${sections.breaks}`,
  };
}

/** A last line with no line end is whole if its numbers have as many decimals as those of the line before it. */
function checkLastLine(lines: readonly string[]): void {
  if (!/^(ATOM|HETATM)/.test(lines[lines.length - 1])) return;
  const [before = [], last] = [lines.at(-2) ?? "", lines[lines.length - 1]].map((line) =>
    pqrFields(line)?.numbers.map((number) => number.split(".")[1]?.length ?? 0),
  );
  const isFixed = before.every((decimals) => decimals >= 3);
  if (!last || (isFixed && before.some((decimals, k) => last[k] < decimals))) {
    throw truncated(`line ${lines.length} stops inside an atom's record`);
  }
}

/** Whether the charges add up to a whole number, as far as their rounding lets them. */
function hasWholeCharge(atoms: readonly AtomRecord[]): boolean {
  const sum = atoms.reduce((total, { atom }) => total + (atom.charge ?? 0), 0);
  return Math.abs(sum - Math.round(sum)) < 0.02;
}

/** Splits off the last residue. It is `complete` if it is an amino acid with all its heavy atoms. */
function lastResidue(atoms: readonly AtomRecord[]): {
  before: readonly AtomRecord[];
  label: string;
  kind: "other" | "partial" | "complete" | "terminal";
} {
  const { residue } = atoms[atoms.length - 1];
  const label = labelOf(residue);
  let start = atoms.length - 1;
  while (start > 0 && labelOf(atoms[start - 1].residue) === label) start--;
  const before = atoms.slice(0, start);
  const type = standardType(residue.name);
  if (!type) return { before, label, kind: "other" };
  const names = atoms.slice(start).map(({ atom }) => standardAtom(atom.name, type));
  const isComplete = ["N", "CA", "C", "O", ...(SIDE_CHAINS.get(type) ?? [])].every((name) => names.includes(name));
  return { before, label, kind: !isComplete ? "partial" : names.includes("OXT") ? "terminal" : "complete" };
}

/** Many programs write no END, so a file that is cut between lines must be told by its chemistry. */
function checkEnd(lines: readonly string[], all: readonly AtomRecord[]): Warning[] {
  const lastAtom = lines.reduce((found, line, index) => (/^\s*(ATOM|HETATM)/.test(line) ? index : found), -1);
  if (all.length === 0 || lines.slice(lastAtom + 1).some((line) => /^\s*(END|TER)/.test(line))) return [];
  const atoms = all.filter(({ model }) => model === all[all.length - 1].model);
  const { before, label, kind } = lastResidue(atoms);
  const isWhole = hasWholeCharge(atoms);
  if (isWhole && (kind === "terminal" || kind === "other")) return [];
  const isAllAtom = before.length > 0 && lastResidue(before).kind === "complete";
  if (
    isAllAtom &&
    kind !== "other" &&
    kind !== "terminal" &&
    (kind === "partial" || (!isWhole && hasWholeCharge(before)))
  ) {
    throw truncated(`it stops at line ${lastAtom + 1} with no END record, and ${label} lacks atoms`);
  }
  const evidence = isWhole ? "its last chain has no terminal oxygen" : "its charges add up to no whole number";
  const message = `The structure file has no END record, and ${evidence}. Check that it is whole: it stops at ${label}.`;
  return [{ code: "no-end-record", message }];
}

export function readPqr(lines: readonly string[]): Records {
  checkLastLine(lines);
  const sections = new Sections();
  const atoms = lines.flatMap((line, index) =>
    sections.pass(line.trimStart(), index) ? [atomRecord(line.trimStart(), index, sections)] : [],
  );
  const charges = atoms.map(({ atom }) => atom.charge ?? 0);
  if (
    atoms.length > 20 &&
    charges.every((q) => q >= 0 && q <= 1) &&
    charges.filter((q) => q === 1).length > atoms.length / 2
  ) {
    const detail = "most atoms have a charge of exactly 1, so these look like the occupancies of a PDB file";
    throw new InputError("bad-structure", `${detail}. A PDB file must keep its fixed columns.`);
  }
  return { atoms, parents: new Map(), unseen: [], warnings: checkEnd(lines, atoms) };
}
