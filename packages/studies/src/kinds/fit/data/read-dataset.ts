import { type FieldPath, InputError } from "@ostwald/numerics";
import { show, suggest } from "@ostwald/numerics/internal";
import { TIME } from "../../../quantity/dimension";
import { plainScope } from "../../../quantity/scope";
import { readTimeSeries, type TimeSeries } from "../../../read/time-series";
import type { Dataset } from "../schema";
import type { Clocks } from "./clocks";
import { conditionColumn, firstValue, programmeOf } from "./conditions";
import { readDistribution } from "./distributions";
import { type Condition, lastTime, type MeasuredRun } from "./measured-run";
import { type Cells, errorColumn, observedSeries } from "./observed";
import { readData, type Source, type WantedColumn } from "./source";

type Table = Pick<Dataset, "file" | "time" | "run" | "sheet" | "decimal">;

function missing(path: FieldPath, user: string): InputError {
  return new InputError("missing-value", `this key is missing, but ${user}`, path);
}

function readTable(
  table: Table,
  path: FieldPath,
  wanted: readonly WantedColumn[],
  source: Source,
): Promise<TimeSeries> {
  const { file, time, run, sheet, decimal } = table;
  if (file === undefined) throw missing([...path, "file"], "columns are named");
  if (time === undefined)
    throw missing([...path, "time"], "the rows need their times, as in time: { column: Time, unit: min }");
  return readData(source, file, path, wanted, (bytes, columns) =>
    readTimeSeries(bytes, file, { time, run, sheet, decimal, columns }),
  );
}

function cellsOf(table: TimeSeries, run: number, column: number, start: number, rows?: readonly number[]): Cells {
  const { t, lines, values } = table.runs[run];
  const kept = rows ?? [...t.keys()];
  return {
    t: kept.map((row) => t[row] - start),
    lines: kept.map((row) => lines[row]),
    values: kept.map((row) => values[column][row]),
    dimension: table.dimensions[column],
  };
}

function nameOf({ name, file, distributions }: Dataset, inFile: string): string {
  const stem = (file ?? distributions?.[0].file ?? "").replace(/^.*[\\/]/, "").replace(/(?<=.)\.[^.]*$/, "");
  return [name, inFile].filter((part) => part !== undefined && part !== "").join(" ") || stem;
}

/** Counts the clock times of a table from the zero of each run. Returns whether some run has no such zero. */
function align(
  { runs }: TimeSeries,
  { file, time }: Table,
  data: Dataset,
  clocks: Clocks,
  { findings }: Source,
): boolean {
  if (time?.start !== undefined) return false;
  let isAdrift = false;
  for (const run of runs) {
    const name = nameOf(data, run.name);
    const shift = run.zero ? clocks.timeAt(name, run.zero) : 0;
    isAdrift ||= shift === undefined;
    if (!shift) continue;
    run.t = run.t.map((t) => t + shift);
    const text = `By the clock, the first row of ${file} is at ${show(shift)} s of run ${name}.`;
    if (shift < 0)
      findings.warnings.push(`${text} The model starts at 0. Set time.start to the moment at which the run began.`);
    else if (data.name === undefined && file === data.file)
      findings.warnings.push(`${text} If it is another run, give its entry a name.`);
    else findings.notes.push(text);
  }
  return isAdrift;
}

/** A run of one row amid those of another is most likely that other, mistyped. */
function strayRuns({ runs }: TimeSeries): string[] {
  return runs.flatMap(({ name, lines: [line, ...more] }) => {
    const host = more.length === 0 && runs.find(({ lines }) => lines.includes(line - 1) && lines.includes(line + 1));
    return host
      ? `Line ${line} is the only row of run ${show(name)}, amid those of ${show(host.name)}. Check its name.`
      : [];
  });
}

/** The runs of an entry's table, with their series and conditions; or one without series, if it has no table. */
async function readRows(
  data: Dataset,
  path: FieldPath,
  start: number,
  source: Source,
  clocks: Clocks,
): Promise<Map<string, MeasuredRun>> {
  const observed = Object.entries(data.observed ?? {}).map(([name, options]) => {
    const own = [...path, "observed", name];
    return { name, options, path: own, errors: errorColumn(options, own) };
  });
  const conditions = Object.entries(data.conditions ?? {}).map(([key, value]) => {
    const own = [...path, "conditions", key];
    return { key, value, path: own, column: conditionColumn(value, own) };
  });
  const wanted = [
    ...observed,
    ...observed.map(({ errors }) => errors),
    ...conditions.map(({ column }) => column),
  ].filter((column) => column !== undefined);
  const given = conditions
    .filter(({ column }) => !column)
    .map(({ key, value, path }) => [key, { value, path }] as const);
  if (wanted.length === 0 && data.run === undefined) {
    const run = { name: nameOf(data, ""), conditions: new Map(given), series: [], distributions: [], timeIsSI: true };
    return new Map([["", run]]);
  }
  const end = plainScope().optionalNumber(data.end, [...path, "end"], TIME) ?? Infinity;
  const table = await readTable(data, path, wanted, source);
  source.findings.warnings.push(...strayRuns(table));
  for (const { name, zero } of table.runs)
    if (zero) clocks.offer(nameOf(data, name), zero, data.time?.start !== undefined);
  align(table, data, data, clocks, source);
  const runs = table.runs.map(({ name: inFile, t, lines }, index): [string, MeasuredRun] => {
    const name = nameOf(data, inFile);
    if (data.start === undefined && t[0] < 0) {
      const detail = `line ${lines[0]} has the time ${show(t[0])}. Set start to the time at which the model starts.`;
      throw new InputError("invalid-value", detail, [...path, "time"]);
    }
    const rows = [...t.keys()].filter((row) => t[row] >= start && t[row] <= end);
    if (rows.length === 0) {
      const detail = `run ${show(name)} goes from ${show(t[0])} to ${show(t.at(-1))}, so it has no row from start to end`;
      throw new InputError("invalid-value", detail, [...path, t[0] > end ? "end" : "start"]);
    }
    const left = t.length - rows.length;
    if (left > 0)
      source.findings.notes.push(`Run ${name}: left out ${left} of ${t.length} rows, before start or after end.`);
    const cells = (column: WantedColumn): Cells => cellsOf(table, index, wanted.indexOf(column), start, rows);
    const own = new Map<string, Condition>(given);
    for (const { key, column, path } of conditions) {
      if (column) own.set(key, { value: firstValue(key, cells(column), name, path, source.findings), path });
    }
    const series = observed
      .map((one) => observedSeries(one.name, one.options, one.path, cells(one), one.errors && cells(one.errors)))
      .filter(({ t }) => t.length > 0);
    return [inFile.toLowerCase(), { name, conditions: own, series, distributions: [], timeIsSI: table.timeIsSI }];
  });
  return new Map(runs);
}

async function addTemperatures(
  data: Dataset,
  path: FieldPath,
  start: number,
  runs: Map<string, MeasuredRun>,
  source: Source,
  clocks: Clocks,
): Promise<void> {
  if (!data.temperature) return;
  const own = [...path, "temperature"];
  const { column, unit, ...location } = data.temperature;
  const isApart = location.file !== undefined;
  const shared = isApart ? { time: data.time, run: data.run } : data;
  const table = await readTable(
    { ...shared, ...location },
    isApart ? own : path,
    [{ options: { column, unit }, path: own }],
    source,
  );
  if (align(table, { ...shared, ...location }, data, clocks, source) && isApart) {
    source.findings.warnings.push(
      `${location.file} counts its clock times from its own first row. Set time.start, so that both files count from one moment.`,
    );
  }
  for (const [inFile, run] of runs) {
    if (run.conditions.has("temperature")) {
      throw new InputError("invalid-value", "give the temperature here or among the conditions, not in both", own);
    }
    const index = table.runs.findIndex(({ name }) => name.toLowerCase() === inFile);
    if (index < 0) throw new InputError("missing-value", `the record has no rows of run ${show(run.name)}`, own);
    const value = programmeOf(
      cellsOf(table, index, 0, start),
      lastTime(run) || Infinity,
      run.name,
      own,
      source.findings,
    );
    run.conditions.set("temperature", { value, path: own });
  }
}

/** The runs of one entry of `data`. */
export async function readDataset(
  data: Dataset,
  path: FieldPath,
  source: Source,
  clocks: Clocks,
): Promise<MeasuredRun[]> {
  if (Object.keys(data.observed ?? {}).length === 0 && !data.distributions?.length) {
    throw missing(
      [...path, "observed"],
      "there must be something to fit, as in observed: { c: { column: Concentration } }",
    );
  }
  const start = plainScope().optionalNumber(data.start, [...path, "start"], TIME) ?? 0;
  const runs = await readRows(data, path, start, source, clocks);
  for (const [i, distribution] of (data.distributions ?? []).entries()) {
    const own = [...path, "distributions", i];
    const wanted = String(distribution.run ?? "");
    const run = runs.get(wanted.toLowerCase());
    if (!run) {
      const advice =
        data.run === undefined ? "Leave out run, since these data are one run." : suggest(wanted, [...runs.keys()]);
      throw new InputError("invalid-value", `expected the name of a run, got ${show(distribution.run)}. ${advice}`, [
        ...own,
        "run",
      ]);
    }
    run.distributions.push(await readDistribution(distribution, own, start, source));
  }
  await addTemperatures(data, path, start, runs, source, clocks);
  return [...runs.values()];
}
