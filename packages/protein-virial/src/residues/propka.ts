import { InputError, type Warning } from "@ostwald/numerics";
import { invalidValue, show } from "@ostwald/numerics/internal";
import { linesOf, truncated } from "../structure/fields";
import { listed } from "../structure/report";

/** The group, its number (which touches it from 1000 on), the chain if any, and the pKa. */
const SITE = /^\s*(ASP|GLU|HIS|CYS|TYR|LYS|ARG|N\+|C-)\s*(-?\d+)\s*([A-Za-z_]|\d(?=\s))?\s+(-?\d+\.\d+)\*?(\s|$)/;
const LIGAND = /^\s*(\S.{2,12}?)\s+-?\d+\.\d+\s+-?\d+\.\d+\s+[A-Z]\S*/;

/** The pKa values in the summary of a PROPKA output file, by site. Those of ligands are left out, with a warning. */
export function readPropka(text: string): { pKa: Record<string, number>; warnings: Warning[] } {
  if (typeof text !== "string") throw invalidValue(["text"], "the text of a PROPKA file", text);
  const lines = linesOf(text);
  const start = lines.findIndex((line) => line.includes("SUMMARY OF THIS PREDICTION"));
  if (start < 0) {
    throw new InputError(
      "bad-pka-file",
      'found no "SUMMARY OF THIS PREDICTION". Give the .pka file that PROPKA wrote.',
    );
  }
  const end = lines.findIndex((line, index) => index > start + 2 && /^\s*-{10}/.test(line));
  if (end < 0) throw truncated("its summary has no closing line of dashes");
  const pKa: Record<string, number> = {};
  const ligands: string[] = [];
  const repeated: string[] = [];
  for (let index = start + 1; index < end; index++) {
    const line = lines[index];
    if (/^[\s-]*$|pKa/.test(line)) continue;
    const site = SITE.exec(line);
    const ligand = site ? null : LIGAND.exec(line);
    if (site) {
      const label = `${site[1]} ${site[2]} ${site[3] ?? ""}`.trim();
      if (label in pKa) repeated.push(label);
      else pKa[label] = Number(site[4]);
    } else if (ligand) ligands.push(ligand[1].replace(/\s+/g, " "));
    else
      throw new InputError("bad-pka-file", `line ${index + 1}: expected a group and its pKa, got ${show(line.trim())}`);
  }
  if (Object.keys(pKa).length === 0) throw new InputError("bad-pka-file", "the summary lists no group of a protein.");
  const warnings: Warning[] = [];
  if (ligands.length > 0) {
    warnings.push({ code: "unused-pka", message: `The pKa values of ligands are left out: ${listed(ligands)}.` });
  }
  if (repeated.length > 0) {
    const message = `PROPKA drops insertion codes, and lists ${listed(repeated)} more than once. The first value is used.`;
    warnings.push({ code: "repeated-pka", message });
  }
  return { pKa, warnings };
}
