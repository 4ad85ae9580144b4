import { type FieldPath, InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { z } from "zod";
import { sameDimension, TEMPERATURE } from "../../quantity/dimension";
import { readTimeSeries } from "../../read/time-series";
import { readData, type Source } from "../fit/data/source";
import { inSI, valueAt, withValue } from "../inner-study/keys";
import type { programmeFile } from "./operation-schema";
import type { CrystallizerData } from "./schema";

/** Each point restarts the time integration. */
const MOST_POINTS = 5000;

async function pointsOf(
  { file, column, unit, ...options }: z.output<typeof programmeFile>,
  path: FieldPath,
  source: Source,
): Promise<[number, number | string][]> {
  const wanted = [{ options: { column, unit }, path }];
  const { runs, timeIsSI, dimensions } = await readData(source, file, path, wanted, (bytes, columns) =>
    readTimeSeries(bytes, file, { ...options, columns }),
  );
  if (!dimensions[0] || !sameDimension(dimensions[0], TEMPERATURE)) {
    throw new InputError("missing-unit", "a temperature must have its unit. Set unit to degC or K.", [...path, "unit"]);
  }
  if (!timeIsSI)
    throw new InputError("missing-unit", "the times have no unit. Set it here.", [...path, "time", "unit"]);
  const [{ t, values, lines }] = runs;
  const fault = (detail: string): InputError =>
    new InputError("invalid-value", `${file}: ${detail}`, [...path, "file"]);
  const points = values[0].flatMap((T, row): [number, number | string][] => {
    if (T === null) return [];
    if (t[row] >= 0 && T > 0) return [[t[row], inSI(T, TEMPERATURE)]];
    throw fault(`line ${lines[row]} has ${show(T)} K at ${show(t[row])} s, but neither may be below zero`);
  });
  if (points.length === 0) throw fault("the column has no temperatures");
  if (points.length > MOST_POINTS)
    throw fault(`${points.length} points are more than the ${MOST_POINTS} allowed. Thin them out.`);
  return points;
}

export async function readProgrammes(data: CrystallizerData, source: Source): Promise<CrystallizerData> {
  const vessels: FieldPath[] = [[], ...(data.stages ?? []).map((_, i) => ["stages", i])];
  let complete = data;
  for (const path of vessels.flatMap((at) => [
    [...at, "temperature"],
    [...at, "jacket", "temperature"],
  ])) {
    if (valueAt(data, [...path, "file"]) === undefined) continue;
    const written = valueAt(data, path) as z.output<typeof programmeFile>;
    complete = withValue(complete, path, await pointsOf(written, path, source));
  }
  return complete;
}
