import { type FieldPath, InputError } from "@ostwald/numerics";
import { requirePositive, show } from "@ostwald/numerics/internal";
import type { MeasuredClasses } from "@ostwald/pbe-solvers";
import { fileOptionsOf } from "../../../population/size-files";
import { PURE, TIME } from "../../../quantity/dimension";
import { plainScope } from "../../../quantity/scope";
import { readSizeDistribution } from "../../../read/size-distribution";
import type { Dataset } from "../schema";
import type { ObservedDistribution } from "./measured-run";
import { readData, type Source } from "./source";

/**
 * The empty classes at each end become one, since they would count as so many perfect measurements. The top class takes
 * all that is coarser, as the top sieve does.
 */
function trimmed({ edges, amounts, basis }: MeasuredClasses): MeasuredClasses {
  const all = Array.from(amounts);
  const from = Math.max(all.findIndex(Boolean) - 1, 0);
  const to = Math.min(all.findLastIndex(Boolean) + 2, all.length);
  return { basis, amounts: all.slice(from, to), edges: [edges[0], ...Array.from(edges).slice(from + 1, to), Infinity] };
}

export async function readDistribution(
  data: NonNullable<Dataset["distributions"]>[number],
  path: FieldPath,
  start: number,
  source: Source,
): Promise<ObservedDistribution> {
  const scope = plainScope();
  const t = scope.number(data.time, [...path, "time"], TIME) - start;
  if (t < 0) throw new InputError("invalid-value", `${show(data.time)} is before the model starts`, [...path, "time"]);
  const { classes } = await readData(source, data.file, path, [], (bytes) =>
    readSizeDistribution(bytes, data.file, fileOptionsOf(data)),
  );
  const sd = requirePositive(scope.number(data.sd, [...path, "sd"], PURE), [...path, "sd"]);
  return { path, t, classes: trimmed(classes), sd };
}
