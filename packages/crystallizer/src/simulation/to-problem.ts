import { type Expression, type FieldPath, InputError } from "@ostwald/numerics";
import { freeNames, requireKnownKeys, requirePositive } from "@ostwald/numerics/internal";
import type { Conditions, Problem } from "@ostwald/pbe-solvers";
import type { Crystallizer } from "../crystallizer";
import { formula, withNames } from "../formula";
import { asFunction, type Law, readLaw } from "../kinetics/law";
import { type PhaseChange, phaseChange } from "../kinetics/rates";
import { Saturation } from "../kinetics/saturation";
import { type Contents, contentsOf, saturatedConditions, VesselView } from "../vessel/contents";
import { CLASSIFICATION, loopTerms } from "../vessel/fines-loop";
import { seedDistribution } from "../vessel/seeds";
import { DISSOLVED } from "../vessel/solute-balance";
import { missingTemperature, ZERO_CELSIUS } from "../vessel/temperature";

/** A checked crystallizer. */
export interface Batch extends Contents, PhaseChange {
  readonly problem: Problem;
  readonly tolerance: number;
  /** The range of S over which rates fade near saturation, or 0. */
  readonly fade: number;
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

export function checkBatch(crystallizer: Crystallizer, tolerance: number = 1e-3): Batch {
  requirePositive(tolerance, ["tolerance"]);
  const contents = contentsOf(crystallizer);
  const { balance, temperature } = contents;
  const { kinetics, time } = crystallizer;
  requireKnownKeys(kinetics, ["kinetics"], ["growth", "dissolution", "nucleation", "aggregation", "breakage"]);
  const { aggregation, breakage } = kinetics;
  if (breakage !== undefined) requireKnownKeys(breakage, ["kinetics", "breakage"], ["rate", "daughters"]);
  if (Object(aggregation).basis === "m3" && balance.basis === "kg") {
    const detail =
      "the kernel is for crystals per m3, but these are per kg. Give it basisPerVolume, the kg of solvent in a m3.";
    throw new InputError("wrong-basis", detail, ["kinetics", "aggregation"]);
  }

  const laws = phaseChange(kinetics);
  const translate = new Translator(contents);
  const at = {
    growth: ["kinetics", laws.growth ? "growth" : "dissolution"],
    nucleation: ["kinetics", "nucleation"],
    aggregation: ["kinetics", "aggregation"],
    breakage: ["kinetics", "breakage", "rate"],
    stopWhen: ["time", "stopWhen"],
  };
  const saturation = new Saturation(saturatedConditions(contents), tolerance);
  const growth = saturation.netGrowth(laws);
  const processes = {
    growth: growth && translate.size(growth, at.growth),
    nucleation: laws.nucleation && {
      rate: translate.scalar(
        saturation.above(laws.nucleation.rate, at.nucleation, laws.nucleation.size > 0),
        at.nucleation,
      ),
      size: laws.nucleation.size,
    },
    aggregation:
      aggregation === undefined ? undefined : translate.pair(readLaw(aggregation, 2, at.aggregation), at.aggregation),
    breakage: breakage && { ...breakage, rate: translate.size(readLaw(breakage.rate, 1, at.breakage), at.breakage) },
  };
  const { finesLoop } = crystallizer;
  const loop =
    finesLoop === undefined ? {} : loopTerms(finesLoop, balance, (law) => translate.size(law, CLASSIFICATION));
  const stopWhen =
    time.stopWhen === undefined ? undefined : translate.scalar(readLaw(time.stopWhen, 0, at.stopWhen), at.stopWhen);
  const corners = translate.madeFunction
    ? temperature?.corners.map(([t]) => t).filter((t) => t > 0 && t < time.end)
    : [];
  const problem: Problem = {
    coordinate: "length",
    initial: seedDistribution(crystallizer.seeds, balance),
    ...processes,
    removal: loop.removal,
    states: {
      [DISSOLVED]: { initial: balance.initialDissolved, rate: loop.gain, perMassFormed: -balance.massFactor },
      ...loop.states,
    },
    delays: loop.delays,
    time: {
      ...time,
      stopWhen,
      breakpoints: corners?.length ? [...Array.from(time.breakpoints ?? []), ...corners] : time.breakpoints,
    },
  };
  return { ...contents, ...laws, problem, tolerance, fade: saturation.fade };
}

/**
 * The population balance of a crystallizer, per m3 of suspension or per kg of solvent. Its state `dissolved` is the
 * mass of solute on that basis, and with a fines loop that has dead time, `pipe` is that in the loop.
 * `tolerance` (default 1e-3) is the one to which it will be solved.
 */
export function toProblem(crystallizer: Crystallizer, tolerance?: number): Problem {
  return checkBatch(crystallizer, tolerance).problem;
}
