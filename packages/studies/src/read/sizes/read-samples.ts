import { InputError } from "@ostwald/numerics";
import { show, suggest } from "@ostwald/numerics/internal";
import { camsizer } from "../layouts/camsizer";
import { coulterExport } from "../layouts/coulter-export";
import { coulterNative } from "../layouts/coulter-native";
import { fbrm } from "../layouts/fbrm";
import { mastersizer } from "../layouts/mastersizer";
import { plainColumns } from "../layouts/plain-columns";
import { plainRows } from "../layouts/plain-rows";
import { reading, readSheets } from "../table/read-sheets";
import { listSome, type Sheet } from "../table/sheet";
import { metresPer } from "./length-unit";
import type { SizeFileOptions } from "./options";
import type { Layout, Remarks, SizeRecord } from "./record";
import { type Sample, toSample } from "./sample";
import { percentiles, sum } from "./statistics";

/** The most particular first. */
const LAYOUTS: readonly Layout[] = [coulterNative, coulterExport, camsizer, fbrm, mastersizer, plainRows, plainColumns];

/** Interpolation moves a percentile by a percent or two; a wrong edge, by half a class or more. */
const PRINTED_TOLERANCE = 0.04;

export interface NamedRecord {
  readonly name: string;
  /** From 1, among the samples of the file. */
  readonly position: number;
  readonly layout: string;
  readonly record: SizeRecord;
}

function sheetRecords(
  sheet: Sheet,
  options: SizeFileOptions,
  remarks: Remarks,
): { layout: string; record: SizeRecord }[] {
  for (const layout of LAYOUTS) {
    const records = layout.read(sheet, options, remarks);
    const unused =
      layout === coulterNative && (["sizeColumn", "column"] as const).find((key) => options[key] !== undefined);
    if (records.length > 0 && unused)
      throw new InputError("invalid-value", "this file has no columns to choose from.", [unused]);
    if (records.length > 0) return records.map((record) => ({ layout: layout.name, record }));
  }
  throw new InputError(
    "no-table",
    'found no size distribution. Expected an instrument\'s export, or rows of a size and an amount under headings such as "size (µm)" and "volume %".',
  );
}

function choose(records: readonly NamedRecord[], wanted: string | number, remarks: Remarks): NamedRecord {
  const text = String(wanted).normalize("NFKC").trim();
  const exact = records.filter(({ name }) => name === text);
  const named = exact.length > 0 ? exact : records.filter(({ name }) => name.toLowerCase() === text.toLowerCase());
  if (typeof wanted === "number" && wanted <= records.length) {
    if (named.length > 0 && !named.includes(records[wanted - 1])) {
      remarks.warnings.add(
        `record ${wanted} was taken as a position. For the sample named ${wanted}, set record to ${named[0].position}.`,
      );
    }
    return records[wanted - 1];
  }
  if (named.length === 1) return named[0];
  const names = [...new Set(records.map(({ name }) => name.slice(0, 60)))].slice(0, 40);
  const detail =
    named.length > 1
      ? `${named.length} samples are named ${show(wanted)}. Give the position of one: ${listSome(
          named.map(({ position }) => position),
          12,
        )}.`
      : `there is no sample ${show(wanted)} among the ${records.length} here. ${suggest(text, names)}`;
  throw new InputError("unknown-record", detail, ["record"]);
}

/** The samples that a file holds, or the one that `record` chooses. */
export function findRecords(
  bytes: Uint8Array,
  fileName: string,
  options: SizeFileOptions,
  remarks: Remarks,
): NamedRecord[] {
  if (options.unit !== undefined) metresPer(options.unit);
  const sheets = readSheets(bytes, options);
  const faults: InputError[] = [];
  const tables = sheets.flatMap((sheet) => {
    const own: Remarks = { notes: new Set(), warnings: new Set() };
    try {
      const read = (): ReturnType<typeof sheetRecords> => sheetRecords(sheet, options, own);
      const records = sheets.length > 1 ? reading(`sheet ${show(sheet.name)}`, read) : read();
      for (const key of ["notes", "warnings"] as const) for (const text of own[key]) remarks[key].add(text);
      return { sheet, records };
    } catch (error) {
      if (!(error instanceof InputError) || sheets.length === 1) throw error;
      faults.push(error);
      if (error.code === "no-table") remarks.notes.add(`Sheet ${show(sheet.name)} has no size distribution.`);
      else remarks.warnings.add(`Left out ${error.detail}`);
      return [];
    }
  });
  if (tables.length === 0) throw faults.find(({ code }) => code !== "no-table") ?? faults[0];

  const stem = fileName.replace(/^.*[\\/]/, "").replace(/(?<=.)\.[^.]*$/, "");
  const records = tables
    .flatMap(({ sheet, records: own }) =>
      own.map(({ layout, record }, i) => {
        const within = record.name ?? (own.length > 1 ? `${tables.length > 1 ? "sample" : stem} ${i + 1}` : "");
        return { layout, record, name: tables.length > 1 ? `${sheet.name} ${within}`.trim() : within || stem };
      }),
    )
    .map((record, i) => ({ ...record, position: i + 1 }));
  return options.record === undefined ? records : [choose(records, options.record, remarks)];
}

function micrometres(size: number): string {
  return `${show(Number((size * 1e6).toPrecision(4)))} µm`;
}

/** A record as classes, with a note on how it was taken and warnings on what it leaves open; `undefined` if blank. */
export function readSample(
  { layout, record }: NamedRecord,
  options: SizeFileOptions,
  remarks: Remarks,
): Sample | undefined {
  const sample = toSample(record, options, remarks);
  if (!sample) return undefined;
  remarks.notes.add(`Read as ${/^F/.test(layout) ? "an" : "a"} ${layout}: ${sample.reading}.`);
  const computed = sample.printed ? percentiles(sample, "volume") : [];
  const off = computed.findIndex((size, i) => {
    const printed = sample.printed?.[i] ?? 0;
    return size !== null && printed > 0 && Math.abs(size / printed - 1) > PRINTED_TOLERANCE;
  });
  if (off >= 0) {
    const [ours, theirs] = [computed[off], sample.printed?.[off]].map((size) => micrometres(size ?? 0));
    remarks.warnings.add(
      `The classes give d${[10, 50, 90][off]} = ${ours}, but the instrument printed ${theirs}. Check the edge and the basis.`,
    );
  }
  return sample;
}

/** For each open class, how much it holds, such as "37% of the volume is finer than 40 µm". */
export function describeOpenClasses({ edges, amounts, basis, unknownBasis, openBelow, openAbove }: Sample): string[] {
  const share = (amount: number): string =>
    `${show(Number(((100 * amount) / sum(amounts)).toPrecision(2)))}% of the ${unknownBasis ? "sample" : basis} is`;
  const last = amounts.length - 1;
  return [
    ...(openBelow ? [`${share(amounts[0])} in the pan, finer than ${micrometres(edges[1])}`] : []),
    ...(openAbove
      ? [
          `${share(amounts[last])} coarser than ${micrometres(edges[last])} and is put below ${micrometres(edges[last + 1])}`,
        ]
      : []),
  ];
}

export function blankMeasurement(): InputError {
  return new InputError("blank-distribution", "the measurement is blank: every value is zero or empty.");
}
