import type { Atom, AtomRecord, Dropped, ResidueName } from "./structure";

/** The atoms that a file gives one residue name and number: an amino acid, a water molecule or a ligand. */
export interface Group extends ResidueName {
  readonly atoms: Atom[];
  readonly isHetero: boolean;
  readonly segment: string;
}

/** Counts the atoms that are left out. */
export class Tally {
  private readonly counts = new Map<string, Dropped>();

  add(reason: Dropped["reason"], name: string, atoms: number): void {
    const key = `${reason} ${name}`;
    if (atoms > 0) this.counts.set(key, { reason, name, atoms: atoms + (this.counts.get(key)?.atoms ?? 0) });
  }

  list(): Dropped[] {
    return [...this.counts.values()];
  }
}

/**
 * Sorts atoms into groups, keeping the first location listed of each. Atoms of a group may stand apart in the file, and
 * chains without names may repeat each other's numbers: an atom that its group already has starts a new group.
 */
export function groupAtoms(records: readonly AtomRecord[], tally: Tally): Group[] {
  const groups: Group[] = [];
  const latest = new Map<string, Group>();
  let previous: Group | undefined;
  for (const { atom, residue, location, isHetero, segment } of records) {
    const key = `${segment}|${residue.chain}|${residue.number}|${residue.insertion}`;
    let group = latest.get(key);
    const isKnown = group?.atoms.some(({ name }) => name === atom.name);
    const isOther = group !== undefined && group.name !== residue.name;
    // Force fields' files of small molecules often give several atoms one name.
    const isRepeat = isKnown && group === previous && atom.charge === undefined;
    if (group && ((location && (isKnown || isOther)) || (isRepeat && !isOther))) {
      tally.add("alternate-location", "", 1);
      continue;
    }
    if (!group || isOther || (isKnown && group !== previous)) {
      group = { ...residue, atoms: [], isHetero, segment };
      groups.push(group);
      latest.set(key, group);
    }
    group.atoms.push(atom);
    previous = group;
  }
  return groups;
}
