import { type Simulation, simulate } from "@ostwald/crystallizer";
import type { FieldPath } from "@ostwald/numerics";
import type { Findings } from "../../findings";
import type { DistributionData } from "../../population/distribution-schema";
import { addErrors, addPopulationErrors } from "../../population/monte-carlo";
import { PopulationFindings } from "../../population/population-findings";
import type { Located } from "../../population/size-files";
import type { ModelKind } from "../model";
import { type BuiltCrystallizer, build } from "./build";
import { addOperation, addStages, vesselFigures } from "./operation-findings";
import { readProgrammes } from "./programme-files";
import { type CrystallizerData, type StageData, schema } from "./schema";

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
  addOperation(findings, simulation);
  population.addQuality();
  population.addDistributions();
  const errors = simulation.standardErrors;
  if (errors) {
    const { c, S, crystalMass } = errors.final;
    addPopulationErrors(findings, errors, "length");
    addErrors(findings, { c, S, crystalMass }, { c: errors.history.c, S: errors.history.S });
  }

  findings.column("ledger", "t", history.t, "s");
  for (const [name, column] of Object.entries(history.ledger)) findings.column("ledger", name, column, "kg");
  if (simulation.stages) addStages(findings, simulation.stages, concentration);
  findings.figures = vesselFigures(findings.tables);
}

function shapesOf({ seeds, feeds = [] }: StageData, path: FieldPath): Located<DistributionData | undefined>[] {
  const fed = feeds.map(
    ({ crystals }, i): Located<DistributionData | undefined> => [
      [...path, "feeds", i, "crystals", "shape"],
      crystals?.shape,
    ],
  );
  return [[[...path, "seeds", "shape"], seeds?.shape], ...fed];
}

export const crystallizerModel: ModelKind<CrystallizerData, BuiltCrystallizer, Simulation> = {
  schema,
  distributions: (data) => [
    ...shapesOf(data, []),
    ...(data.stages ?? []).flatMap((stage, i) => shapesOf(stage, ["stages", i])),
  ],
  readProgrammes,
  build,
  solve: ({ crystallizer, method, options }, control) => simulate(crystallizer, method, { ...options, ...control }),
  describe,
  describePartial: (built, partial, findings) => describe(built, partial as Simulation, findings),
};
