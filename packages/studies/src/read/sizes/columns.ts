import { InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { findColumn } from "../table/column-names";
import { hasNumber, listSome } from "../table/sheet";
import type { Block } from "./blocks";
import { type Heading, readHeading, simplify } from "./headings";
import type { SizeFileOptions } from "./options";
import { basisOption, type Meaning, type Remarks, trend } from "./record";

export interface Column extends Heading {
  readonly index: number;
  readonly text: string;
  readonly parts: readonly string[];
}

/** Columns of values, with the sizes that they share. */
export interface Group {
  /** One column, or the lower edges and then the upper. */
  readonly sizes: Column[];
  /** One for each sample. */
  readonly samples: Column[];
  /** A cumulative column that was not taken, which shows which edge the sizes are. */
  readonly cumulative?: Column;
}

/** The weight of a sieve together with what it holds. */
const GROSS = /sieve ?(?:\+|&|and |with |plus )|(?:\+|&|and|plus) ?sieve/;

function numbersIn({ rows }: Block, { index }: { index: number }): number[] {
  return rows.map(({ values }) => values[index] ?? Number.NaN);
}

function describeColumns(block: Block): Column[] {
  const texts = block.headings.map((parts) => parts.filter(Boolean).join(" "));
  const symbols = !block.headings.some((parts) => parts.some((part) => /^[pq] ?(1(?! ?-)|[4-9]|\d\d)/i.test(part)));
  return block.headings.map((parts, index) => {
    const unit = block.rows.find(({ units }) => units?.[index])?.units?.[index];
    const whole = readHeading(unit === "%" || unit?.endsWith("g") ? `${texts[index]} ${unit}` : texts[index], symbols);
    // A name above the heading must not hide what the heading says.
    const own =
      parts.length > 1 && whole.role !== "size" && !whole.meaning.basis
        ? parts.map((part) => readHeading(part, symbols))
        : [];
    const column = { ...(own.findLast(({ meaning }) => meaning.basis) ?? whole), index, text: texts[index], parts };
    // Only the case tells Q3 from q3, and case gets lost. A share in percent that only runs one way is Q3.
    const isCumulative = symbols && /^q[023] ?[([]?%[)\]]?$/.test(column.text) && trend(numbersIn(block, column)) !== 0;
    return isCumulative ? { ...column, meaning: { ...column.meaning, values: "undersize" } } : column;
  });
}

function isIndex(values: readonly number[]): boolean {
  return (
    values.length > 2 && values[0] <= 1 && values.every((value, i) => Number.isNaN(value) || value === values[0] + i)
  );
}

/** Whether each number of `upper` is the next, or the last, of `lower`. */
function adjoin(lower: readonly number[], upper: readonly number[]): boolean {
  const follows = (a: readonly number[], b: readonly number[]): boolean =>
    a.slice(1).every((value, i) => value === b[i]);
  return lower.length > 1 && upper[0] > lower[0] && (follows(lower, upper) || follows(upper, lower));
}

function chooseSizes(block: Block, sizes: readonly Column[], neighbour: Column | undefined): Column[] {
  const withEdge = (edge: string): Column | undefined => sizes.find(({ meaning }) => meaning.edge === edge);
  const [lower, upper] = [withEdge("lower"), withEdge("upper")];
  if (lower && upper) return [lower, upper];
  const second = sizes[1] ?? neighbour;
  if (second && adjoin(numbersIn(block, sizes[0]), numbersIn(block, second))) return [sizes[0], second];
  const isUseful = (column: Column): boolean => !isIndex(numbersIn(block, column));
  return [lower ?? upper ?? sizes.find(({ meaning }) => meaning.unit) ?? sizes.find(isUseful) ?? sizes[0]];
}

/** Lower is better: the basis asked for, else volume; amounts, which lose least; and the instrument's raw figures. */
function rank({ basis, values, percent, sieve }: Meaning, options: SizeFileOptions): number {
  const wanted = basisOption(options);
  const byBasis = wanted && basis === wanted ? 0 : 1 + ["volume", "number", "area", "length", undefined].indexOf(basis);
  const kind = values ?? "amount";
  const byKind = kind === options.values ? 0 : kind === "amount" ? 1 : kind.includes("density") ? 3 : 2;
  return (
    1000 * byBasis +
    100 * byKind +
    (sieve ? 0 : 10) +
    (percent ? 5 : 0) +
    ["oversize", "ln-density", "log-density"].indexOf(kind)
  );
}

function chooseSamples(values: readonly Column[], options: SizeFileOptions): Column[] {
  const known = values.filter(({ role }) => role === "values");
  // Among other samples, "G", "Surface" and "5% seed" are names too.
  const mayBeName = ({ text, meaning }: Column): boolean =>
    /^(.|surface)$/i.test(text) || !(meaning.basis || meaning.values);
  if (values.length - known.length > 1 && known.every(mayBeName)) {
    for (const column of known) Object.assign(column, { role: "other", meaning: {} });
    return [...values];
  }
  const best = Math.min(...known.map(({ meaning }) => rank(meaning, options)));
  return known.length > 0 ? known.filter(({ meaning }) => rank(meaning, options) === best) : [...values];
}

/** Corrects headings that the other columns belie. */
function reconsider(block: Block, columns: readonly Column[]): void {
  const measured = columns.find(({ role, meaning }) => role === "size" && meaning.unit);
  const sizes = measured && numbersIn(block, measured);
  const counted = columns.some(({ meaning }) => meaning.basis === "number");
  for (const column of columns) {
    // Beside counts, a volume in µm³ may be that of one particle.
    if (counted && column.meaning.basis !== "number" && /[μun]m\^?[23](?!\/)|\bfl\b/i.test(column.text))
      column.role = "other";
    if (!sizes || column.role !== "size" || column.meaning.unit || column.meaning.sieve) continue;
    // Samples may be called "D", "Start" or "10 min".
    const values = numbersIn(block, column);
    const followsSizes =
      2 * values.filter((value, i) => value < 3 * sizes[i] && 3 * value > sizes[i]).length >= values.length;
    const isNumeric = values.some((value) => !Number.isNaN(value));
    const isLetter = column.text.length === 1;
    const isUnordered = trend(values) === 0 && trend(sizes) !== 0;
    if (isNumeric && (isUnordered || (!followsSizes && (column.meaning.edge || isLetter)))) {
      Object.assign(column, { role: "other", meaning: {} });
    }
  }
}

/** Makes `sizeColumn` and `column` hold, and finds the sizes by their order where no heading names them. */
function assignRoles(block: Block, columns: Column[], options: SizeFileOptions): void {
  const [sizeColumn, valueColumn] = (["sizeColumn", "column"] as const).map((key) => {
    const wanted = options[key];
    if (wanted === undefined) return undefined;
    const named = columns.find(({ parts }) => parts.length > 1 && parts.includes(String(wanted)));
    return (
      named ??
      columns[
        findColumn(
          columns.map(({ text }) => text),
          wanted,
          [key],
        )
      ]
    );
  });
  for (const column of columns) {
    const empty = !block.rows.some((row) => hasNumber(row, column.index));
    if (column === valueColumn) column.role = "values";
    else if (column === sizeColumn) column.role = "size";
    else if (column.role === "size") column.role = sizeColumn ? "aside" : "size";
    else if (
      empty ||
      (column.role === "other" && column.index === 0 && columns.length > 2 && isIndex(numbersIn(block, column)))
    )
      column.role = "aside";
  }
  if (!columns.some(({ role }) => role === "size")) {
    const ordered = columns.find((column) => column.role === "other" && trend(numbersIn(block, column)) !== 0);
    if (ordered) ordered.role = "size";
  }
  if (valueColumn)
    for (const column of columns) if (column !== valueColumn && column.role !== "size") column.role = "aside";
}

/** Sorts the columns of a table into sizes and samples. Samples side by side may each have their own sizes. */
export function groupColumns(block: Block, options: SizeFileOptions, remarks: Remarks): Group[] {
  const columns = describeColumns(block);
  reconsider(block, columns);
  assignRoles(block, columns, options);
  const sets: { sizes: Column[]; values: Column[] }[] = [{ sizes: [], values: [] }];
  for (const column of columns) {
    const { sizes, values } = sets[sets.length - 1];
    const repeats = sizes.some(({ meaning }) => meaning.edge === column.meaning.edge);
    if (column.role === "size" && repeats && (values.length > 0 || options.column !== undefined))
      sets.push({ sizes: [column], values: [] });
    else if (column.role !== "aside") (column.role === "size" ? sizes : values).push(column);
  }
  // With the values to the left of their sizes, each set would have taken those of the next.
  if (sets.length > 1 && sets[0].values[0]?.index < sets[0].sizes[0].index && sets.at(-1)?.values.length === 0) {
    for (let i = sets.length - 1; i > 0; i--) {
      const { sizes, values } = sets[i - 1];
      const after = values.findIndex(({ index }) => index > sizes[0].index);
      if (after >= 0) sets[i].values = values.splice(after).concat(sets[i].values);
    }
  }

  const groups = sets.flatMap(({ sizes, values }): Group[] => {
    if (sizes.length === 0) return [];
    const chosen = chooseSizes(block, sizes, values.length > 1 && values[0].role === "other" ? values[0] : undefined);
    const rest = values.filter((column) => !chosen.includes(column));
    const samples = chooseSamples(rest, options);
    const gross = options.column === undefined && samples.find(({ text }) => GROSS.test(simplify(text)));
    if (gross) {
      throw new InputError(
        "ambiguous-table",
        `the weights under ${show(gross.text)} include the sieves. Give a column of net weights, headed "retained".`,
      );
    }
    const cumulative = rest.find(
      (column) =>
        column.meaning.values !== samples[0]?.meaning.values && /size|cumul/.test(column.meaning.values ?? ""),
    );
    return samples.length > 0 ? [{ sizes: chosen, samples, cumulative }] : [];
  });
  if (groups.length === 0) {
    const missing = columns.some(({ role }) => role === "size")
      ? ["values beside the sizes", "column"]
      : ["sizes", "sizeColumn"];
    throw new InputError(
      "no-table",
      `line ${block.rows[0].line}: the table here has no column of ${missing[0]}. If it has, name it with ${missing[1]}.`,
    );
  }
  const taken = new Set(groups.flatMap(({ sizes, samples }) => [...sizes, ...samples]));
  const left = columns.filter((column) => column.role !== "size" && column.role !== "aside" && !taken.has(column));
  if (left.length > 0)
    remarks.notes.add(`Columns not used: ${listSome(left.map(({ text, index }) => (text ? show(text) : index + 1)))}.`);
  return groups;
}
