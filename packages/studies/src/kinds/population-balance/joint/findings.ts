import type { JointSolution } from "@ostwald/pbe-solvers";
import type { Findings } from "../../../findings";
import { addErrors } from "../../../population/monte-carlo";
import { addQuality, RESULT_NAMES } from "../../../population/population-findings";
import type { Figure } from "../../../report/figure";
import { inTime, ledgerFigure } from "../../../report/population-figures";
import type { BuiltJoint } from "./build";
import { addDistributions } from "./distribution-tables";
import { momentColumns } from "./moment-columns";

/** The keys of the summary, beside the moments and the states. */
export function resultNames(coordinates: readonly string[]): string[] {
  return [...RESULT_NAMES, "correlation", "ledgerOf", ...coordinates.flatMap((name) => [`${name}Mean`, `${name}Sd`])];
}

export function describe({ scope, axes, stateUnits }: BuiltJoint, solution: JointSolution, findings: Findings): void {
  const { history, final, massFormula } = solution;
  const { names } = axes;
  const timeUnit = scope.units.timeIsSI ? "s" : undefined;
  findings.warnings.push(...scope.warnings);
  findings.column("history", "t", history.t, timeUnit);
  // The end need not be among the output times, so it follows them as one more row.
  const write = (name: string, rows: readonly number[], unit?: string): void => {
    findings.value(name, rows[rows.length - 1], unit);
    findings.column("history", name, rows.slice(0, -1), unit);
  };
  const moment = (name: string): number[] => [...history.moments[name], final.moments[name]];
  for (const { name, values, unit } of momentColumns(axes, Object.keys(final.moments), moment))
    write(name, values, unit);
  for (const [name, value] of Object.entries(final.states))
    write(name, [...history.states[name], value], stateUnits.get(name));
  addQuality(findings, solution, timeUnit);
  findings.value("ledgerOf", massFormula);
  const errors = solution.standardErrors;
  if (errors) {
    const values = { ...errors.final.moments, ...errors.final.states, t: errors.stopTime || undefined };
    addErrors(findings, values, { ...errors.history.moments, ...errors.history.states });
  }

  findings.column("ledger", "t", history.t, timeUnit);
  for (const [name, column] of Object.entries({ present: history.mass, ...history.ledger }))
    findings.column("ledger", name, column);
  findings.figures = [
    ...addDistributions(axes, solution, findings),
    ...figuresOf(names, Object.keys(final.moments)[0]),
    ...Object.keys(final.states).map((name) => inTime("history", name, name, { [name]: "" })),
    {
      ...ledgerFigure(findings.tables.ledger),
      title: `Ledger of ${massFormula}`,
      y: { label: "Sum over the particles" },
    },
  ];
}

function figuresOf(names: readonly string[], number: string): Figure[] {
  const figures = [
    ...names.map((name) =>
      inTime("history", `${name} by number`, name, { [`${name}Mean`]: "Mean", [`${name}Sd`]: "Standard deviation" }),
    ),
    inTime("history", "Number of particles", number, { [number]: "" }),
  ];
  if (names.length > 2) return figures;
  const [first, second] = names;
  const path: Figure = {
    title: "Path of the mean",
    x: { label: first },
    y: { label: second },
    series: [{ mark: "line", table: "history", x: `${first}Mean`, y: `${second}Mean` }],
  };
  return [
    ...figures,
    path,
    inTime("history", `Correlation of ${first} and ${second}`, "Correlation", { correlation: "" }),
  ];
}
