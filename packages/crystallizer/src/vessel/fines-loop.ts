// Qamar 2011, eqs. 2 to 6: a stream takes solution and fine crystals through a pipe, and returns them dissolved.
import { type Expression, InputError } from "@ostwald/numerics";
import { requireKnownKeys, requireNonNegative, requirePositive } from "@ostwald/numerics/internal";
import type { FinesLoop } from "../crystallizer";
import { formula } from "../formula";
import { combine, type Law, readShare } from "../kinetics/law";
import type { Contents } from "./contents";
import type { SoluteBalance } from "./solute-balance";
import { DISSOLVED } from "./state-names";

export const CLASSIFICATION: string[] = ["finesLoop", "classification"];

/** What a loop adds to the balances. */
export interface LoopTerms {
  /** The share of the crystals of each size that leaves per unit time, at the first fill. */
  readonly removal?: Law;
  /** The mass of the crystals that leave per unit time. */
  readonly fines?: Law;
  /** The rate at which the vessel gains solute. */
  readonly gain?: Law;
  readonly delays?: Readonly<Record<string, { readonly of: Law; readonly lag: number }>>;
  readonly pipe?: { readonly initial: number; readonly rate: Law };
}

/** A controller's `throttle` multiplies the flow. It is 1 at the start. */
export function loopTerms(
  loop: FinesLoop,
  { balance, streams }: Contents,
  isSteady: boolean = false,
  throttle?: Expression,
): LoopTerms {
  const keys = ["flow", "classification", "deadTime", "pipeVolume", "vesselVolume", "solutionDensity"];
  requireKnownKeys(loop, ["finesLoop"], keys);
  const flow = requireNonNegative(loop.flow, ["finesLoop", "flow"]);
  const lag = deadTimeOf(loop, flow);
  const turnover = flow / vesselVolumeOf(loop, balance);
  const share = readShare(loop.classification, 1, CLASSIFICATION);
  const throttled = (rate: Expression): Expression => (throttle ? formula("rate*throttle", { rate, throttle }) : rate);
  const varying = throttled({ kind: "number", value: turnover });
  const removal = combine("turnover*share", { turnover: varying, share }, CLASSIFICATION);
  const outflow = outflowOf(loop, balance, turnover);
  outflow.formula = throttled(outflow.formula);
  if (flow === 0) return {};
  const fines = finesFlow(removal, balance.massFactor);
  // Without a pipe, the solution is back as soon as it leaves.
  if (lag === 0) return { removal, fines, gain: fines };
  if (streams.levelVaries || streams.initialAntisolvent !== undefined) {
    const detail =
      "a dead time needs a constant level and no antisolvent. Leave it out, and the stream returns at once.";
    throw new InputError("unsupported", detail, ["finesLoop", loop.deadTime === undefined ? "pipeVolume" : "deadTime"]);
  }

  const delays = { solutionBack: { of: outflow.formula, lag }, finesBack: { of: fines, lag } };
  if (isSteady) {
    return { removal, fines, gain: formula("solutionBack + finesBack - out", { out: outflow.formula }), delays };
  }
  // At the start the pipe holds the first solution and no crystals.
  const gain = formula("solutionBack + if(t < lag, 0, finesBack) - out", { lag, out: outflow.formula });
  const rate = combine("fines - gain", { fines, gain }, CLASSIFICATION);
  return {
    removal,
    fines,
    gain,
    delays,
    pipe: { initial: lag * outflow.at(balance.initialDissolved), rate },
  };
}

function finesFlow(removal: Law, massFactor: number): Law {
  if (typeof removal === "function") {
    return (_x, _y, now) => massFactor * now.integral((x) => x * x * x * removal(x, 0, now));
  }
  const cubes: Law = { kind: "call", name: "integral", args: [formula("x^3*removal", { removal })] };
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
