import { InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { z } from "zod";
import { type Dimension, describeDimension, sameDimension, TIME } from "../quantity/dimension";
import { validate } from "../schema/validate";
import { isStamp, pastMidnight, readClock } from "./series/clock";
import { type DataTable, findDataTable, type Wanted } from "./series/data-table";
import { columnOptions, type Messages, readColumn } from "./series/read-column";
import { nameOrNumber, reading, readSheets, tableOptions } from "./table/read-sheets";
import { faultAt, hasNumber, isMissing } from "./table/sheet";

export const timeOptions = columnOptions.extend({
  date: nameOrNumber.optional().describe("A column of dates, where the times of day have none."),
  start: z.string().optional().describe("The date or clock time that is time zero. By default, each run's first."),
  dateOrder: z.enum(["day-first", "month-first"]).optional().describe("How to read a date such as 01/02/2024."),
  clock: z.enum(["h:mm", "mm:ss"]).optional().describe("How to read a time such as 12:30."),
});

export const timeSeriesOptions = tableOptions.extend({
  time: timeOptions,
  run: nameOrNumber.optional().describe("The column that says which run each row belongs to."),
  columns: z.record(z.string(), columnOptions),
});

type TimeOptions = z.infer<typeof timeOptions>;

export interface MeasuredRun {
  /** Empty if there is no `run` column. */
  name: string;
  /** Ascending. */
  t: number[];
  /** By the keys of `columns`. `null` for an empty cell. */
  values: Record<string, (number | null)[]>;
  /** The line of each row, for messages. */
  lines: number[];
  /** For times of day and dates: the moment at which `t` is zero. */
  zero?: Moment;
}

/** In s, since midnight or since 1970. */
export interface Moment {
  seconds: number;
  hasDate: boolean;
}

export interface TimeSeries extends Messages {
  /** In the order in which they first appear. */
  runs: MeasuredRun[];
  /** Whether `t` is in seconds. If no unit is known, it is as written. */
  timeIsSI: boolean;
  /** For each column whose unit is known, and whose values are therefore in SI. */
  dimensions: Record<string, Dimension | undefined>;
}

/** The rows of each run. An empty cell continues the run above, as under a merged cell. */
function groupRuns(table: DataTable, column: string | number | undefined): { name: string; rows: number[] }[] {
  if (column === undefined) return [{ name: "", rows: [...table.rows.keys()] }];
  const { index } = table.locate({ column, path: ["run"] });
  const runs = new Map<string, { name: string; rows: number[] }>();
  let name = "";
  table.rows.forEach((row, i) => {
    // 3 and 3.0 are one run, but 1.1 and 1.10 are two.
    name = (row.cells[index] ?? "").replace(/^(\d+)[.,]0+$/, "$1") || name;
    if (name === "") throw faultAt(row.line, `column ${index + 1} is empty, so the row belongs to no run.`);
    const key = name.toLowerCase();
    if (!runs.get(key)?.rows.push(i)) runs.set(key, { name, rows: [i] });
  });
  return [...runs.values()];
}

/** A function from the rows of a run to their times. */
type Timer = { isSI: boolean; timesOf(rows: readonly number[]): { times: number[]; zero?: Moment } };

function elapsedTimer(table: DataTable, time: TimeOptions, messages: Messages): Timer {
  const unused = (["date", "start", "dateOrder", "clock"] as const).find((key) => time[key] !== undefined);
  if (unused)
    throw new InputError("invalid-value", "the times are plain numbers, so this key has no effect. Leave it out.", [
      "time",
      unused,
    ]);
  const { values, dimension } = readColumn(table, time, ["time"], messages);
  if (dimension && !sameDimension(dimension, TIME)) {
    throw new InputError("wrong-dimension", `expected a time, but the column holds ${describeDimension(dimension)}.`, [
      "time",
      time.unit ? "unit" : "column",
    ]);
  }
  const { index, heading } = table.locate({ column: time.column, path: [] });
  const first = table.rows[0].values[index];
  if (first > 36_000 && first < 60_000 && table.rows.every((row) => Math.abs(row.values[index] - first) < 100)) {
    messages.warnings.push(
      `${show(heading)} looks like a spreadsheet's serial dates, but was taken as elapsed time. If they are dates, format them as such.`,
    );
  }
  return { isSI: dimension !== undefined, timesOf: (rows) => ({ times: rows.map((i) => values[i] ?? 0) }) };
}

function clockTimer(table: DataTable, time: TimeOptions, messages: Messages): Timer {
  const { index, heading, unit } = table.locate({ column: time.column, path: ["time", "column"] });
  const dates = time.date === undefined ? undefined : table.locate({ column: time.date, path: ["time", "date"] }).index;
  let date = "";
  const texts = table.rows.map(({ cells }) => {
    if (dates !== undefined) date = cells[dates]?.replace(/[ T]0?0:00(:00)?$/, "") || date;
    return `${date} ${cells[index]}`.trim();
  });
  const lines = table.rows.map(({ line }) => line);
  const { start } = time;
  if (
    start !== undefined &&
    (!isStamp(start) || /\d[-/. ]\w+[-/., ]+\d/.test(start) !== /\d[-/. ]\w+[-/., ]+\d|^\p{L}/u.test(texts[0]))
  ) {
    throw new InputError("invalid-value", `expected a time in the form of ${show(texts[0])}, got ${show(start)}`, [
      "time",
      "start",
    ]);
  }
  const { seconds, kind, doubtful } = readClock(
    start === undefined ? texts : [start, ...texts],
    start === undefined ? lines : [lines[0], ...lines],
    `${heading} ${unit ?? ""}`,
    time,
  );
  const origin = start === undefined ? undefined : seconds.shift();
  const from =
    origin !== undefined
      ? `, counted from ${start}`
      : kind === "elapsed times"
        ? ""
        : ", counted from the first of each run";
  messages.notes.push(
    `Took ${show(heading)} as ${kind}${from}${time.unit ? `. They need no unit, so ${time.unit} was not used` : ""}.`,
  );
  if (doubtful)
    messages.warnings.push(
      `Times such as ${show(texts.at(-1))} were taken as hours and minutes. Set clock to h:mm or mm:ss to settle it.`,
    );
  return {
    isSI: true,
    timesOf(rows) {
      const own = rows.map((i) => seconds[i]);
      const times = kind === "times of day" ? pastMidnight([origin ?? own[0], ...own]).slice(1) : own;
      const zero = origin ?? (kind === "elapsed times" ? 0 : times.reduce((a, b) => Math.min(a, b)));
      // Seconds since 1970 carry round-off of 1e-7.
      return {
        times: times.map((t) => Math.round((t - zero) * 1e6) / 1e6),
        zero: kind === "elapsed times" ? undefined : { seconds: zero, hasDate: kind !== "times of day" },
      };
    },
  };
}

/**
 * Measurements in time from a text file or a workbook, split into runs and converted to SI. Times may be elapsed
 * ones, times of day or dates.
 */
export function readTimeSeries(
  bytes: Uint8Array,
  fileName: string,
  options: z.input<typeof timeSeriesOptions>,
): TimeSeries {
  const checked = validate(timeSeriesOptions, options);
  const { time, run } = checked;
  return reading(fileName, () => {
    const messages: Messages = { notes: [], warnings: [] };
    const entries = Object.entries(checked.columns);
    const wanted: Wanted[] = [
      { column: time.column, path: ["time", "column"] },
      ...entries.map(([key, { column }]) => ({ column, path: ["columns", key, "column"] })),
      ...(run === undefined ? [] : [{ column: run, path: ["run"] }]),
      ...(time.date === undefined ? [] : [{ column: time.date, path: ["time", "date"] }]),
    ];
    const table = findDataTable(readSheets(bytes, checked), wanted, messages.notes);
    const { index } = table.locate(wanted[0]);
    const untimed = table.rows.find(({ cells }) => isMissing(cells[index]));
    if (untimed) throw faultAt(untimed.line, `column ${index + 1} has no time. Fill it in or delete the row.`);
    const timer = (hasNumber(table.rows[0], index) || !isStamp(table.rows[0].cells[index]) ? elapsedTimer : clockTimer)(
      table,
      time,
      messages,
    );
    const columns = entries.map(([key, column]) => ({ key, ...readColumn(table, column, ["columns", key], messages) }));

    const turns: number[] = [];
    const runs = groupRuns(table, run).map(({ name, rows }): MeasuredRun => {
      const { times, zero } = timer.timesOf(rows);
      const turn = times.findIndex((t, i) => t < times[i - 1]);
      if (turn >= 0 && times.some((t, i) => t > times[i - 1])) turns.push(table.rows[rows[turn]].line);
      const order = [...rows.keys()].sort((a, b) => times[a] - times[b]);
      const values = Object.fromEntries(columns.map(({ key, values }) => [key, order.map((i) => values[rows[i]])]));
      return { name, t: order.map((i) => times[i]), values, lines: order.map((i) => table.rows[rows[i]].line), zero };
    });
    if (turns.length > 0) {
      messages.warnings.push(
        `Time goes back at line ${turns[0]}, so the rows were sorted. If a new run starts there, set run to the column that tells the runs apart.`,
      );
    }
    const [notes, warnings] = [messages.notes, messages.warnings].map((texts) =>
      texts.map((text) => `${fileName}: ${text}`),
    );
    const dimensions = Object.fromEntries(columns.map(({ key, dimension }) => [key, dimension]));
    return { runs, timeIsSI: timer.isSI, dimensions, notes, warnings };
  });
}
