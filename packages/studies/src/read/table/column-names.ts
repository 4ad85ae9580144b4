import { type FieldPath, InputError } from "@ostwald/numerics";
import { show, suggest } from "@ostwald/numerics/internal";

const BRACKETED = /[([]([^[\]]{0,40})[)\]]$/;

function fold(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_-]+/g, "");
}

/** A heading such as "Time (min)", "c [mg/mL]" or "t / s", as its name and its unit. */
export function splitHeading(heading: string): { name: string; unit?: string } {
  const match = heading.length <= 300 ? (BRACKETED.exec(heading) ?? / \/ (.{1,40})$/.exec(heading)) : null;
  return match ? { name: heading.slice(0, match.index).trim(), unit: match[1].trim() } : { name: heading };
}

/** The columns that a name fits best: as written, with its unit or without; else the same whatever the case and the gaps. */
export function columnsNamed(headings: readonly string[], name: string): number[] {
  const folded = fold(name);
  const tests = [
    (heading: string): boolean => heading === name,
    (heading: string): boolean => splitHeading(heading).name === name,
    (heading: string): boolean => fold(heading) === folded,
    (heading: string): boolean => fold(splitHeading(heading).name) === folded,
  ];
  for (const test of tests) {
    const columns = headings.flatMap((heading, column) => (test(heading) ? column : []));
    if (columns.length > 0) return columns;
  }
  return [];
}

/** The index of the column that the user names, or numbers from 1. */
export function findColumn(headings: readonly string[], wanted: string | number, path: FieldPath): number {
  if (typeof wanted === "number") {
    if (wanted <= headings.length) return wanted - 1;
    throw new InputError("unknown-column", `there is no column ${wanted}: the table has ${headings.length}.`, path);
  }
  const columns = columnsNamed(headings, wanted);
  if (columns.length === 1) return columns[0];
  if (columns.length > 1) {
    const numbers = columns.map((column) => column + 1).join(" and ");
    throw new InputError(
      "ambiguous-table",
      `columns ${numbers} are all named ${show(wanted)}. Give the number of one.`,
      path,
    );
  }
  const names = headings
    .filter((heading) => heading !== "")
    .slice(0, 50)
    .map((heading) => heading.slice(0, 60));
  const advice = names.length > 0 ? suggest(wanted, names) : "The table has no headings: give the column's number.";
  throw new InputError("unknown-column", `there is no column ${show(wanted)}. ${advice}`, path);
}
