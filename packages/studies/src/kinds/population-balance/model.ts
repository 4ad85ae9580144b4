import { type Solution, solve } from "@ostwald/pbe-solvers";
import type { Findings } from "../../findings";
import { addErrors, addPopulationErrors } from "../../population/monte-carlo";
import { PopulationFindings } from "../../population/population-findings";
import { populationFigures } from "../../report/population-figures";
import type { ModelKind } from "../model";
import { type BuiltBalance, build } from "./build";
import { type PopulationBalanceData, schema } from "./schema";

function describe({ problem, scope, stateUnits }: BuiltBalance, solution: Solution, findings: Findings): void {
  const { units } = scope;
  const { history, final } = solution;
  const population = new PopulationFindings(findings, solution, problem.coordinate, units);
  const timeUnit = units.timeIsSI ? "s" : undefined;
  findings.warnings.push(...scope.warnings);
  findings.column("history", "t", history.t, timeUnit);
  population.addMoments();
  population.addSizes();
  for (const [name, value] of Object.entries(final.states)) {
    findings.value(name, value, stateUnits.get(name));
    findings.column("history", name, history.states[name], stateUnits.get(name));
  }
  population.addQuality();
  population.addDistributions();
  const errors = solution.standardErrors;
  if (errors) {
    addPopulationErrors(findings, errors, problem.coordinate);
    addErrors(findings, errors.final.states, errors.history.states);
  }

  const present = history.moments[problem.coordinate === "length" ? 3 : 1];
  findings.column("ledger", "t", history.t, timeUnit);
  for (const [name, column] of Object.entries({ present, ...history.ledger })) {
    findings.column("ledger", name, column ?? Array.from(history.t, () => null), units.momentUnit(3));
  }
  findings.figures = populationFigures(findings.tables, problem.coordinate);
}

export const populationBalanceModel: ModelKind<PopulationBalanceData, BuiltBalance, Solution> = {
  schema,
  distributions: ({ initial, feed }) => [
    [["initial"], initial],
    [["feed", "distribution"], feed?.distribution],
  ],
  build,
  solve: ({ problem, method, options }, control) => solve(problem, method, { ...options, ...control }),
  describe,
};
