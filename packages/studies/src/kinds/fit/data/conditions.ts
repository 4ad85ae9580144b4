import { type FieldPath, InputError } from "@ostwald/numerics";
import { formatPath, show } from "@ostwald/numerics/internal";
import { z } from "zod";
import type { Findings } from "../../../findings";
import { sameDimension, TEMPERATURE } from "../../../quantity/dimension";
import { columnOptions } from "../../../read/series/read-column";
import { validate } from "../../../schema/validate";
import { inSI } from "../../inner-study/keys";
import type { Cells } from "./observed";
import type { WantedColumn } from "./source";

/** Each corner of a temperature programme restarts the time integration. */
const MOST_CORNERS = 200;

/** The column that a condition asks for, if it is not a value. */
export function conditionColumn(value: unknown, path: FieldPath): WantedColumn | undefined {
  if (typeof value !== "object" || value === null || !("column" in value) || "file" in value) return undefined;
  const schema = path.reduceRight<z.ZodType>((inner, key) => z.object({ [key]: inner }), columnOptions);
  validate(
    schema,
    path.reduceRight<unknown>((inner, key) => ({ [key]: inner }), value),
  );
  return { options: value as WantedColumn["options"], path };
}

/** The value in a run's first row, as a study would write it. A constant may stand in any of its rows. */
export function firstValue(
  key: string,
  cells: Cells,
  run: string,
  path: FieldPath,
  findings: Findings,
): number | string {
  const filled = cells.values.filter((value) => value !== null);
  const varies = filled.some((value) => value !== filled[0]);
  if (filled.length === 0 || (varies && cells.values[0] === null)) {
    const detail = `line ${cells.lines[0]}, the first of run ${show(run)}, has no value in this column. Fill it in.`;
    throw new InputError("missing-value", detail, path);
  }
  if (varies && key === "temperature") {
    findings.warnings.push(
      `The temperature varies in run ${run}, but is held at its first value. To follow it, move it from conditions to the key temperature beside them.`,
    );
  } else if (varies && cells.t[0] > 0) {
    findings.warnings.push(
      `${formatPath(path)}: run ${run} has its first row at t = ${show(cells.t[0])}, but the model starts with that value at 0. Set start if the run begins there.`,
    );
  }
  return inSI(filled[0], cells.dimension);
}

function linearAt(points: readonly number[][], t: number, from: number = 0): number {
  let after = from;
  while (after < points.length && points[after][0] <= t) after++;
  if (after === 0 || after === points.length) return points[Math.max(after - 1, 0)][1];
  const [[t0, T0], [t1, T1]] = [points[after - 1], points[after]];
  return T0 + ((T1 - T0) * (t - t0)) / (t1 - t0);
}

/** Means over equal numbers of rows, and the two ends. */
function averaged(points: readonly number[][]): { means: number[][]; deviation: number } {
  const size = Math.ceil(points.length / MOST_CORNERS);
  const groups = Array.from({ length: Math.ceil(points.length / size) }, (_, i) =>
    points.slice(i * size, (i + 1) * size),
  );
  const mean = (group: number[][]): number[] =>
    [0, 1].map((k) => group.reduce((sum, point) => sum + point[k], 0) / group.length);
  const means = [points[0], ...groups.map(mean), points[points.length - 1]];
  const gap = ([t, T]: readonly number[], i: number): number => Math.abs(linearAt(means, t, Math.floor(i / size)) - T);
  return { means, deviation: points.reduce((most, point, i) => Math.max(most, gap(point, i)), 0) };
}

/** A measured record as a temperature programme from time 0. `end` is the run's last measurement. */
export function programmeOf(cells: Cells, end: number, run: string, path: FieldPath, findings: Findings): unknown {
  if (!cells.dimension || !sameDimension(cells.dimension, TEMPERATURE)) {
    throw new InputError("missing-unit", "a temperature must have its unit. Set unit to degC or K.", [...path, "unit"]);
  }
  const all = cells.t.flatMap((t, row) => (cells.values[row] === null ? [] : [[t, cells.values[row]]]));
  if (all.length === 0) throw new InputError("missing-value", `run ${show(run)} has no temperatures`, path);
  const [first, last] = [all[0][0], all[all.length - 1][0]];
  if (first > 0.05 * end || last < 0.95 * end) {
    findings.warnings.push(
      `The temperature record of run ${run} covers ${show(first)} to ${show(last)} s of the run's 0 to ${show(end)} s. It is held constant outside.`,
    );
  }
  let points = [[0, linearAt(all, 0)], ...all.filter(([t], i) => t > 0 && !(all[i - 1]?.[0] >= end))];
  if (points.length > MOST_CORNERS) {
    const { means, deviation } = averaged(points);
    findings.notes.push(
      `The ${points.length} temperatures of run ${run} were averaged to ${means.length}, which stay within ${deviation.toPrecision(2)} K of them.`,
    );
    points = means;
  }
  return points.map(([t, T]) => [Number(t.toPrecision(12)), inSI(Number(T.toPrecision(10)), TEMPERATURE)]);
}
