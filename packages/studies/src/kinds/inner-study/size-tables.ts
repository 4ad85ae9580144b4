import { formatPath } from "@ostwald/numerics/internal";
import type { MeasuredClasses } from "@ostwald/pbe-solvers";
import type { DistributionData } from "../../population/distribution-schema";
import { fileOptionsOf, type Located, type SizeFiles, shapesOf } from "../../population/size-files";
import { type Keys, valueAt, withValue } from "./keys";

function classesText({ edges, amounts, basis }: MeasuredClasses): string {
  const rows = Array.from(
    amounts,
    (amount, i) => `${edges[i].toExponential()},${edges[i + 1].toExponential()},${amount.toExponential()}`,
  );
  return `lower (m),upper (m),${basis}\n${rows.join("\n")}\n`;
}

/** The study with each size file that it names replaced by a plain table, and those tables by their names. */
export function withSizeTables(
  study: Keys,
  distributions: readonly Located<DistributionData | undefined>[],
  read: SizeFiles,
  prefix: string,
): { keys: Keys; files: Record<string, string> } {
  const files: Record<string, string> = {};
  let keys = study;
  for (const [path, shape] of distributions.flatMap(shapesOf)) {
    const classes = read.classes.get(formatPath(path));
    if (!classes) continue;
    const file = `${prefix}-${path.join("-")}.csv`;
    files[file] = classesText(classes);
    const ofFile = fileOptionsOf(shape);
    const others = Object.entries(Object(valueAt(keys, path))).filter(([key]) => !Object.hasOwn(ofFile, key));
    keys = withValue(keys, path, { ...Object.fromEntries(others), file, basis: classes.basis, values: "amount" });
  }
  return { keys, files };
}
