import type { Warning } from "@ostwald/numerics";
import { SIDE_CHAINS, standardType } from "./residue-names";
import { type Dropped, labelOf, type Missing, positionOf, type Residue } from "./structure";

const MOST_LISTED = 8;

/** The first few of a list, for a message. */
export function listed(items: readonly string[]): string {
  const rest = items.length - MOST_LISTED;
  return items.slice(0, MOST_LISTED).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}

/** Whether a PQR file stands for each residue by one sphere. */
export function isCoarse(residues: readonly Residue[]): boolean {
  return residues.every(({ atoms }) => atoms.length === 1 && atoms[0].radius !== undefined);
}

export function missingAtoms(residues: readonly Residue[]): Missing[] {
  if (isCoarse(residues)) return [];
  return residues.flatMap((residue) => {
    const { name, chain, number, insertion } = residue;
    const expected = ["N", "CA", "C", "O", ...(SIDE_CHAINS.get(standardType(name) ?? "GLY") ?? [])];
    const atoms = expected.filter((atom) => !positionOf(residue, atom));
    return atoms.length > 0 ? [{ name, chain, number, insertion, atoms }] : [];
  });
}

export function describeDropped({ reason, name, atoms }: Dropped): string {
  const what = {
    "other-model": "of other models",
    "other-chain": `of chain ${name}`,
    "alternate-location": "in alternate locations",
    hydrogen: "of hydrogen",
    water: "of water",
    cap: `of the cap ${name} (its end of the chain has no charge)`,
    "not-protein": `of ${name}`,
  }[reason];
  return `${atoms} ${atoms === 1 ? "atom" : "atoms"} ${what}`;
}

export function structureWarnings(
  residues: readonly Residue[],
  dropped: readonly Dropped[],
  missing: readonly Missing[],
): Warning[] {
  const modified = residues.filter(({ name }) => !standardType(name));
  const absent = missing.filter(({ atoms }) => atoms === "all");
  const partial = missing.filter(({ atoms }) => atoms !== "all");
  const chains = [...new Set(residues.map(({ chain }) => chain))];
  const found: [string, readonly string[], string][] = [
    ["dropped-atoms", dropped.map(describeDropped), "Left out of the residues: %."],
    [
      "modified-residues",
      modified.map((residue) => `${labelOf(residue)} as ${residue.type}`),
      "Modified residues take the size and the pKa of their parents: %.",
    ],
    [
      "missing-residues",
      absent.map((residue) => labelOf(residue)),
      "The file has no coordinates for %. Their volume and their charges are lacking.",
    ],
    [
      "missing-atoms",
      partial.map((residue) => `${labelOf(residue)} (${[residue.atoms].flat().join(" ")})`),
      "Atoms are missing from %. Each sphere sits at the mean of the atoms that are there.",
    ],
    ["several-chains", chains.length > 1 ? chains : [], "Chains % are taken as one rigid body. Give chains to choose."],
  ];
  return found.flatMap(([code, items, text]) =>
    items.length > 0 ? [{ code, message: text.replace("%", () => listed(items)) }] : [],
  );
}
