// The tables and figures that compare ways of cooling.
import type { CoolingPolicy, CoolingProblem } from "@ostwald/crystallizer";
import type { Findings } from "../../findings";
import type { Figure } from "../../report/figure";
import type { Cell } from "../../result";

/** By the label in the report. */
export type Policies = Readonly<Record<string, CoolingPolicy | null>>;

/** A peak this many times the usual driving force would flatten the rest on a linear axis. */
const SPIKE = 8;

export function concentrationUnit({ crystallizer }: CoolingProblem): string {
  return crystallizer.solute.measure === "kg/m3" ? "kg/m3" : "kg/kg";
}

/** The summary of the policy that the study is about. */
export function addOutcome(findings: Findings, { outcome, recipe, peakSupersaturation }: CoolingPolicy): void {
  findings.value("seedMass", outcome.seedMass, "kg");
  findings.value("crystalMass", outcome.crystalMass, "kg");
  findings.value("yield", outcome.yield, "1");
  findings.value("d43", outcome.meanSize, "m");
  findings.value("variation", outcome.variation, "1");
  if (outcome.distance !== undefined) findings.value("distance", outcome.distance, "1");
  findings.value("duration", recipe.t[recipe.t.length - 1], "s");
  findings.value("startTemperature", recipe.T[0], "K");
  findings.value("endTemperature", recipe.T[recipe.T.length - 1], "K");
  findings.value("peakS", peakSupersaturation, "1");
}

export function addRecipe(findings: Findings, { course }: CoolingPolicy): void {
  findings.column("recipe", "t", course.t, "s");
  findings.column("recipe", "T", course.T, "K");
  findings.column("recipe", "S", course.S, "1");
}

function inTimeByPolicy(title: string, label: string, y: string, log?: boolean): Figure {
  const series = [{ mark: "line", table: "history", x: "t", y, groupBy: "policy" } as const];
  return { title, x: { label: "Time" }, y: { label, ...(log && { log }) }, series };
}

/** Writes a column for which each policy gives some rows. */
type Stacker = (name: string, rows: (policy: CoolingPolicy, label: string) => ArrayLike<Cell>, unit?: string) => void;

function stacker(findings: Findings, table: string, policies: Policies): Stacker {
  return (name, rows, unit) => {
    const cells = Object.entries(policies).flatMap(([label, policy]) =>
      policy ? Array.from(rows(policy, label)) : [],
    );
    findings.column(table, name, cells, unit);
  };
}

function addHistories(findings: Findings, problem: CoolingProblem, policies: Policies): Figure[] {
  const column = stacker(findings, "history", policies);
  column("policy", ({ simulation }, label) => Array.from(simulation.history.t, () => label));
  column("t", ({ simulation }) => simulation.history.t, "s");
  column("T", ({ simulation }) => simulation.history.T ?? [], "K");
  if (problem.crystallizer.jacket) column("jacket", ({ simulation }) => simulation.history.jacket ?? [], "K");
  column("c", ({ simulation }) => simulation.history.c, concentrationUnit(problem));
  column("S", ({ simulation }) => simulation.history.S, "1");
  column("crystalMass", ({ simulation }) => simulation.history.ledger.crystals, "kg");
  const drives = (findings.tables.history.S as number[]).map((S) => S - 1);
  const sorted = Float64Array.from(drives).sort();
  const usual = sorted[sorted.length >> 1];
  const hasSpike = usual > 0 && sorted[sorted.length - 1] > SPIKE * usual;
  if (hasSpike)
    findings.column(
      "history",
      "drive",
      drives.map((drive) => (drive > usual / 30 ? drive : null)),
      "1",
    );
  return [
    inTimeByPolicy("Temperature", "T", "T"),
    ...(problem.crystallizer.jacket ? [inTimeByPolicy("Temperature of the jacket", "T", "jacket")] : []),
    hasSpike ? inTimeByPolicy("Supersaturation", "S − 1", "drive", true) : inTimeByPolicy("Supersaturation", "S", "S"),
    inTimeByPolicy("Mass of crystals", "Mass", "crystalMass"),
  ];
}

function addDistributions(findings: Findings, policies: Policies): Figure[] {
  if (!Object.values(policies).some((policy) => policy?.simulation.distribution)) return [];
  const column = stacker(findings, "distributions", policies);
  column("policy", ({ simulation }, label) => Array.from(simulation.distribution?.lower ?? [], () => label));
  column("lower", ({ simulation }) => simulation.distribution?.lower ?? [], "m");
  column("upper", ({ simulation }) => simulation.distribution?.upper ?? [], "m");
  const shares = (amounts: Float64Array = new Float64Array(0)): Float64Array => {
    const total = amounts.reduce((a, b) => a + b, 0);
    return amounts.map((amount) => amount / total);
  };
  column("numberFraction", ({ simulation }) => shares(simulation.distribution?.count), "1");
  column("volumeFraction", ({ simulation }) => shares(simulation.distribution?.mass), "1");
  return Object.entries({ volumeFraction: "Volume", numberFraction: "Number" }).map(([amount, label]) => ({
    title: `Final size distribution by ${label.toLowerCase()}`,
    x: { label: "Size" },
    y: { label },
    series: [{ mark: "density", table: "distributions", lower: "lower", upper: "upper", amount, groupBy: "policy" }],
  }));
}

/** `misses` are in the order of the policies that exist. */
export function addPolicies(findings: Findings, problem: CoolingProblem, policies: Policies, misses?: Cell[]): void {
  const column = stacker(findings, "policies", policies);
  column("name", (_, label) => [label]);
  if (misses) findings.column("policies", "miss", misses, "1");
  column("nucleatedMass", ({ outcome }) => [outcome.nucleatedMass], "kg");
  column("crystalMass", ({ outcome }) => [outcome.crystalMass], "kg");
  column("d43", ({ outcome }) => [outcome.meanSize], "m");
  column("variation", ({ outcome }) => [outcome.variation], "1");
  if (problem.target?.distribution) column("distance", ({ outcome }) => [outcome.distance ?? null], "1");
  column("peakS", ({ peakSupersaturation }) => [peakSupersaturation], "1");
  findings.figures.push(...addHistories(findings, problem, policies), ...addDistributions(findings, policies));
  for (const [label, policy] of Object.entries(policies)) {
    if (!policy)
      findings.notes.push(`${label} cannot meet the target within the limits on temperature, and is left out.`);
  }
}
