// The steady state of one vessel, alone or as a stage.
import { ComputationError, type Expression, type FieldPath, InputError, type Warning } from "@ostwald/numerics";
import { constantValue, invalidValue, requireKnownKeys } from "@ostwald/numerics/internal";
import {
  type Method,
  type State,
  type SteadyOptions,
  type SteadyProblem,
  type SteadyState,
  solveSteady,
} from "@ostwald/pbe-solvers";
import type { Crystallizer } from "../crystallizer";
import { isTree } from "../formula";
import { type Law, trialOf } from "../kinetics/law";
import { VesselView } from "../vessel/contents";
import { DISSOLVED, FILL } from "../vessel/state-names";
import type { Inlet } from "../vessel/streams";
import { errorWithFade } from "./audit";
import { perUnitOf } from "./results";
import { inOwnTerms } from "./run-vessel";
import type { ProductStream } from "./simulation";
import { type Batch, checkBatch } from "./to-problem";

/** A continuous vessel or cascade in which nothing is scheduled. The search starts from the seeds and the initial solution. */
export interface SteadyCrystallizer extends Omit<Crystallizer, "time"> {
  readonly time?: "steady";
}

export interface SteadyVessel extends Omit<SteadyState, "outflow" | "outflowDistribution"> {
  /** What moments and class counts are per: a m3 of suspension or a kg of solvent. */
  basis: "m3" | "kg";
  /** The m3 or kg of that in the whole vessel. */
  held: number;
  /** In kelvin; `null` if the crystallizer has no temperature. */
  T: number | null;
  product: ProductStream;
  /** In kg/s. What is `fed` is dissolved or solid. `null` where a flow has an integral or a delay. */
  soluteFlows: Record<"fed" | "withdrawnDissolved" | "withdrawnCrystals", number | null>;
  /**
   * Each vessel of a cascade. The other fields are then those of the last, but for the eigenvalue, which is that of the
   * least stable, and `errorEstimate`, `balanceError`, `warnings` and `cost`, which cover them all.
   */
  stages?: SteadyVessel[];
}

export type Values = Pick<SteadyState, "moments" | "states">;

/** Flows in and out that differ by less than this share are meant to be equal. */
const SAME_FLOW = 1e-9;
const CLEARLY_UNDERSATURATED = 0.99;

function scheduled(path: FieldPath): InputError {
  return new InputError("depends-on-time", "a steady state needs one value that holds at all times", path);
}

/** `upstream` is the liquid from the stage before. `throttle` multiplies the fines flow. */
export function steadyBatch(
  crystallizer: SteadyCrystallizer,
  tolerance: number | undefined,
  upstream?: Inlet,
  throttle?: Expression,
): Batch {
  requireKnownKeys(crystallizer, [], Object.keys(crystallizer ?? {}));
  if ((crystallizer.time ?? "steady") !== "steady")
    throw invalidValue(["time"], '"steady" or no value', crystallizer.time);
  if (typeof crystallizer.temperature === "object") throw scheduled(["temperature"]);
  if (typeof crystallizer.jacket?.temperature === "object") throw scheduled(["jacket", "temperature"]);
  const batch = checkBatch({ ...crystallizer, time: { end: 1 } }, tolerance, upstream, true, throttle);
  const { inlets, product, all } = batch.streams;
  if (!product || inlets.length === 0) {
    const detail = "a steady state needs a continuous vessel. Give it feeds and a product, or run it in time.";
    throw new InputError("missing-value", detail, ["time"]);
  }
  const timed = all.find(({ switches }) => switches.some((t) => t > 0));
  if (timed) throw scheduled(timed.path);
  return batch;
}

function constantRate(state: State | undefined): number | undefined {
  return isTree(state?.rate) ? constantValue(state.rate) : undefined;
}

/** Constant flows hold the level where it starts, or nowhere. */
export function problemOf({ problem: { time: _, ...problem }, totals }: Batch): SteadyProblem {
  const net = constantRate(problem.states?.[FILL]);
  if (net === undefined) return problem;
  if (Math.abs(net) <= SAME_FLOW * (constantRate(totals.liquidFed) ?? 0)) {
    return { ...problem, states: { ...problem.states, [FILL]: { initial: 1 } } };
  }
  const detail = `there is no steady state: the level ${net > 0 ? "rises" : "falls"} for ever. Match the flows, or use an overflow.`;
  throw new ComputationError("no-steady-state", detail, ["product"]);
}

/** The product's `flow`, and two flows of solute in kg/s. NaN where a law has an integral or a delay. */
function flowsOf(
  { streams: { inlets, product } }: Batch,
  view: VesselView,
  states: Values["states"],
): Record<"flow" | "fed" | "withdrawnDissolved", number> {
  const now = (law: Law | number): number => (typeof law === "number" ? law : trialOf(law, [])(0, 0, view));
  const flow = now(product?.flow ?? 0);
  const fed = inlets.reduce((sum, inlet) => sum + now(inlet.flow) * (now(inlet.dissolved) + (inlet.loading ?? 0)), 0);
  return { flow, fed, withdrawnDissolved: (flow * states[DISSOLVED]) / view.fill };
}

/** Leaves out what a flow with an integral or a delay makes unknown. */
function productValues(batch: Batch, view: VesselView, { moments, states }: Values): Values["states"] {
  const { balance, streams } = batch;
  const { flow, fed, withdrawnDissolved } = flowsOf(batch, view, states);
  // At rest, the solute that is fed and does not leave dissolved leaves as crystals.
  const productCrystalFlow =
    streams.product?.isClassified && moments[3] > 0
      ? fed - withdrawnDissolved
      : (flow * balance.massFactor * moments[3]) / view.fill;
  const values = { residenceTime: (balance.amount * view.fill) / flow, productCrystalFlow };
  return Object.fromEntries(Object.entries(values).filter(([, value]) => !Number.isNaN(value)));
}

export function inVesselTerms(batch: Batch, { moments, states }: Values): Values & { view: VesselView } {
  const { balance, streams, energy } = batch;
  const view = new VesselView(batch).ofRow(0, states, moments);
  const { c, csat, S, kelvin, fill, antisolvent } = view;
  const own: Values["states"] = { c, S, crystalMass: balance.amount * balance.massFactor * moments[3] };
  if (energy) Object.assign(own, { T: kelvin, csat });
  if (streams.initialAntisolvent !== undefined) Object.assign(own, { antisolvent, csat });
  if (streams.levelVaries) own[balance.basis === "m3" ? "volume" : "solvent"] = balance.amount * fill;
  Object.assign(own, productValues(batch, view, { moments, states }));
  return { moments: moments.map((moment) => moment / fill), states: own, view };
}

export function vesselWarnings(batch: Batch, { moments, states }: Values): Warning[] {
  const warnings: Warning[] = [];
  if (states.S < CLEARLY_UNDERSATURATED && moments[3] > 0 && !batch.dissolution) {
    const message = `S is ${states.S.toPrecision(3)}, but the crystals do not dissolve, because kinetics.dissolution is not given.`;
    warnings.push({ code: "undersaturated", message });
  }
  if ((states.volume ?? states.solvent) > (batch.streams.capacity ?? Infinity)) {
    warnings.push({ code: "vessel-overfilled", message: "The steady level lies above the vessel's capacity." });
  }
  return warnings;
}

export function reported<Result>(batch: Batch, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw inOwnTerms(error, batch);
  }
}

/** A vessel at rest. */
export interface SteadyRun {
  readonly vessel: SteadyVessel;
  readonly found: SteadyState;
  readonly view: VesselView;
}

function streamsAtRest(
  batch: Batch,
  view: VesselView,
  found: SteadyState,
  own: Pick<SteadyState, "moments" | "distribution">,
): Pick<SteadyVessel, "product" | "soluteFlows"> {
  const { flow, fed, withdrawnDissolved } = flowsOf(batch, view, found.states);
  const weighted = batch.streams.product?.isClassified ? found.outflow : undefined;
  const moments = weighted?.moments.slice(0, own.moments.length).map((moment) => moment / view.fill) ?? own.moments;
  const distribution = weighted ? perUnitOf(found.outflowDistribution ?? null, view.fill) : own.distribution;
  const crystalFlow = known(flow * batch.balance.massFactor * moments[3]);
  return {
    product: { flow: known(flow), crystalFlow, moments, distribution },
    soluteFlows: { fed: known(fed), withdrawnDissolved: known(withdrawnDissolved), withdrawnCrystals: crystalFlow },
  };
}

function known(value: number): number | null {
  return Number.isNaN(value) ? null : value;
}

/** In a cascade, `feed` are the crystals from the stage before, and a stage that `handsOver` keeps its own as a parcel. */
export function settleVessel(
  batch: Batch,
  method?: Method,
  options?: SteadyOptions,
  { feed, handsOver }: { feed?: SteadyProblem["feed"]; handsOver?: boolean } = {},
): SteadyRun {
  const outflow = handsOver || batch.streams.product?.isClassified ? batch.outflow : undefined;
  const problem = { ...problemOf(batch), ...(feed && { feed }), outflow };
  const found = reported(batch, () => solveSteady(problem, method, options));
  const { view, ...values } = inVesselTerms(batch, found);
  const { errorEstimate, warnings } = errorWithFade(batch, found.errorEstimate, [{ ...found, t: 1 }]);
  const massRates = { ...found.massRates };
  for (const process of Object.keys(massRates) as (keyof typeof massRates)[]) massRates[process] /= view.fill;
  const own = { ...values, distribution: perUnitOf(found.distribution, view.fill) };
  const { outflow: _, outflowDistribution: _classes, ...common } = found;
  const vessel: SteadyVessel = {
    ...common,
    ...own,
    ...streamsAtRest(batch, view, found, own),
    basis: batch.balance.basis,
    held: batch.balance.amount * view.fill,
    T: known(view.kelvin),
    massRates,
    errorEstimate,
    warnings: [...found.warnings, ...warnings, ...vesselWarnings(batch, values)],
  };
  return { vessel, found, view };
}
