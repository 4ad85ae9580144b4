import { type Expression, InputError, type Warning } from "@ostwald/numerics";
import { requireKnownKeys, requirePositive } from "@ostwald/numerics/internal";
import type { Problem, State } from "@ostwald/pbe-solvers";
import type { Crystallizer, Kinetics } from "../crystallizer";
import { combine, type Law, readLaw, total } from "../kinetics/law";
import { type PhaseChange, phaseChange } from "../kinetics/rates";
import { withRipening } from "../kinetics/ripening";
import { Saturation } from "../kinetics/saturation";
import { balancesOf, type VesselState } from "../vessel/balances";
import { type Contents, contentsOf, saturatedConditions } from "../vessel/contents";
import { CLASSIFICATION, type LoopTerms, loopTerms } from "../vessel/fines-loop";
import { type Limit, limitsOf } from "../vessel/limits";
import { doubtsAboutSeeds, seedDistribution } from "../vessel/seeds";
import type { Inlet } from "../vessel/streams";
import { Translator } from "./translator";

const STOP_WHEN = ["time", "stopWhen"];

/** A checked vessel. */
export interface Batch extends Contents, PhaseChange {
  readonly problem: Problem;
  /** States to add to the problem for the sake of the ledger. */
  readonly totals: Readonly<Record<string, State>>;
  /** The product's classification. */
  readonly outflow?: Problem["outflow"];
  readonly limits: readonly Limit[];
  readonly stopWhen?: Law;
  readonly hasLoop: boolean;
  /** The times at which a programme has a corner, or a stream opens or shuts. */
  readonly corners: readonly number[];
  readonly tolerance: number;
  /** The range of S over which rates fade near saturation, or 0. */
  readonly fade: number;
  /** Warnings about the seeds, given their moments. */
  doubts(moments: ArrayLike<number>): Warning[];
}

function checkKinetics(kinetics: Kinetics, { balance }: Contents): PhaseChange {
  requireKnownKeys(
    kinetics,
    ["kinetics"],
    ["growth", "dissolution", "dispersion", "nucleation", "aggregation", "breakage"],
  );
  const { aggregation, breakage } = kinetics;
  if (breakage !== undefined) requireKnownKeys(breakage, ["kinetics", "breakage"], ["rate", "daughters"]);
  if (Object(aggregation).basis === "m3" && balance.basis === "kg") {
    const detail =
      "the kernel is for crystals per m3, but these are per kg. Give it basisPerVolume, the kg of solvent in a m3.";
    throw new InputError("wrong-basis", detail, ["kinetics", "aggregation"]);
  }
  return phaseChange(kinetics);
}

function kineticTerms(
  { kinetics: { dispersion, aggregation, breakage }, ripening }: Crystallizer,
  laws: PhaseChange,
  saturation: Saturation,
  translate: Translator,
): Pick<Problem, "growth" | "dispersion" | "nucleation" | "aggregation" | "breakage"> {
  const at = {
    growth: ["kinetics", laws.growth ? "growth" : "dissolution"],
    dispersion: ["kinetics", "dispersion"],
    nucleation: ["kinetics", "nucleation"],
    aggregation: ["kinetics", "aggregation"],
    breakage: ["kinetics", "breakage", "rate"],
  };
  const bulk = saturation.netGrowth(laws);
  const growth = ripening === undefined ? bulk : withRipening(bulk, ripening, laws);
  const births = laws.nucleation && saturation.above(laws.nucleation.rate, at.nucleation, laws.nucleation.size > 0);
  const spreading =
    dispersion === undefined ? undefined : saturation.above(readLaw(dispersion, 1, at.dispersion), at.dispersion, true);
  const kernel = aggregation === undefined ? undefined : readLaw(aggregation, 2, at.aggregation);
  return {
    growth: growth && translate.size(growth, at.growth),
    dispersion: spreading && translate.size(spreading, at.dispersion),
    nucleation: births && {
      rate: translate.scalar(translate.byFill(births, "*", at.nucleation), at.nucleation),
      size: laws.nucleation?.size,
    },
    aggregation: kernel && translate.pair(translate.byFill(kernel, "/", at.aggregation), at.aggregation),
    breakage: breakage && { ...breakage, rate: translate.size(readLaw(breakage.rate, 1, at.breakage), at.breakage) },
  };
}

function streamTerms(
  { balance: { amount }, streams: { inlets, product } }: Contents,
  loop: LoopTerms,
  translate: Translator,
): Pick<Problem, "removal" | "feed" | "delays"> {
  const path = product?.path ?? CLASSIFICATION;
  // The run stops where a flow turns negative, but a trial step may pass that point.
  const turnover = (flow: Law): Law => combine("max(flow, 0)/amount", { flow, amount }, path);
  const drawn =
    product && combine("turnover*share", { turnover: turnover(product.flow), share: product.classification }, path);
  const removal = total([drawn, loop.removal], path);
  const slurry = inlets.find(({ crystals }) => crystals);
  const delays = Object.entries(loop.delays ?? {}).map(([name, { of, lag }]) => [
    name,
    { of: translate.scalar(of, CLASSIFICATION), lag },
  ]);
  return {
    removal: removal && translate.size(translate.byFill(removal, "/", path), path),
    feed: slurry?.crystals && {
      rate: translate.scalar(turnover(slurry.flow), slurry.path),
      distribution: slurry.crystals,
    },
    delays: loop.delays && Object.fromEntries(delays),
  };
}

function cornersOf({ temperature, energy, streams }: Contents, end: number): number[] {
  const points = (temperature ?? energy?.programme)?.corners ?? [];
  return [...points.map(([t]) => t), ...streams.all.flatMap(({ switches }) => switches)].filter(
    (t) => t > 0 && t < end,
  );
}

/** `upstream` is the liquid from the stage before. `throttle` multiplies the fines flow. */
export function checkBatch(
  crystallizer: Crystallizer,
  tolerance: number = 1e-3,
  upstream?: Inlet,
  isSteady: boolean = false,
  throttle?: Expression,
): Batch {
  requirePositive(tolerance, ["tolerance"]);
  const contents = contentsOf(crystallizer, upstream);
  const { kinetics, finesLoop, time } = crystallizer;
  const laws = checkKinetics(kinetics, contents);
  const translate = new Translator(contents);
  const saturation = new Saturation(saturatedConditions(contents), tolerance);
  const loop = finesLoop === undefined ? {} : loopTerms(finesLoop, contents, isSteady, throttle);
  // Each flow alone first, so that a fault in it is reported under its own key.
  for (const { flow, path } of contents.streams.all) translate.scalar(flow, path);
  const terms = {
    ...kineticTerms(crystallizer, laws, saturation, translate),
    ...streamTerms(contents, loop, translate),
  };
  const balances = balancesOf(contents, loop);
  const [states, totals] = [balances.states, balances.totals].map((named): Record<string, State> => {
    const translated = ([name, state]: [string, VesselState]): [string, State] => [
      name,
      { ...state, rate: state.rate && translate.scalar(state.rate, ["vessel"]) },
    ];
    return Object.fromEntries(Object.entries(named).map(translated));
  });

  const { product } = contents.streams;
  const outflow = product && translate.size(product.classification, ["product", "classification"]);
  const limits = limitsOf(contents);
  const stopWhen = time.stopWhen === undefined ? undefined : readLaw(time.stopWhen, 0, STOP_WHEN);
  const wanted: Law | undefined =
    stopWhen && limits.length > 0 ? combine("abs(stopWhen)", { stopWhen }, STOP_WHEN) : stopWhen;
  const anyStop = total([wanted, ...limits.map(({ passed }) => passed)], STOP_WHEN);
  const stop = anyStop && translate.scalar(anyStop, STOP_WHEN);
  const corners = cornersOf(contents, time.end);
  const isBlind = translate.madeFunction && corners.length > 0;
  const breakpoints = isBlind ? [...Array.from(time.breakpoints ?? []), ...corners] : time.breakpoints;
  const problem: Problem = {
    coordinate: "length",
    initial: seedDistribution(crystallizer.seeds, contents.balance),
    ...terms,
    states,
    time: { ...time, stopWhen: stop, breakpoints },
  };
  const hasLoop = loop.removal !== undefined;
  return {
    ...contents,
    ...laws,
    problem,
    totals,
    outflow,
    limits,
    stopWhen,
    hasLoop,
    corners,
    tolerance,
    fade: saturation.fade,
    doubts: (moments) => doubtsAboutSeeds(crystallizer, contents.balance, moments),
  };
}

/**
 * The population balance of one vessel. Its particles and states are those of the whole vessel, divided by the m3 of
 * suspension or the kg of solvent at the start. The states are `dissolved` and, where they apply, `fill` (the contents
 * over those at the start), `antisolventHeld`, `heat` and `pipe`. None is a running total, so constant streams with an
 * overflow give a problem that can have a steady state. `tolerance` (default 1e-3) is the one to which it will be solved.
 */
export function toProblem(crystallizer: Crystallizer, tolerance?: number): Problem {
  if (crystallizer?.stages === undefined) return checkBatch(crystallizer, tolerance).problem;
  const detail = "a cascade is not one population balance. Simulate it, or take one vessel at a time.";
  throw new InputError("unsupported", detail, ["stages"]);
}
