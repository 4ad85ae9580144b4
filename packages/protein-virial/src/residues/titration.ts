import { InputError, type Warning } from "@ostwald/numerics";
import { invalidValue, requireFinite, show, suggest } from "@ostwald/numerics/internal";
import { listed } from "../structure/report";
import { labelOf, positionOf, type Residue } from "../structure/structure";
import { distance } from "../surface/vector";

/**
 * pKa values by kind of group (`HIS`, `N+`, `C-`) or by site (`GLU 35`, `GLU 35 A`, `ASP 52B A`, `N+ 1 A`).
 * The most specific name wins.
 */
export type PkaValues = Readonly<Record<string, number>>;

export interface TitratableSite {
  /** Such as `GLU 35 A`, or `N+ 1 A` and `C- 129 A` for the ends of a chain. */
  readonly label: string;
  /** The index of its residue. */
  readonly residue: number;
  /** The charge when ionized: 1 or -1. */
  readonly sign: number;
  readonly pKa: number;
}

/** The model pKa of PROPKA 3.5, and the sign. */
const GROUPS = new Map<string, readonly [number, number]>([
  ["ASP", [3.8, -1]],
  ["GLU", [4.5, -1]],
  ["HIS", [6.5, 1]],
  ["CYS", [9, -1]],
  ["TYR", [10, -1]],
  ["LYS", [10.5, 1]],
  ["ARG", [12.5, 1]],
  ["N+", [8, 1]],
  ["C-", [3.2, -1]],
]);
const LONGEST_DISULFIDE = 2.5;
/** What PROPKA writes for a group that does not titrate. */
const NO_PKA = 99.99;

export function requirePh(value: unknown, path: readonly (string | number)[]): number {
  if (typeof value === "number" && value >= 0 && value <= 14) return value;
  throw invalidValue(path, "a pH from 0 to 14", value);
}

/** By the Henderson-Hasselbalch equation. */
export function siteCharge({ sign, pKa }: TitratableSite, pH: number): number {
  return sign / (1 + 10 ** (sign * (pH - pKa)));
}

/** The cysteines that are in disulfide bridges. */
export function bridgedCysteines(residues: readonly Residue[]): Set<Residue> {
  const sulfurs = residues.flatMap((residue) => {
    const position = residue.type === "CYS" && positionOf(residue, "SG");
    return position ? [{ residue, position }] : [];
  });
  const bridged = sulfurs.filter((a) =>
    sulfurs.some((b) => a !== b && distance(a.position, b.position) < LONGEST_DISULFIDE),
  );
  return new Set([...bridged.map(({ residue }) => residue), ...residues.filter(({ name }) => /CYX|CYS2/.test(name))]);
}

function checkedValues(pKa: PkaValues): Map<string, { key: string; value: number }> {
  if (typeof pKa !== "object" || pKa === null || Array.isArray(pKa)) {
    throw invalidValue(["pKa"], 'values by group or site, such as { "GLU 35": 6.2 }', pKa);
  }
  return new Map(
    Object.entries(pKa).map(([key, value]) => [
      key
        .trim()
        .replace(/^([a-z]{3}|n\+|c-)\s*/i, (_, group: string) => `${group.toUpperCase()} `)
        .replace(/\s+/g, " ")
        .trim(),
      { key, value: requireFinite(value, ["pKa", key]) },
    ]),
  );
}

export function titratableSites(
  residues: readonly Residue[],
  pKa: PkaValues,
): { sites: TitratableSite[]; warnings: Warning[] } {
  const given = checkedValues(pKa);
  const bridged = bridgedCysteines(residues);
  const plain = new Set(residues.flatMap((residue) => (residue.insertion ? [] : [labelOf(residue, residue.type)])));
  const known = new Set(GROUPS.keys());
  const sites: TitratableSite[] = [];
  const idle: string[] = [];
  for (const [index, residue] of residues.entries()) {
    for (const group of [residue.type, "N+", "C-"]) {
      const model = GROUPS.get(group);
      if (!model) continue;
      const label = labelOf(residue, group);
      const bare = { ...residue, insertion: "" };
      // PROPKA leaves out insertion codes, and calls a chain without a name A or _.
      const spellings = residue.insertion && !plain.has(labelOf(bare, group)) ? [residue, bare] : [residue];
      const chains = residue.chain ? [residue.chain, ""] : ["", "A", "_"];
      const names = spellings.flatMap((spelling) => chains.map((chain) => labelOf({ ...spelling, chain }, group)));
      const own = names.map((name) => given.get(name)).find(Boolean);
      const isEnd = group === "N+" ? residue.isAminoEnd : residue.isCarboxylEnd;
      const titrates = group === residue.type ? !bridged.has(residue) : isEnd;
      if (titrates || own) for (const name of names) known.add(name);
      if (own?.value === NO_PKA) continue;
      if (titrates)
        sites.push({ label, residue: index, sign: model[1], pKa: (own ?? given.get(group))?.value ?? model[0] });
      else if (own) idle.push(label);
    }
  }
  for (const [name, { key }] of given) {
    if (known.has(name)) continue;
    const advice = suggest(name, [...GROUPS.keys(), ...sites.map(({ label }) => label)].slice(0, 400));
    const hint = advice.length < 100 ? advice : 'Name a site as in "GLU 35 A", and check the chain and the numbering.';
    throw new InputError("unknown-site", `the structure has no site ${show(key)}. ${hint}`, ["pKa", key]);
  }
  const message = `No use was made of the pKa of ${listed(idle)}: in a disulfide bridge, or no free end of a chain.`;
  return { sites, warnings: idle.length > 0 ? [{ code: "unused-pka", message }] : [] };
}
