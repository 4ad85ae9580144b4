import { InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$/;

export function linesOf(text: string): string[] {
  return text.replace(/^\uFEFF/, "").split(/\r\n|\r|\n/);
}

/** NaN for anything but a plain decimal number, an empty field included. */
export function decimal(field: string | undefined): number {
  const text = field?.trim() ?? "";
  return NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : Number.NaN;
}

export function badLine(index: number, expected: string, line: string): InputError {
  return new InputError("bad-structure", `line ${index + 1}: expected ${expected}, got ${show(line.trim())}`);
}

export function truncated(evidence: string): InputError {
  return new InputError("truncated-file", `the file is cut short: ${evidence}. Download or export it again.`);
}

/** Without an element, the name decides: `HB2` and `1HB` are hydrogens, but `HG` alone in its residue is mercury. */
export function isHydrogen(element: string, name: string, residue: string): boolean {
  return /^[A-Za-z]{1,2}$/.test(element) ? /^[HD]$/i.test(element) : /^\d*[HD]/.test(name) && name !== residue;
}

/** Follows the MODEL, ENDMDL and TER records of a PDB or PQR file. */
export class Sections {
  /** Counted from 1, whatever number the file gives it. */
  model = 1;
  breaks = 0;
  private hasAtoms = false;

  /** Notes a line, and says whether it is an atom's. */
  pass(line: string, index: number): boolean {
    if (/^(ATOM|HETATM)(?![A-Z])/.test(line)) {
      this.hasAtoms = true;
      return true;
    }
    if (!/^(REMARK|#)/.test(line) && /(ATOM|HETATM)\s*\d+\s.*\d\.\d{3}/.test(line)) {
      throw badLine(index, "an atom's record to start its line", line);
    }
    if (line.startsWith("TER")) this.breaks++;
    else if (this.hasAtoms && /^(MODEL|ENDMDL|END\b)/.test(line)) {
      this.model++;
      this.hasAtoms = false;
    }
    return false;
  }
}
