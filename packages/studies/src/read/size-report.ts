import { InputError } from "@ostwald/numerics";
import { invalidValue, show } from "@ostwald/numerics/internal";
import type { z } from "zod";
import { Findings } from "../findings";
import type { Figure } from "../report/figure";
import type { Cell, StudyResult } from "../result";
import { validate } from "../schema/validate";
import { VERSION } from "../version";
import { sizeBasis, sizeFileOptions } from "./sizes/options";
import { blankMeasurement, describeOpenClasses, findRecords, type NamedRecord, readSample } from "./sizes/read-samples";
import { type Basis, basisOption, type Remarks } from "./sizes/record";
import type { Sample } from "./sizes/sample";
import { meanSize, percentiles, shares } from "./sizes/statistics";
import { reading } from "./table/read-sheets";
import { listSome } from "./table/sheet";

export interface SizeFile {
  /** As results and messages show it. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

const reportOptions = sizeFileOptions.omit({ chordsAsSizes: true }).extend({ by: sizeBasis.optional() });

/** The keys of a study's size file, and `by`: the basis of the percentiles and the plots, by default the measured one. */
export type SizeReportOptions = z.infer<typeof reportOptions>;

interface Entry {
  file: string;
  record: number;
  name: string;
  /** Missing for a blank measurement. */
  sample?: Sample;
  by: Basis;
  statistics: Record<(typeof STATISTICS)[number], number | null>;
}

const MOST_CLASS_ROWS = 500_000;
const MOST_CLASS_SAMPLES = 5000;
/** Of an open class: less is the tail of a formula, or rounding. */
const NEGLIGIBLE_SHARE = 1e-6;
const STATISTICS = ["d10", "d50", "d90", "d32", "d43", "span"] as const;
const CHORD_BASES: Readonly<Record<Basis, string>> = {
  number: "chord",
  length: "chord, length-weighted",
  area: "chord, square-weighted",
  volume: "chord, cube-weighted",
};

function statisticsOf(sample: Sample | undefined, by: Basis): Entry["statistics"] {
  const [d10, d50, d90] = sample ? percentiles(sample, by) : [null, null, null];
  const [d32, d43] = sample && !sample.unknownBasis ? [meanSize(sample, 3), meanSize(sample, 4)] : [null, null];
  return { d10, d50, d90, d32, d43, span: d10 === null || d50 === null || d90 === null ? null : (d90 - d10) / d50 };
}

function basisName({ sample, by }: Entry): string | null {
  return sample ? (sample.chord ? CHORD_BASES[by] : sample.unknownBasis ? "unknown" : by) : null;
}

function openShare(sample: Sample): number {
  const all = shares(sample, sample.basis);
  return (sample.openBelow ? all[0] : 0) + (sample.openAbove ? all[all.length - 1] : 0);
}

function caveats({ sample, statistics }: Entry): string[] {
  if (!sample) return ["The measurement is blank: every value is zero or empty."];
  const unknown = STATISTICS.filter((name) => statistics[name] === null);
  const open = describeOpenClasses(sample).join(", and ");
  const effect = unknown.length > 0 ? `so ${listSome(unknown, 6)} cannot be known` : "so d32 and d43 are approximate";
  const chords =
    "These are chord lengths, not particle sizes: every figure is a statistic of chords, and d32 is their square-weighted mean.";
  const basis =
    "The file does not say whether the values are by number or by volume, so d32 and d43 cannot be known. Set basis.";
  return [
    ...(sample.chord ? [chords] : []),
    ...(sample.unknownBasis ? [basis] : []),
    ...(open && (unknown.length > 0 || openShare(sample) > NEGLIGIBLE_SHARE) ? [`${open}, ${effect}.`] : []),
  ];
}

/** Percentiles hold on whatever basis the values have, so a table that does not state one can still give those. */
function allowUnknownBasis(named: NamedRecord, options: SizeReportOptions): NamedRecord {
  const { meaning, heading } = named.record;
  const isStated = options.basis || meaning.basis || meaning.sieve;
  const isNeeded = options.by || meaning.chord || !(options.unit ?? meaning.unit) || heading?.includes("/");
  if (isStated || isNeeded) return named;
  return { ...named, record: { ...named.record, meaning: { ...meaning, basis: "volume", unknownBasis: true } } };
}

function readFile({ name: file, bytes }: SizeFile, options: SizeReportOptions, findings: Findings): Entry[] {
  const remarks: Remarks = { notes: new Set(), warnings: new Set() };
  const records = findRecords(bytes, file, options, remarks);
  const concerned = new Map<string, string[]>();
  const entries = records.map((record): Entry => {
    const own: Remarks = { notes: remarks.notes, warnings: new Set() };
    const read = (): Sample | undefined => readSample(allowUnknownBasis(record, options), options, own);
    const sample = records.length > 1 ? reading(`record ${record.position} (${show(record.name)})`, read) : read();
    const by = basisOption({ basis: options.by }) ?? sample?.basis ?? "volume";
    const entry = {
      file,
      record: record.position,
      name: record.name,
      sample,
      by,
      statistics: statisticsOf(sample, by),
    };
    for (const text of [...own.warnings, ...caveats(entry)]) {
      if (!concerned.get(text)?.push(record.name)) concerned.set(text, [record.name]);
    }
    if (sample && !sample.chord && by !== sample.basis) {
      remarks.notes.add(`Converted from ${sample.basis} to ${by}, for particles of one shape at all sizes.`);
    }
    return entry;
  });
  if (entries.every(({ sample }) => !sample)) throw blankMeasurement();
  for (const note of remarks.notes) findings.notes.push(`${file}: ${note}`);
  for (const warning of remarks.warnings) findings.warnings.push(`${file}: ${warning}`);
  for (const [text, names] of concerned) {
    findings.warnings.push(`${file}${names.length < records.length ? `, ${listSome(names)}` : ""}: ${text}`);
  }
  return entries;
}

/** A name for each sample that no other has. */
function distinctNames(entries: readonly Entry[]): string[] {
  const uses = new Map<string, number>();
  for (const { name } of entries) uses.set(name, (uses.get(name) ?? 0) + 1);
  return entries.map(({ name }, i) => (uses.get(name) === 1 ? name : `${name} (${i + 1})`));
}

function addClasses(entries: readonly Entry[], findings: Findings): void {
  const names = distinctNames(entries);
  const parts: Record<string, (readonly Cell[])[]> = { sample: [], basis: [], lower: [], upper: [], fraction: [] };
  let rows = 0;
  for (const [index, entry] of entries.entries()) {
    if (!entry.sample) continue;
    if (rows > MOST_CLASS_ROWS || parts.sample.length >= MOST_CLASS_SAMPLES) {
      findings.warnings.push(
        `The table of classes stops after ${index} of the ${entries.length} samples. Set record to get those of another.`,
      );
      break;
    }
    const { edges, amounts } = entry.sample;
    parts.sample.push(Array(amounts.length).fill(names[index]));
    parts.basis.push(Array(amounts.length).fill(basisName(entry)));
    parts.lower.push(edges.slice(0, -1));
    parts.upper.push(edges.slice(1));
    parts.fraction.push(shares(entry.sample, entry.by));
    rows += amounts.length;
  }
  findings.tables.classes = Object.fromEntries(
    Object.entries(parts).map(([name, lists]) => [name, ([] as Cell[]).concat(...lists)]),
  );
  findings.units.classes = { lower: "m", upper: "m", fraction: "1" };
}

/** Samples on different bases cannot be compared, so each basis has its own pair of figures. */
function figuresFor(basis: string): Figure[] {
  const chords = basis.startsWith("chord");
  const x = { label: chords ? "Chord length" : "Size", log: true };
  const amount = chords ? "Chords" : basis === "unknown" ? "Amount" : `${basis[0].toUpperCase()}${basis.slice(1)}`;
  const title = chords
    ? `Chord lengths${basis.slice("chord".length)}`
    : `Size distribution${basis === "unknown" ? "" : ` by ${basis}`}`;
  const rows = {
    table: "classes",
    where: { basis },
    groupBy: "sample",
    lower: "lower",
    upper: "upper",
    amount: "fraction",
  };
  return [
    { title, x, y: { label: amount }, series: [{ mark: "density", ...rows }] },
    { title: `${title}, cumulative`, x, y: { label: `${amount} below` }, series: [{ mark: "cumulative", ...rows }] },
  ];
}

/**
 * Reads instrument exports and size tables. `tables.samples` has the percentiles and the mean sizes of each sample, and
 * `tables.classes` its classes. `notes` says how each file was understood.
 */
export function describeSizeFiles(files: readonly SizeFile[], options: SizeReportOptions = {}): StudyResult {
  const checked = validate(reportOptions, options);
  if (!Array.isArray(files) || files.length === 0) {
    throw new InputError("invalid-value", "expected a list of one file or more, each as { name, bytes }", ["files"]);
  }
  const started = performance.now();
  const findings = new Findings();
  const entries = files.flatMap((file: SizeFile, i) => {
    if (typeof file?.name !== "string") throw invalidValue(["files", i, "name"], "text", file?.name);
    return reading(file.name, () => readFile(file, checked, findings));
  });
  const column = (name: string, cell: (entry: Entry) => Cell, unit?: string): void =>
    findings.column("samples", name, entries.map(cell), unit);
  findings.value("samples", entries.length, "1");
  column("name", ({ name }) => name);
  column("basis", basisName);
  for (const name of STATISTICS) column(name, ({ statistics }) => statistics[name], name === "span" ? "1" : "m");
  column("record", ({ record }) => record, "1");
  if (files.length > 1) column("file", ({ file }) => file);
  addClasses(entries, findings);
  findings.figures = [...new Set(entries.flatMap((entry) => basisName(entry) ?? []))].flatMap(figuresFor);
  findings.seconds = (performance.now() - started) / 1000;
  const given = Object.fromEntries(Object.entries(checked).filter(([, value]) => value !== undefined));
  const study = {
    ostwald: 1,
    study: "psd",
    title: "Measured size distributions",
    files: files.map(({ name }) => name),
    ...given,
  } as const;
  return { ostwald: 1, version: VERSION, study, ...findings };
}
