// Qamar 2011, eqs. 2 to 6: a stream takes solution and fine crystals through a pipe, and returns them dissolved.
import { type Expression, InputError } from "@ostwald/numerics";
import {
  constantValue,
  invalidValue,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
} from "@ostwald/numerics/internal";
import type { Conditions, Problem, ScalarLaw, State } from "@ostwald/pbe-solvers";
import type { FinesLoop } from "../crystallizer";
import { formula } from "../formula";
import { combine, type Law, readLaw } from "../kinetics/law";
import { DISSOLVED, type SoluteBalance } from "./solute-balance";

/** The state of a loop with dead time: kg of solute in the pipe, per unit of the basis. */
export const PIPE = "pipe";
export const CLASSIFICATION = ["finesLoop", "classification"];

type Removal = Expression | ((x: number, now: Conditions) => number);

/** What a loop adds to the population balance. */
export interface LoopTerms extends Pick<Problem, "removal" | "delays"> {
  /** The rate at which the vessel gains solute. */
  readonly gain?: ScalarLaw;
  readonly states?: { readonly [PIPE]: State };
}

/** `translate` puts a law of size into the solver's terms. */
export function loopTerms(loop: FinesLoop, balance: SoluteBalance, translate: (law: Law) => Removal): LoopTerms {
  const keys = ["flow", "classification", "deadTime", "pipeVolume", "vesselVolume", "solutionDensity"];
  requireKnownKeys(loop, ["finesLoop"], keys);
  const flow = requireNonNegative(loop.flow, ["finesLoop", "flow"]);
  const lag = deadTimeOf(loop, flow);
  const turnover = flow / vesselVolumeOf(loop, balance);
  const removal = translate(combine("turnover*share", { turnover, share: classificationOf(loop) }, CLASSIFICATION));
  const outflow = outflowOf(loop, balance, turnover);
  if (flow === 0) return {};
  const fines = finesFlow(removal, balance.massFactor);
  // Without a pipe, the solution is back as soon as it leaves.
  if (lag === 0) return { removal, gain: fines };

  // At the start the pipe holds the first solution and no crystals.
  const gain = formula("solutionBack + if(t < lag, 0, finesBack) - out", { lag, out: outflow.formula });
  const pipeRate: ScalarLaw =
    typeof fines === "function"
      ? (now: Conditions): number => {
          const back = now.delayed("solutionBack") + (now.t < lag ? 0 : now.delayed("finesBack"));
          return fines(now) + outflow.at(now.states[DISSOLVED]) - back;
        }
      : formula("fines - gain", { fines, gain });
  return {
    removal,
    gain,
    delays: { solutionBack: { of: outflow.formula, lag }, finesBack: { of: fines, lag } },
    states: { [PIPE]: { initial: lag * outflow.at(balance.initialDissolved), rate: pipeRate } },
  };
}

function classificationOf({ classification }: FinesLoop): Law {
  const law = readLaw(classification, 1, CLASSIFICATION);
  const constant = typeof law === "function" ? undefined : constantValue(law);
  if (constant === undefined || (constant >= 0 && constant <= 1)) return law;
  throw invalidValue(CLASSIFICATION, "a share from 0 to 1", constant);
}

/** The mass of the crystals that leave per unit time. */
function finesFlow(removal: Removal, massFactor: number): Expression | ((now: Conditions) => number) {
  if (typeof removal === "function") return (now) => massFactor * now.integral((x) => x * x * x * removal(x, now));
  const cubes: Expression = { kind: "call", name: "integral", args: [formula("x^3*removal", { removal })] };
  return formula("massFactor*cubes", { massFactor, cubes });
}

function deadTimeOf({ deadTime, pipeVolume }: FinesLoop, flow: number): number {
  if (pipeVolume === undefined) return requireNonNegative(deadTime ?? 0, ["finesLoop", "deadTime"]);
  if (deadTime === undefined) return requireNonNegative(pipeVolume, ["finesLoop", "pipeVolume"]) / flow;
  throw new InputError("invalid-value", "give deadTime or pipeVolume, not both", ["finesLoop", "pipeVolume"]);
}

function vesselVolumeOf(loop: FinesLoop, { basis, amount }: SoluteBalance): number {
  if (basis === "m3") {
    const idle = (["vesselVolume", "solutionDensity"] as const).find((key) => loop[key] !== undefined);
    if (!idle) return amount;
    throw new InputError("invalid-value", "has no effect in a vessel given by its volume. Leave it out.", [
      "finesLoop",
      idle,
    ]);
  }
  if (loop.vesselVolume !== undefined) return requirePositive(loop.vesselVolume, ["finesLoop", "vesselVolume"]);
  const detail = "in a vessel given by its solvent, the loop needs vesselVolume, the volume of the suspension";
  throw new InputError("missing-value", detail, ["finesLoop"]);
}

/** The dissolved solute that leaves per unit time. */
function outflowOf(
  { flow, solutionDensity }: FinesLoop,
  { amount }: SoluteBalance,
  turnover: number,
): { formula: Expression; at(dissolved: number): number } {
  if (solutionDensity === undefined) {
    return { formula: formula(`turnover*${DISSOLVED}`, { turnover }), at: (dissolved) => turnover * dissolved };
  }
  const solution = (requirePositive(solutionDensity, ["finesLoop", "solutionDensity"]) * flow) / amount;
  return {
    formula: formula(`solution*${DISSOLVED}/(1 + ${DISSOLVED})`, { solution }),
    at: (dissolved) => (solution * dissolved) / (1 + dissolved),
  };
}
