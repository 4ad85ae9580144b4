import type { Expression, FieldPath } from "@ostwald/numerics";
import { freeNames, requireKnownKeys } from "@ostwald/numerics/internal";
import type { Conditions, Problem } from "@ostwald/pbe-solvers";
import type { Crystallizer } from "../crystallizer";
import { formula, withNames } from "../formula";
import { asFunction, type Law, readLaw } from "../kinetics/law";
import { type PhaseChange, phaseChange } from "../kinetics/rates";
import { netGrowth, whenSupersaturated } from "../kinetics/saturation";
import { type Contents, contentsOf, saturatedConditions, VesselView } from "../vessel/contents";
import { seedDistribution } from "../vessel/seeds";
import { DISSOLVED } from "../vessel/solute-balance";
import { missingTemperature, ZERO_CELSIUS } from "../vessel/temperature";

/** A checked crystallizer. */
export interface Batch extends Contents, PhaseChange {
  readonly problem: Problem;
}

type SolverFunction = (x: number, y: number, now: Conditions) => number;

/** Puts laws into the solver's terms: t and the one state. */
class Translator {
  /** Whether the solver got a function, in which it cannot see the corners of the temperature. */
  madeFunction = false;
  private readonly names: Record<string, Expression | undefined>;

  constructor(private readonly contents: Contents) {
    const T = contents.temperature?.formula;
    const c = contents.balance.formula;
    const csat = contents.solubility.formula;
    const TC = T && formula("T - zero", { T, zero: ZERO_CELSIUS });
    this.names = { T, TC, c, csat, S: csat && formula("c/csat", { c, csat }) };
  }

  pair(law: Law, path: FieldPath): Expression | SolverFunction {
    if (typeof law !== "function") {
      const tree = withNames(law, this.names);
      const left = freeNames(tree);
      if (left.has("T") || left.has("TC")) throw missingTemperature(path.join("."));
      if (!left.has("S") && !left.has("csat")) return tree;
    }
    this.madeFunction = true;
    const evaluate = asFunction(law, path);
    const view = new VesselView(this.contents);
    return (x, y, now) => evaluate(x, y, view.of(now));
  }

  size(law: Law, path: FieldPath): Expression | ((x: number, now: Conditions) => number) {
    const general = this.pair(law, path);
    return typeof general === "function" ? (x, now) => general(x, 0, now) : general;
  }

  scalar(law: Law, path: FieldPath): Expression | ((now: Conditions) => number) {
    const general = this.pair(law, path);
    return typeof general === "function" ? (now) => general(0, 0, now) : general;
  }
}

export function checkBatch(crystallizer: Crystallizer): Batch {
  const contents = contentsOf(crystallizer);
  const { balance, temperature } = contents;
  const { kinetics, time } = crystallizer;
  requireKnownKeys(kinetics, ["kinetics"], ["growth", "dissolution", "nucleation", "aggregation", "breakage"]);
  const { aggregation, breakage } = kinetics;
  if (breakage !== undefined) requireKnownKeys(breakage, ["kinetics", "breakage"], ["rate", "daughters"]);

  const laws = phaseChange(kinetics);
  const translate = new Translator(contents);
  const at = {
    growth: ["kinetics", laws.growth ? "growth" : "dissolution"],
    nucleation: ["kinetics", "nucleation"],
    aggregation: ["kinetics", "aggregation"],
    breakage: ["kinetics", "breakage", "rate"],
    stopWhen: ["time", "stopWhen"],
  };
  const saturated = saturatedConditions(contents);
  const growth = netGrowth(laws, saturated);
  // Nuclei of size zero take no solute, and so cannot hold the solution at saturation.
  const birthFades = laws.nucleation?.size ? saturated : undefined;
  const processes = {
    growth: growth && translate.size(growth, at.growth),
    nucleation: laws.nucleation && {
      rate: translate.scalar(whenSupersaturated(laws.nucleation.rate, at.nucleation, birthFades), at.nucleation),
      size: laws.nucleation.size,
    },
    aggregation:
      aggregation === undefined ? undefined : translate.pair(readLaw(aggregation, 2, at.aggregation), at.aggregation),
    breakage: breakage && { ...breakage, rate: translate.size(readLaw(breakage.rate, 1, at.breakage), at.breakage) },
  };
  const stopWhen =
    time.stopWhen === undefined ? undefined : translate.scalar(readLaw(time.stopWhen, 0, at.stopWhen), at.stopWhen);
  const corners = translate.madeFunction
    ? temperature?.corners.map(([t]) => t).filter((t) => t > 0 && t < time.end)
    : [];
  const problem: Problem = {
    coordinate: "length",
    initial: seedDistribution(crystallizer.seeds, balance),
    ...processes,
    states: { [DISSOLVED]: { initial: balance.initialDissolved, perMassFormed: -balance.massFactor } },
    time: {
      ...time,
      stopWhen,
      breakpoints: corners?.length ? [...Array.from(time.breakpoints ?? []), ...corners] : time.breakpoints,
    },
  };
  return { ...contents, ...laws, problem };
}

/**
 * The population balance of a crystallizer, per m3 of suspension or per kg of solvent. Its one state, `dissolved`, is the
 * mass of solute on that basis.
 */
export function toProblem(crystallizer: Crystallizer): Problem {
  return checkBatch(crystallizer).problem;
}
