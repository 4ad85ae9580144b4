import type { Warning } from "@ostwald/numerics";
import type { Pose, Vector3 } from "../body";
import { badLine, decimal, isHydrogen, Sections, truncated } from "./fields";
import type { AtomRecord, Crystal, Records, ResidueName } from "./structure";
import { crystalOf } from "./symmetry";

const COORDINATES = /^ *-?\d*\.\d+$/;

/** The coordinates in columns 31 to 54, if they stand there. */
export function pdbPosition(line: string): Vector3 | undefined {
  const fields = [30, 38, 46].map((start) => line.slice(start, start + 8));
  // A line that is shifted would lose a sign or a digit at the edge of a field.
  const isAligned =
    line.length >= 54 && /^[ -]|^\d{4}/.test(fields[0]) && line[29] !== "-" && !/\d/.test(line[54] ?? "");
  if (!isAligned || !fields.every((field) => COORDINATES.test(field))) return undefined;
  return [Number(fields[0]), Number(fields[1]), Number(fields[2])];
}

/** Past 9999, some programs write five digits and others go on with A000 in base 36. */
function residueNumber(line: string): { number: number; insertion: string } {
  const field = line.slice(22, 26);
  if (/^[A-Z][0-9A-Z]{3}$/.test(field)) {
    return { number: Number.parseInt(field, 36) - 10 * 36 ** 3 + 10_000, insertion: line[26].trim() };
  }
  if (/\d/.test(line[26])) return { number: decimal(line.slice(22, 27)), insertion: "" };
  return { number: decimal(field), insertion: line[26].trim() };
}

function atomRecord(line: string, index: number, sections: Sections): AtomRecord {
  const position = pdbPosition(line);
  if (!position) throw badLine(index, "three coordinates in columns 31 to 54", line.slice(26));
  const { number, insertion } = residueNumber(line);
  if (!Number.isInteger(number)) throw badLine(index, "a residue number in columns 23 to 26", line.slice(22, 26));
  const name = line.slice(12, 16).trim().toUpperCase();
  const residue = line.slice(17, 21).trim().toUpperCase();
  // Entries from before 1996 have their own code and a line number where the segment and the element now stand.
  const isOld = /\d$/.test(line.slice(76, 80).trim()) && !/[A-Z]/.test(line.slice(77, 80));
  return {
    atom: { name, position, isHydrogen: isHydrogen(line.slice(76, 78).trim(), name, residue) },
    residue: { name: residue, chain: line[21].trim(), number, insertion },
    model: sections.model,
    location: line[16].trim(),
    isHetero: line.startsWith("HETATM"),
    segment: `${sections.breaks} ${isOld ? "" : line.slice(72, 76).trim()}`,
  };
}

/** The maps of records that come in threes, each a row of a matrix and a shift, such as SCALEn and SMTRYn. */
function motions(lines: readonly string[], record: RegExp): Pose[] {
  const rows = lines.flatMap((line, index) => {
    if (!record.test(line)) return [];
    const numbers = line.replace(record, "").match(/-?\d*\.\d+/g) ?? [];
    if (numbers.length < 4) throw badLine(index, "a row of a matrix and a shift", line);
    return [numbers.slice(0, 4).map(Number)];
  });
  return Array.from({ length: Math.floor(rows.length / 3) }, (_, k) => {
    const [x, y, z] = rows.slice(3 * k, 3 * k + 3);
    return { rotation: [x, y, z].flatMap((row) => row.slice(0, 3)), translation: [x[3], y[3], z[3]] };
  });
}

function crystal(lines: readonly string[]): Crystal | undefined {
  const line = lines.find((candidate) => candidate.startsWith("CRYST1"));
  if (!line) return undefined;
  const columns = [6, 15, 24, 33, 40, 47, 54];
  return crystalOf({
    cell: columns.slice(1).map((end, k) => decimal(line.slice(columns[k], end))),
    spaceGroup: line.slice(55, 66).trim(),
    toFractions: motions(lines, /^SCALE[123]/)[0],
    cartesian: motions(lines, /^REMARK 290 +SMTRY[123] +\d+/),
  });
}

function unseenResidues(lines: readonly string[]): ResidueName[] {
  return lines.flatMap((line) => {
    const found = /^REMARK 465 [ \d]{3} ([A-Z0-9]{3}) (.) +(-?\d+)([A-Z]?) *$/.exec(line.slice(0, 70));
    return found ? [{ name: found[1], chain: found[2].trim(), number: Number(found[3]), insertion: found[4] }] : [];
  });
}

/** An archive entry always ends with END. Other programs often leave it out, so there its lack proves nothing. */
function checkEnd(lines: readonly string[]): Warning[] {
  const last = lines.reduce((found, line, index) => (line.trim() ? index : found), 0);
  const lastAtom = lines.reduce((found, line, index) => (/^(ATOM|HETA)/.test(line) ? index : found), -1);
  if (lines.slice(lastAtom + 1).some((line) => /^(END\b|MASTER|CONECT)/.test(line))) return [];
  if (lastAtom === last && lines[last].length < 54) throw truncated(`line ${last + 1} stops inside an atom's record`);
  const isClosed = /^(TER|ENDMDL)/.test(lines[last]);
  const isEntry = lines.some((line) => line.startsWith(lastAtom < 0 ? "HEADER" : "SEQRES"));
  if (isEntry && !isClosed)
    throw truncated(`it has an entry's header, but stops at line ${last + 1} with no END record`);
  if (isClosed && !isEntry) return [];
  const message = "The structure file has no END record. Check that it is whole, by the number of residues.";
  return [{ code: "no-end-record", message }];
}

export function readPdb(lines: readonly string[]): Records {
  const warnings = checkEnd(lines);
  const sections = new Sections();
  const atoms = lines.flatMap((line, index) => (sections.pass(line, index) ? [atomRecord(line, index, sections)] : []));
  const modified = lines.filter((line) => line.startsWith("MODRES"));
  const parents = new Map(modified.map((line) => [line.slice(12, 15).trim(), line.slice(24, 27).trim()]));
  return { atoms, parents, unseen: unseenResidues(lines), crystal: crystal(lines), warnings };
}
