import { distance } from "../surface/vector";
import type { Group, Tally } from "./groups";
import { BLOCKED, CAPS, MODIFIED, standardAtom, standardType, WATERS } from "./residue-names";
import { type Atom, positionOf, type Residue } from "./structure";

/** The longest C-N distance, in Å, that counts as a peptide bond. */
const LONGEST_BOND = 2;

interface HasAtoms {
  readonly atoms: readonly Atom[];
}

export function isBonded(before: HasAtoms | undefined, after: HasAtoms | undefined): boolean {
  const carbon = before && positionOf(before, "C");
  const nitrogen = after && positionOf(after, "N");
  return !!carbon && !!nitrogen && distance(carbon, nitrogen) < LONGEST_BOND;
}

/** A gap in a chain makes no ends, since the residues in it are there but were not seen. */
function startsChain(before: Group, group: Group): boolean {
  if (isBonded(before, group)) return false;
  if (before.chain !== group.chain || positionOf(before, "OXT")) return true;
  const goesBack = group.number < before.number && !before.insertion;
  return group.chain === ""
    ? goesBack || before.segment !== group.segment
    : goesBack && before.segment !== group.segment;
}

/** The amino acids among the groups, with the ends of their chains marked. The rest go to the tally. */
export function aminoAcids(groups: readonly Group[], parents: ReadonlyMap<string, string>, tally: Tally): Residue[] {
  const kept: (Group & { type: string })[] = [];
  const others: Group[] = [];
  for (const [k, group] of groups.entries()) {
    const { name } = group;
    const type = standardType(name) ?? standardType(parents.get(name) ?? MODIFIED.get(name) ?? "");
    // A free amino acid is a ligand.
    const isLinked = !group.isHetero || isBonded(groups[k - 1], group) || isBonded(group, groups[k + 1]);
    if (type && isLinked && group.atoms.some((atom) => !atom.isHydrogen)) {
      const atoms = group.atoms.filter((atom) => !atom.isHydrogen || atom.charge !== undefined);
      tally.add("hydrogen", "", group.atoms.length - atoms.length);
      kept.push({ ...group, type, atoms: atoms.map((atom) => ({ ...atom, name: standardAtom(atom.name, type) })) });
    } else if (WATERS.includes(name)) tally.add("water", "", group.atoms.length);
    else {
      tally.add(CAPS.includes(name) ? "cap" : "not-protein", name, group.atoms.length);
      others.push(group);
    }
  }
  const starts = kept.map((group, k) => k === 0 || startsChain(kept[k - 1], group));
  const caps = others.filter(({ name }) => CAPS.includes(name));
  let first = kept[0];
  const residues = kept.map((group, k): Residue => {
    const { name, chain, number, insertion, type, atoms } = group;
    if (starts[k]) first = group;
    const isAminoEnd = starts[k] && !BLOCKED.includes(name) && !caps.some((cap) => isBonded(cap, group));
    const isCarboxylEnd = (starts[k + 1] ?? true) && ![...caps, first].some((next) => isBonded(group, next));
    return { name, chain, number, insertion, type, atoms, isAminoEnd, isCarboxylEnd };
  });
  // A ring has no amino end either.
  const lasts = residues.filter((_, k) => starts[k + 1] ?? true);
  return residues.map((residue) =>
    residue.isAminoEnd && lasts.some((last) => isBonded(last, residue)) ? { ...residue, isAminoEnd: false } : residue,
  );
}
