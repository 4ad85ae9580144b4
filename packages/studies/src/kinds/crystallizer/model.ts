import { type Simulation, simulate } from "@ostwald/crystallizer";
import type { Findings } from "../../findings";
import { PopulationFindings } from "../../population/population-findings";
import { populationFigures } from "../../report/population-figures";
import type { ModelKind } from "../model";
import { type BuiltCrystallizer, build } from "./build";
import { type CrystallizerData, schema } from "./schema";

function describe({ crystallizer, scope }: BuiltCrystallizer, simulation: Simulation, findings: Findings): void {
  const { history, final } = simulation;
  const population = new PopulationFindings(findings, simulation, "length", scope.units);
  const concentration = crystallizer.solute.measure === "kg/m3" ? "kg/m3" : "kg/kg";
  findings.warnings.push(...scope.warnings);
  findings.column("history", "t", history.t, "s");
  for (const [name, unit] of [
    ["T", "K"],
    ["c", concentration],
    ["csat", concentration],
    ["S", "1"],
  ] as const) {
    findings.column("history", name, history[name] ?? Array.from(history.t, () => null), unit);
  }
  findings.value("c", final.c, concentration);
  findings.value("S", final.S, "1");
  population.addMoments();
  population.addSizes();
  findings.value("crystalMass", final.ledger.crystals, "kg");
  population.addQuality();
  population.addDistributions();

  findings.column("ledger", "t", history.t, "s");
  for (const [name, column] of Object.entries(history.ledger)) findings.column("ledger", name, column, "kg");
  findings.figures = populationFigures(findings.tables);
}

export const crystallizerModel: ModelKind<CrystallizerData, BuiltCrystallizer, Simulation> = {
  schema,
  distributions: ({ seeds }) => [[["seeds", "shape"], seeds?.shape]],
  build,
  solve: ({ crystallizer, method, options }, control) => simulate(crystallizer, method, { ...options, ...control }),
  describe,
};
