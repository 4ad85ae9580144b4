import { show } from "@ostwald/numerics/internal";
import { columnsNamed } from "../table/column-names";
import {
  countNumbers,
  faultAt,
  filledCells,
  hasNumber,
  isFooter,
  isMissing,
  listSome,
  numberOrGap,
  type Row,
  type Sheet,
} from "../table/sheet";
import { type Block, findBlocks } from "./blocks";
import { type Column, type Group, groupColumns } from "./columns";
import { readHeading, readTitles, simplify } from "./headings";
import type { SizeFileOptions } from "./options";
import { combine, type Edge, type Remarks, type SizeRecord, trend } from "./record";
import { readSizes } from "./size-cells";

export const SAMPLE_HEADING =
  /^(?:(?:sample|probe|echantillon|muestra|specimen|batch|lot|run|record)(?: ?(?:name|id|no\.?|number))?|name|样品(?:名称)?):?$/;

/** The value that follows a key such as "Sample ID:" in some rows, trying the keys in turn. */
export function keyedValue(rows: readonly Row[], ...keys: RegExp[]): string | undefined {
  const pairs = rows.slice(-200).map(filledCells);
  return keys
    .map(
      (key) =>
        pairs.findLast((cells) => (cells.length === 2 || cells[0].endsWith(":")) && key.test(simplify(cells[0])))?.[1],
    )
    .find(Boolean);
}

/** Which edge the sizes are, if a cumulative column steps by the amount in its own row or by that in the row before. */
function edgeFromCumulative(
  sizes: readonly number[],
  amounts: readonly number[],
  cumulative: readonly number[],
): Edge | undefined {
  const steps = cumulative.slice(1).map((value, i) => Math.abs(value - cumulative[i]));
  const misfit = (own: readonly number[]): number => {
    const [total, stepped] = [own, steps].map((list) => list.reduce((sum, value) => sum + (value || 0), 0));
    return steps.reduce((sum, step, i) => sum + Math.abs((step || 0) / stepped - (own[i] || 0) / total), 0);
  };
  const [withRow, withRowBefore] = [misfit(amounts.slice(1)), misfit(amounts.slice(0, -1))];
  if (!(Math.min(withRow, withRowBefore) < Math.min(0.05, Math.max(withRow, withRowBefore) / 3))) return undefined;
  return withRow < withRowBefore === trend(sizes) > 0 ? "upper" : "lower";
}

/** The rows of each sample of a long table, in which a column says whose each row is. */
function splitBySample({ rows, headings }: Block, group: Group): Map<string | undefined, readonly Row[]> {
  const sizeColumn = group.sizes[0].index;
  const whole = new Map([[undefined, rows]]);
  if (trend(rows.map(({ values }) => values[sizeColumn] ?? Number.NaN)) !== 0) return whole;
  const named = headings.findIndex((parts) =>
    parts.some((part) => SAMPLE_HEADING.test(simplify(part)) || /^(id|time|t|date)\b/i.test(part)),
  );
  const column =
    named >= 0
      ? named
      : rows[0].cells.findIndex((cell, i) => cell !== "" && !hasNumber(rows[0], i) && i !== sizeColumn);
  if (column < 0) return whole;
  const samples = new Map<string | undefined, Row[]>();
  const spellings = new Map<string, string>();
  let name = "";
  for (const row of rows) {
    const written = row.cells[column] || name;
    name = spellings.get(written.toLowerCase()) ?? written;
    spellings.set(name.toLowerCase(), name);
    if (!samples.get(name)?.push(row)) samples.set(name, [row]);
  }
  if (2 * samples.size > rows.length) return whole;
  const lone = [...samples].find(([, own]) => own.length === 1);
  if (lone) throw faultAt(lone[1][0].line, `this is the only row of the sample ${show(lone[0])}. Check its name.`);
  return samples;
}

/** `uses` counts the columns of samples that have each heading. */
function sampleName(group: Group, column: Column, uses: ReadonlyMap<string, number>): string | undefined {
  const twins = uses.get(column.text) !== 1;
  if (uses.size === 1 && !twins) return column.role === "other" ? column.parts[0] || undefined : undefined;
  const isName = (part: string): boolean =>
    part !== "" && readHeading(part).role === "other" && /[\p{L}\d]/u.test(part);
  const above = [column, group.sizes[0]].flatMap(({ parts }) => parts.slice(0, -1)).find(isName);

  if (above && (group.samples.length === 1 || column.parts.includes(above))) return above;
  return twins ? undefined : column.text || undefined;
}

function blockRecords(sheet: Sheet, block: Block, options: SizeFileOptions, remarks: Remarks): SizeRecord[] {
  const groups = groupColumns(block, options, remarks);
  const titled = readTitles(block.titles);
  const uses = new Map<string, number>();
  for (const { text } of groups.flatMap(({ samples }) => samples)) uses.set(text, (uses.get(text) ?? 0) + 1);
  return groups.flatMap((group) =>
    [...splitBySample(block, group)].flatMap(([name, all]) => {
      const own = [...group.sizes, ...group.samples];
      // Beside a longer sample, a shorter one ends in empty cells.
      const rows = all.filter((row) => own.some(({ index }) => !isMissing(row.cells[index])));
      const headed = combine({}, ...group.sizes.map(({ meaning }) => meaning));
      const [lowerUnit, upperUnit] = group.sizes.map(({ meaning }) => meaning.unit);
      if (lowerUnit && upperUnit && lowerUnit !== upperUnit)
        throw faultAt(all[0].line, "the lower and upper edges are in different units.");
      const { sizes, uppers, meaning } = readSizes(
        rows,
        group.sizes.map(({ index }) => index),
        headed,
        sheet.decimal,
      );
      const lines = rows.map(({ line }) => line);
      const unbounded = uppers && rows.find(({ cells }) => cells[group.sizes[0].index] === "");
      if (unbounded) remarks.warnings.add(`The lower edge on line ${unbounded.line} is empty and was taken as zero.`);
      const withUnits = rows.filter(({ units }) => units);
      return group.samples.map((column): SizeRecord => {
        const values = rows.map((row) => numberOrGap(row, column.index));
        const units = new Set(withUnits.map((row) => row.units?.[column.index]).filter(Boolean));
        if (units.size > 1)
          throw faultAt(lines[0], `column ${column.index + 1} mixes the units ${[...units].join(" and ")}. Use one.`);
        const stated = column.meaning.basisImplied ? { basis: titled.basis } : {};
        const sums = column.meaning.values === undefined ? group.cumulative : undefined;
        const edge =
          sums &&
          edgeFromCumulative(
            sizes,
            values,
            rows.map((row) => row.values[sums.index] ?? Number.NaN),
          );
        return {
          name:
            [name, name && group.samples.length === 1 ? "" : sampleName(group, column, uses)]
              .filter(Boolean)
              .join(" ") || undefined,
          meaning: combine(meaning, headed, stated, column.meaning, { edge }, titled),
          sizes,
          uppers,
          values,
          lines,
          heading: column.parts.at(-1) === undefined ? undefined : column.text,
        };
      });
    }),
  );
}

/** Whether `next` is the rest of `record`, printed on another page or in the next pair of columns. */
function continues(record: SizeRecord, next: SizeRecord): boolean {
  if (!record.uppers !== !next.uppers) return false;
  const direction = Math.sign(record.sizes[record.sizes.length - 1] - record.sizes[0]);
  const total = (values: readonly number[]): number => values.reduce((sum, value) => sum + (value || 0), 0);
  const eachWhole =
    record.meaning.percent && !record.meaning.values && total(record.values) > 98 && total(next.values) > 98;
  return !eachWhole && direction * (next.sizes[0] - record.sizes[record.sizes.length - 1]) > 0;
}

/** The samples of tables that have a size in each row. `blocks` are the tables, if a layout has found them itself. */
export function readDownColumns(
  sheet: Sheet,
  options: SizeFileOptions,
  remarks: Remarks,
  blocks?: readonly Block[],
): SizeRecord[] {
  const { sizeColumn } = options;
  const isNamed = (parts: string[], column: number): boolean =>
    typeof sizeColumn === "number"
      ? column === sizeColumn - 1
      : columnsNamed([...parts, parts.join(" ")], sizeColumn ?? "").length > 0;
  const tables = blocks ?? findBlocks(sheet, remarks, sizeColumn === undefined ? undefined : isNamed);
  const records: { record: SizeRecord; title?: string }[] = [];
  const latest = new Map<string, (typeof records)[number]>();
  for (const block of tables) {
    if (block.stray && !blocks) {
      const text = show(filledCells(block.stray).join(", "));
      remarks.warnings.add(
        `The table ends above line ${block.stray.line} (${text}), which has no size and was left out.`,
      );
    }
    const last = block.titles.at(-1);
    const above = tables.length > 1 && last && filledCells(last).length === 1 ? filledCells(last)[0] : undefined;
    const inOneCell = block.titles.findLast(({ cells }) => SAMPLE_HEADING.test(simplify(cells[0].split(":")[0])));
    const title =
      keyedValue(block.titles, /^sample (name|id)/, SAMPLE_HEADING) ?? (above && (inOneCell?.cells[0] ?? above));
    for (const record of blockRecords(sheet, block, options, remarks)) {
      const kind = `${record.heading}\n${record.name}`;
      const open = latest.get(kind);
      if (open && continues(open.record, record)) {
        const { sizes, uppers, values, lines } = open.record;
        open.record = {
          ...open.record,
          sizes: sizes.concat(record.sizes),
          uppers: uppers?.concat(record.uppers ?? []),
          values: values.concat(record.values),
          lines: lines.concat(record.lines),
        };
        remarks.notes.add("Tables whose sizes follow on from one another were joined into one sample.");
      } else {
        const entry = { record, title };
        records.push(entry);
        latest.set(kind, entry);
      }
    }
  }
  const end = tables.at(-1)?.rows.at(-1)?.line ?? Infinity;
  const below = blocks ? [] : sheet.rows.filter((row) => row.line > end && countNumbers(row) > 1 && !isFooter(row));
  if (below.length > 0) {
    remarks.warnings.add(
      `The numbers on line ${listSome(below.map(({ line }) => line))} are below the table and were left out.`,
    );
  }
  const shared = readTitles(tables[0]?.titles ?? []);
  return records.map(({ record, title }) => ({
    ...record,
    name: tables.length > 1 && record.name && title ? `${title} ${record.name}` : (record.name ?? title),
    meaning: combine(record.meaning, shared),
  }));
}
