import { InputError } from "@ostwald/numerics";
import { formatPath, show } from "@ostwald/numerics/internal";
import type { Findings } from "../../../findings";
import { loadSizeFiles, type SizeFiles } from "../../../population/size-files";
import { describeDimension, PURE, sameDimension, siUnit, TIME } from "../../../quantity/dimension";
import { parseUnit } from "../../../quantity/parse-unit";
import { validate } from "../../../schema/validate";
import { inSI, type Keys, keyOf, startsWith, valueAt, withValue } from "../../inner-study/keys";
import type { OpenModel, Origin } from "../../inner-study/open-model";
import type { StudyData } from "../../kind";
import { lastTime, type MeasuredRun } from "../data/measured-run";
import { type Estimate, estimateOf, mentions, ownValue, type Wish } from "./estimates";
import { type BuiltModel, MODEL_KINDS } from "./model-kinds";

/** A run with its own model, as plain data that can cross to a worker. */
export interface PlannedRun extends MeasuredRun {
  readonly kind: string;
  /** The model under the run's conditions, as written and as validated. */
  readonly keys: Keys;
  readonly study: StudyData;
  readonly files: SizeFiles;
  readonly estimates: readonly Estimate[];
  readonly origins: readonly Origin[];
}

/** A parameter that neither the model nor any of the runs uses is a slip of the pen. */
export function requireUsed(
  { name, key, path }: Pick<Wish, "name" | "key" | "path">,
  model: OpenModel,
  runs: readonly MeasuredRun[],
): void {
  const inRuns = runs.map(({ series, conditions }) => [
    series.map(({ expression }) => expression),
    [...conditions.values()].map(({ value }) => value),
  ]);
  if (key[0] !== "parameters" || mentions([model.keys, inRuns], String(key[1]))) return;
  const detail = `no formula of the model uses ${show(name)}. For a key of the model, give its whole path, such as solute.initial.`;
  throw new InputError("unknown-name", detail, path);
}

function checkObserved(run: MeasuredRun, { scope, observables }: BuiltModel, { warnings }: Findings): void {
  const units = observables();
  for (const { name, expression, dimension, path } of run.series) {
    scope.law(expression, expression === name ? path : [...path, "expression"], Object.keys(units));
    const unit = Object.hasOwn(units, expression) ? units[expression] : undefined;
    if (unit === undefined) continue;
    const wanted = unit === "1" ? PURE : parseUnit(unit, path).dimension;
    if (sameDimension(wanted, dimension ?? PURE)) continue;
    if (dimension) {
      const detail = `${expression} is ${describeDimension(wanted)}, but the column's SI unit is ${siUnit(dimension)}`;
      throw new InputError("wrong-dimension", detail, [...path, "unit"]);
    }
    warnings.push(`${formatPath(path)}: the column has no unit, so it was taken in ${unit}. Set unit.`);
  }
  if (units.t && !run.timeIsSI) warnings.push("The times have no unit, so they were taken in seconds. Set time.unit.");
}

/** Puts a run's conditions and the starting values into the model, and checks that it then builds. */
export async function planRun(
  model: OpenModel,
  run: MeasuredRun,
  wishes: readonly Wish[],
  findings: Findings,
): Promise<PlannedRun> {
  const kind = MODEL_KINDS[model.kind];
  const origins: Origin[] = [];
  let { keys } = model;
  for (const [name, { value, path }] of run.conditions) {
    if (Array.isArray(value) && path.at(-2) !== "conditions" && !kind.keys.includes(name)) {
      throw new InputError("unsupported", "only a crystallizer can follow a temperature record", path);
    }
    const key = keyOf(name, keys, kind.keys, path);
    requireUsed({ name, key, path }, model, [run]);
    const rival = wishes.find((wish) => startsWith(wish.key, key) && wish.key.length === key.length && !wish.perRun);
    if (rival)
      throw new InputError(
        "invalid-value",
        `${formatPath(rival.path)} sets this too. Remove one, or estimate it perRun.`,
        path,
      );
    keys = withValue(keys, key, value);
    origins.push([key, path]);
  }
  const own = wishes.map((wish) => ownValue(wish, keys));
  for (const { key, start, path } of wishes.toReversed()) {
    if (start === undefined) continue;
    keys = withValue(keys, key, start);
    origins.push([key, path]);
  }
  const end = inSI(lastTime(run) || 1, run.timeIsSI ? TIME : undefined);
  if (valueAt(keys, ["time", "end"]) === undefined) keys = { ...keys, time: { end, ...Object(keys.time) } };

  let built: { study: StudyData; files: SizeFiles; model: BuiltModel };
  try {
    const study = validate(kind.schema, keys);
    const files = await loadSizeFiles(kind.distributions(study), model.readFile);
    built = { study, files, model: kind.build(study, files) };
  } catch (error) {
    throw model.blame(error, origins);
  }
  const { study, files } = built;
  const { scope } = built.model;
  checkObserved(run, built.model, findings);
  findings.notes.push(...files.notes);
  findings.warnings.push(...files.warnings, ...scope.warnings);
  if (valueAt(keys, ["time", "stopWhen"]) !== undefined) {
    findings.notes.push("The model's stopWhen is not used while fitting: each run lasts until its last measurement.");
  }
  const estimates = wishes.map((wish, i) => estimateOf(wish, own[i], scope, run.name));
  return { ...run, kind: model.kind, keys, study, files, estimates, origins };
}
