import { ComputationError, type FieldPath, InputError, type Warning } from "@ostwald/numerics";
import { constantValue, invalidValue, requireFinite, requireKnownKeys } from "@ostwald/numerics/internal";
import {
  type Branch,
  continueSteady,
  type Method,
  type ParameterRange,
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
import { errorWithFade } from "./audit";
import { perUnitOf } from "./results";
import { inOwnTerms } from "./run-vessel";
import { type Batch, checkBatch } from "./to-problem";

/** One continuous vessel in which nothing is scheduled. Its seeds and its initial solution are where the search starts. */
export interface SteadyCrystallizer extends Omit<Crystallizer, "time" | "stages"> {
  readonly time?: "steady";
}

type Values = Pick<SteadyState, "moments" | "states">;

/** Flows in and out that differ by less than this share are meant to be equal. */
const SAME_FLOW = 1e-9;
const CLEARLY_UNDERSATURATED = 0.99;

function scheduled(path: FieldPath): InputError {
  return new InputError("depends-on-time", "a steady state needs one value that holds at all times", path);
}

function steadyBatch(crystallizer: SteadyCrystallizer, tolerance: number | undefined): Batch {
  requireKnownKeys(crystallizer, [], Object.keys(crystallizer ?? {}));
  if ((crystallizer.time ?? "steady") !== "steady")
    throw invalidValue(["time"], '"steady" or no value', crystallizer.time);
  if (Reflect.get(crystallizer, "stages") !== undefined) {
    throw new InputError("unsupported", "steady states are found for one vessel. Run a cascade in time.", ["stages"]);
  }
  if (typeof crystallizer.temperature === "object") throw scheduled(["temperature"]);
  if (typeof crystallizer.jacket?.temperature === "object") throw scheduled(["jacket", "temperature"]);
  const batch = checkBatch({ ...crystallizer, time: { end: 1 } }, tolerance, undefined, true);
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
function problemOf({ problem: { time: _, ...problem }, totals }: Batch): SteadyProblem {
  const net = constantRate(problem.states?.[FILL]);
  if (net === undefined) return problem;
  if (Math.abs(net) <= SAME_FLOW * (constantRate(totals.liquidFed) ?? 0)) {
    return { ...problem, states: { ...problem.states, [FILL]: { initial: 1 } } };
  }
  const detail = `there is no steady state: the level ${net > 0 ? "rises" : "falls"} for ever. Match the flows, or use an overflow.`;
  throw new ComputationError("no-steady-state", detail, ["product"]);
}

/** Leaves out what a flow with an integral or a delay makes unknown. */
function productValues({ balance, streams }: Batch, view: VesselView, { moments, states }: Values): Values["states"] {
  const { inlets, product } = streams;
  if (!product) return {};
  const now = (law: Law | number): number => (typeof law === "number" ? law : trialOf(law, [])(0, 0, view));
  const flow = now(product.flow);
  const fed = inlets.reduce((sum, inlet) => sum + now(inlet.flow) * (now(inlet.dissolved) + (inlet.loading ?? 0)), 0);
  // At rest, the solute that is fed and does not leave dissolved leaves as crystals.
  const productCrystalFlow =
    product.isClassified && moments[3] > 0
      ? fed - (flow * states[DISSOLVED]) / view.fill
      : (flow * balance.massFactor * moments[3]) / view.fill;
  const values = { residenceTime: (balance.amount * view.fill) / flow, productCrystalFlow };
  return Object.fromEntries(Object.entries(values).filter(([, value]) => !Number.isNaN(value)));
}

function inVesselTerms(batch: Batch, { moments, states }: Values): Values & { fill: number } {
  const { balance, streams, energy } = batch;
  const view = new VesselView(batch).ofRow(0, states, moments);
  const { c, csat, S, kelvin, fill, antisolvent } = view;
  const own: Values["states"] = { c, S, crystalMass: balance.amount * balance.massFactor * moments[3] };
  if (energy) Object.assign(own, { T: kelvin, csat });
  if (streams.initialAntisolvent !== undefined) Object.assign(own, { antisolvent, csat });
  if (streams.levelVaries) own[balance.basis === "m3" ? "volume" : "solvent"] = balance.amount * fill;
  Object.assign(own, productValues(batch, view, { moments, states }));
  return { moments: moments.map((moment) => moment / fill), states: own, fill };
}

function vesselWarnings(batch: Batch, { moments, states }: Values): Warning[] {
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

function reported<Result>(batch: Batch, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw inOwnTerms(error, batch);
  }
}

/**
 * The steady state of a continuous vessel, and its stability. Moments are per m3 of suspension or per kg of solvent. The
 * `states` are `c`, `S`, `crystalMass` (kg in the whole vessel), `residenceTime` and `productCrystalFlow` (kg/s), and where
 * they can vary `T`, `csat`, `antisolvent`, and `volume` or `solvent`.
 */
export function steadyCrystallizer(
  crystallizer: SteadyCrystallizer,
  method?: Method,
  options?: SteadyOptions,
): SteadyState {
  const batch = steadyBatch(crystallizer, options?.tolerance);
  const problem = problemOf(batch);
  const found = reported(batch, () => solveSteady(problem, method, options));
  const { fill, ...values } = inVesselTerms(batch, found);
  const { errorEstimate, warnings } = errorWithFade(batch, found.errorEstimate, [{ ...found, t: 1 }]);
  const massRates = { ...found.massRates };
  for (const process of Object.keys(massRates) as (keyof typeof massRates)[]) massRates[process] /= fill;
  return {
    ...found,
    ...values,
    massRates,
    distribution: perUnitOf(found.distribution, fill),
    errorEstimate,
    warnings: [...found.warnings, ...warnings, ...vesselWarnings(batch, values)],
  };
}

/** Follows the steady state along a parameter, as `continueSteady` does, with the values of `steadyCrystallizer`. */
export function continueCrystallizer(
  crystallizerAt: (parameter: number) => SteadyCrystallizer,
  range: ParameterRange,
  method?: Method,
  options?: Omit<SteadyOptions, "distribution">,
): Branch {
  if (typeof crystallizerAt !== "function") throw invalidValue(["crystallizerAt"], "a function", crystallizerAt);
  requireKnownKeys(range, ["range"], ["from", "to", "points"]);
  const batchAt = (parameter: number): Batch => steadyBatch(crystallizerAt(parameter), options?.tolerance);
  const first = batchAt(requireFinite(range.from, ["range", "from"]));
  problemOf(first);
  const branch = reported(first, () => continueSteady((value) => problemOf(batchAt(value)), range, method, options));
  const warnings = new Map<string, Warning>();
  let { errorEstimate } = branch;
  const translated = <Row extends Values & { parameter: number }>(row: Row): Row => {
    const batch = batchAt(row.parameter);
    const { moments, states } = inVesselTerms(batch, row);
    const faded = errorWithFade(batch, branch.errorEstimate, [{ ...row, t: 1 }]);
    if (faded.errorEstimate !== null) errorEstimate = Math.max(Number(errorEstimate), faded.errorEstimate);
    for (const warning of [...faded.warnings, ...vesselWarnings(batch, { moments, states })])
      warnings.set(warning.code, warning);
    return { ...row, moments, states };
  };
  const [points, bifurcations] = [branch.points.map(translated), branch.bifurcations.map(translated)];
  return { ...branch, points, bifurcations, errorEstimate, warnings: [...branch.warnings, ...warnings.values()] };
}
