// Vessels in series. Nothing flows back, so each is solved in turn, by any method, with the product of the last as its feed.
import { InputError, OstwaldError } from "@ostwald/numerics";
import { partOfRun } from "@ostwald/numerics/internal";
import { auto, type Method, type Solution, type SolveOptions, solve } from "@ostwald/pbe-solvers";
import type { Crystallizer } from "../crystallizer";
import { runVessel } from "../simulation/run-vessel";
import type { Simulation } from "../simulation/simulation";
import { type Batch, checkBatch } from "../simulation/to-problem";
import { stagesDifference } from "./difference";
import { joined } from "./joined";
import { knotsOf } from "./knots";
import { checkVessels, forStage, vesselsOf } from "./stages";
import { type Transfer, transferOf } from "./transfer";

/** The handover is of second order in its intervals, so the error of a run is a third of its difference from one with half as many. */
const SHARE_OF_DIFFERENCE = 0.5;
/** The share of the tolerance that each vessel's own solve may use. */
const OWN_SHARE = 0.4;
const MAX_KNOTS = 20_000;
const MAX_LEVEL = 5;
/** A named method gets no refinement, and so a handover that is usually fine enough. */
const NAMED_LEVEL = 2;
/** It may hand over a whole grid at each knot. */
const NAMED_KNOTS = 3000;
/** A larger gap between what left a stage and what entered the next is not round-off. */
const BROKEN = 1e-5;

interface Cascade {
  readonly given: Crystallizer;
  readonly vessels: readonly Crystallizer[];
  readonly tolerance: number;
  readonly rowTimes: Float64Array;
  readonly corners: readonly number[];
}

function checkCascade(given: Crystallizer, tolerance: number): Cascade {
  const vessels = vesselsOf(given);
  const batches = checkVessels(given, vessels, (vessel, upstream) => checkBatch(vessel, tolerance, upstream));
  const rowTimes = outputTimes(given.time);
  return { given, vessels, tolerance, rowTimes, corners: batches.slice(0, -1).flatMap(({ corners }) => corners) };
}

/** As the solver reads them. */
function outputTimes({ end, outputs }: Crystallizer["time"]): Float64Array {
  return solve({ coordinate: "length", time: { end, outputs } }, auto(), { distribution: false }).history.t;
}

function knotsAt({ given, tolerance, rowTimes, corners }: Cascade, level: number): Float64Array {
  return knotsOf(rowTimes, corners, given.time.end, Math.min(0.6 / Math.sqrt(tolerance), 300), level);
}

/** With `handsOverSizes`, every stage but the last finds its distribution, whatever the options ask for. */
function runStages(
  cascade: Cascade,
  level: number,
  method: Method,
  options: SolveOptions,
  handsOverSizes: boolean = false,
): Simulation[] {
  const { given, vessels, tolerance, rowTimes } = cascade;
  const knots = knotsAt(cascade, level);
  const stages: Simulation[] = [];
  let transfer: Transfer | undefined;
  for (const [i, vessel] of vessels.entries()) {
    forStage(given, i, () => {
      const batch = checkBatch(vessel, tolerance, transfer?.inlet);
      const isLast = i === vessels.length - 1;
      const terms = { feed: transfer?.crystals(batch.balance.amount), ...(!isLast && { knots, rowTimes }) };
      const control = partOfRun(options, i / vessels.length, (i + 1) / vessels.length);
      const own = { ...options, ...control, ...(handsOverSizes && !isLast && { distribution: true }) };
      const { simulation, solution } = runVessel(batch, method, own, terms);
      if (i > 0) {
        const gap = handoverGap(stages[i - 1], simulation, solution, batch);
        simulation.balanceError = Math.max(simulation.balanceError, gap);
      }
      stages.push(simulation);
      if (!isLast) transfer = transferOf(batch, solution);
    });
  }
  return stages;
}

/** The crystal mass that left one stage and did not enter the next, relative to all the solute that passed. */
function handoverGap({ final }: Simulation, { method }: Simulation, next: Solution, { balance }: Batch): number {
  const { withdrawnCrystals = 0, withdrawnDissolved = 0 } = final.ledger;
  const gap = Math.abs(balance.amount * balance.massFactor * next.final.ledger.fed - withdrawnCrystals);
  const share = gap === 0 ? 0 : gap / (withdrawnCrystals + withdrawnDissolved);
  if (share <= BROKEN) return share;
  const detail = `${method} cannot take in the crystals of the stage before. Use auto, finite-volume or qmom.`;
  throw new InputError("unsupported", detail, ["method"]);
}

/** Solves every stage by `auto`, with its share of the tolerance. */
function runAuto(cascade: Cascade, level: number, options: SolveOptions): Simulation[] {
  const own = { ...options, tolerance: Math.max(OWN_SHARE * cascade.tolerance, 1e-12) };
  try {
    return runStages(cascade, level, auto(), own);
  } catch (error) {
    // Moments alone sufficed for one stage, but do not for a later one.
    if (own.distribution || !(error instanceof OstwaldError) || error.path[0] !== "feed") throw error;
    return runStages(cascade, level, auto(), own, true).map(withoutClasses);
  }
}

function withoutClasses({ product, ...stage }: Simulation): Simulation {
  const none = { distribution: null };
  return { ...stage, ...none, initialDistribution: null, product: product && { ...product, ...none } };
}

/** The stages, with the error of each one's own solve, or of an earlier one's if larger, and `further` errors on top. */
function withErrors(stages: readonly Simulation[], further: readonly number[]): Simulation[] {
  let inherited = 0;
  return stages.map((stage, i) => {
    inherited = Math.max(inherited, stage.errorEstimate ?? 0);
    return { ...stage, errorEstimate: inherited + further[i] };
  });
}

/** Halves the intervals of the handover until the moments meet the tolerance. `errors` are the handover's, by stage. */
function refine(cascade: Cascade, options: SolveOptions): { stages: Simulation[]; level: number; errors: number[] } {
  const run = (level: number): Simulation[] => {
    const control = partOfRun(options, 1 - 0.5 ** level, 1 - 0.5 ** (level + 1));
    return runAuto(cascade, level, { ...options, ...control, distribution: false });
  };
  for (let level = 1, coarse = run(0); ; level++) {
    const stages = run(level);
    const errors = stagesDifference(coarse, stages).map((difference) => SHARE_OF_DIFFERENCE * difference);
    const isCrowded = knotsAt(cascade, level + 1).length > MAX_KNOTS;
    if (Math.max(...errors) <= (1 - OWN_SHARE) * cascade.tolerance || level === MAX_LEVEL || isCrowded) {
      return { stages, level, errors };
    }
    coarse = stages;
  }
}

function solveAuto(cascade: Cascade, options: SolveOptions): Simulation[] {
  const share = options.distribution === false ? 1 : 0.3;
  const { stages, level, errors } = refine(cascade, { ...options, ...partOfRun(options, 0, share) });
  if (share === 1) return withErrors(stages, errors);
  const full = runAuto(cascade, level, { distribution: true, ...options, ...partOfRun(options, share, 1) });
  // A later stage may magnify the errors of an earlier one, which shows in how the two solutions differ.
  const differences = stagesDifference(full, stages);
  const checked = full.map((stage, i) => ({
    ...stage,
    errorEstimate: Math.max(stage.errorEstimate ?? 0, differences[i]),
  }));
  return withErrors(checked, errors);
}

function solveNamed(cascade: Cascade, method: Method, { verify, ...options }: SolveOptions): Simulation[] {
  const share = verify ? 0.5 : 1;
  let level = NAMED_LEVEL;
  while (level > 0 && knotsAt(cascade, level).length > NAMED_KNOTS) level--;
  const stages = runStages(cascade, level, method, { ...options, ...partOfRun(options, 0, share) });
  if (!verify) return stages;
  const reference = solveAuto(cascade, { ...options, ...partOfRun(options, share, 1), distribution: false });
  const differences = stagesDifference(stages, reference);
  return stages.map((stage, i) => ({ ...stage, errorEstimate: differences[i] + (reference[i].errorEstimate ?? 0) }));
}

export function simulateCascade(given: Crystallizer, method: Method = auto(), options: SolveOptions = {}): Simulation {
  const cascade = checkCascade(given, options.tolerance ?? 1e-3);
  const isAuto = method?.name === "auto";
  let reached = 0;
  // A run that starts over must not turn the progress back.
  const onProgress = (share: number): void => {
    reached = Math.max(reached, share);
    options.onProgress?.(reached);
  };
  const own = { ...options, onProgress };
  const stages = isAuto ? solveAuto(cascade, own) : solveNamed(cascade, method, own);
  options.onProgress?.(1);
  return joined(stages, isAuto ? cascade.tolerance : undefined);
}
