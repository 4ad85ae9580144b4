import { type OptimalCooling, optimalCooling } from "@ostwald/crystallizer";
import { Findings } from "../../findings";
import type { RunOptions, StudyKind } from "../kind";
import { nextStudies } from "./next-studies";
import { openProblem } from "./open-problem";
import { addOutcome, addPolicies, addRecipe } from "./policy-findings";
import { type OptimalCoolingData, optimalCoolingSchema } from "./schema";

async function run(data: OptimalCoolingData, options: RunOptions): Promise<Findings> {
  const findings = new Findings();
  const open = await openProblem(data, options, findings);
  const began = performance.now();
  let found: OptimalCooling;
  try {
    found = optimalCooling(open.problem, open.options);
  } catch (error) {
    throw open.blame(error);
  }
  findings.seconds = (performance.now() - began) / 1000;

  const { optimal, constantSupersaturation, linearCooling } = found;
  findings.value("route", found.route);
  findings.value("status", found.status);
  findings.value("nucleatedMass", optimal.outcome.nucleatedMass, "kg");
  if (found.lowerBound !== null) {
    findings.value("lowerBound", found.lowerBound, "kg");
    findings.value("upperBound", found.upperBound, "kg");
  }
  findings.value("constantSupersaturation", constantSupersaturation?.outcome.nucleatedMass ?? null, "kg");
  findings.value("linearCooling", linearCooling?.outcome.nucleatedMass ?? null, "kg");
  addOutcome(findings, optimal);
  findings.value("activeLimits", found.activeLimits.join(", ") || "none");
  findings.value("errorEstimate", found.errorEstimate, "1");
  findings.value("balanceError", optimal.simulation.balanceError, "1");
  addRecipe(findings, optimal);
  findings.figures.push({
    title: "The recipe",
    x: { label: "Time" },
    y: { label: "T" },
    series: [{ mark: "line", table: "recipe", x: "t", y: "T" }],
  });
  addPolicies(findings, open.problem, {
    Optimal: optimal,
    "Constant supersaturation": constantSupersaturation,
    "Linear cooling": linearCooling,
  });
  findings.warnings.push(...found.warnings.map(({ message }) => message));
  findings.files = nextStudies(open, optimal.recipe);
  return findings;
}

export const optimalCoolingStudy: StudyKind<OptimalCoolingData> = { schema: optimalCoolingSchema, run };
