// What a steady crystallizer adds to the result: the sizes of its product, and its stages.
import type { SteadyVessel } from "@ostwald/crystallizer";
import type { Findings } from "../../findings";
import {
  addProductSizes,
  addStageDistributions,
  addStageTable,
  stageName,
  withProduct,
  withStages,
} from "../crystallizer/operation-findings";
import { stabilityOf } from "./findings";

function addStages(findings: Findings, stages: readonly SteadyVessel[], concentration: string): void {
  const rows = stages.map(({ states: { c, S, crystalMass }, ...stage }) => ({ ...stage, c, S, crystalMass }));
  addStageTable(findings, rows, concentration);
  const eigenvalues = stages.map(({ eigenvalue }) => eigenvalue);
  findings.column("stages", "stability", eigenvalues.map(stabilityOf));
  findings.column(
    "stages",
    "eigenvalueReal",
    eigenvalues.map(({ real }) => real),
    "1/s",
  );
  findings.column(
    "stages",
    "eigenvalueImaginary",
    eigenvalues.map(({ imaginary }) => imaginary),
    "1/s",
  );
  findings.column(
    "stageLedger",
    "name",
    stages.map((_, i) => stageName(i)),
  );
  for (const name of ["fed", "withdrawnDissolved", "withdrawnCrystals"] as const) {
    findings.column(
      "stageLedger",
      name,
      stages.map(({ soluteFlows }) => soluteFlows[name]),
      "kg/s",
    );
  }
  addStageDistributions(findings, stages);
}

/** `concentration` is the unit of c. */
export function addSteadyVessel(findings: Findings, vessel: SteadyVessel, concentration: string): void {
  addProductSizes(findings, vessel);
  if (vessel.stages) addStages(findings, vessel.stages, concentration);
  const { figures, tables } = findings;
  findings.figures = withStages(
    figures.map((figure) => withProduct(figure, tables)),
    tables,
  );
}
