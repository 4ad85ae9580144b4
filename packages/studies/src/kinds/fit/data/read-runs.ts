import { InputError } from "@ostwald/numerics";
import { formatPath, show } from "@ostwald/numerics/internal";
import { PURE, sameDimension } from "../../../quantity/dimension";
import type { FitData } from "../schema";
import { Clocks } from "./clocks";
import type { MeasuredRun } from "./measured-run";
import { fillErrors } from "./observed";
import { readDataset } from "./read-dataset";
import type { Source } from "./source";

function join(run: MeasuredRun, more: MeasuredRun): void {
  for (const [key, condition] of more.conditions) {
    const earlier = run.conditions.get(key);
    if (earlier && JSON.stringify(earlier.value) !== JSON.stringify(condition.value)) {
      const detail = `run ${show(run.name)} has another value from ${formatPath(earlier.path)}. If these are two runs, give each entry its own name.`;
      throw new InputError("invalid-value", detail, condition.path);
    }
    run.conditions.set(key, condition);
  }
  run.series.push(...more.series);
  run.distributions.push(...more.distributions);
}

function requireOneUnitEach(runs: readonly MeasuredRun[]): void {
  const all = runs.flatMap(({ series }) => series);
  for (const { name, dimension = PURE, path } of all) {
    const first = all.find((other) => other.name === name);
    if (!first || sameDimension(first.dimension ?? PURE, dimension)) continue;
    throw new InputError(
      "wrong-dimension",
      `${formatPath(first.path)} has the same name, but a unit of another kind or none`,
      path,
    );
  }
}

async function readEntries({ data }: FitData, source: Source, clocks: Clocks): Promise<Map<string, MeasuredRun>> {
  const { notes } = source.findings;
  const byName = new Map<string, MeasuredRun>();
  for (const [i, dataset] of [data].flat().entries()) {
    for (const run of await readDataset(dataset, Array.isArray(data) ? ["data", i] : ["data"], source, clocks)) {
      const earlier = byName.get(run.name);
      if (!earlier) {
        byName.set(run.name, run);
        continue;
      }
      join(earlier, run);
      if (dataset.name === undefined)
        notes.push(`data[${i}] adds to run ${run.name}. If it is another run, give it a name.`);
    }
  }
  return byName;
}

/** All the runs of a fit. Entries that name the same run are joined. */
export async function readRuns(data: FitData, source: Source): Promise<MeasuredRun[]> {
  const { notes, warnings } = source.findings;
  const clocks = new Clocks();
  const before = [notes.length, warnings.length];
  let byName = await readEntries(data, source, clocks);
  if (clocks.moved) {
    [notes.length, warnings.length] = before;
    byName = await readEntries(data, source, clocks);
  }
  const isEmpty = ({ series, distributions }: MeasuredRun): boolean => series.length + distributions.length === 0;
  const runs = [...byName.values()].filter((run) => !isEmpty(run));
  if (runs.length === 0) throw new InputError("too-few-data", "every observed cell is empty", ["data"]);
  for (const { name } of [...byName.values()].filter(isEmpty))
    warnings.push(`Run ${name} has no measurements, and was left out.`);
  requireOneUnitEach(runs);
  const unweighted = fillErrors(runs);
  const kinds = new Set(
    runs.flatMap(({ series, distributions }) => [...series.map(({ name }) => name), ...distributions.map(() => "")]),
  );
  if (kinds.size > 1 && unweighted.length > 0) {
    notes.push(`With no sd, ${unweighted.join(", ")} got the weight of an error of 5% of a typical value.`);
  }
  return runs;
}
