import type { FittedParameter } from "@ostwald/numerics";
import type { Findings } from "../../../findings";

/** Writes `parameters`, and `correlation` among the first of them. Each row has a unit of its own, in the column `unit`. */
export function addParameters(
  findings: Findings,
  parameters: readonly FittedParameter[],
  units: readonly (string | undefined)[],
  correlation: readonly (readonly (number | null)[])[],
): void {
  for (const key of ["name", "value", "low95", "high95", "standardError"] as const) {
    findings.column(
      "parameters",
      key,
      parameters.map((parameter) => parameter[key]),
    );
  }
  if (parameters.some(({ bootstrap95 }) => bootstrap95)) {
    for (const [side, name] of ["bootstrapLow95", "bootstrapHigh95"].entries()) {
      findings.column(
        "parameters",
        name,
        parameters.map(({ bootstrap95 }) => bootstrap95?.[side] ?? null),
      );
    }
  }
  if (units.some(Boolean))
    findings.column(
      "parameters",
      "unit",
      units.map((unit) => unit ?? null),
    );
  const names = correlation.map((_, j) => parameters[j].name);
  findings.column("correlation", "name", names);
  for (const [j, name] of names.entries()) findings.column("correlation", name, correlation[j], "1");
}
