import { ComputationError, type FieldPath, InputError, OstwaldError } from "@ostwald/numerics";
import { constantValue, show } from "@ostwald/numerics/internal";
import {
  type Method,
  type Problem,
  type Snapshot,
  type Solution,
  type SolveOptions,
  solve,
} from "@ostwald/pbe-solvers";
import { type Law, trialOf } from "../kinetics/law";
import { VesselView } from "../vessel/contents";
import { CLASSIFICATION } from "../vessel/fines-loop";
import type { Limit } from "../vessel/limits";
import { HEAT, PIPE } from "../vessel/state-names";
import { audit, auditStart, errorWithFade } from "./audit";
import { perUnitOf, rowsOf, simulationOf } from "./results";
import type { ProductStream, Simulation } from "./simulation";
import { vesselErrors } from "./standard-errors";
import type { Batch } from "./to-problem";

/** What a cascade changes in the run of one of its vessels. */
export interface StageTerms {
  readonly feed?: Problem["feed"];
  /** Output times for the sake of the next stage, which gets a parcel of the product at each. */
  readonly knots?: Float64Array;
  /** Those of the rows to report, all among the knots. */
  readonly rowTimes?: Float64Array;
}

export interface VesselRun {
  readonly simulation: Simulation;
  readonly solution: Solution;
}

/** The crystallizer's name for a field of its population balance. */
function ownPath(path: FieldPath, { growth, streams }: Batch): FieldPath {
  const [key, ...rest] = path;
  const inShape = (from: number): FieldPath => (rest[from] === "sum" ? rest.slice(from + 2) : []);
  if (key === "initial") return ["seeds", "shape", ...inShape(0)];
  if (key === "growth") return ["kinetics", growth ? "growth" : "dissolution"];
  if (key === "nucleation") return ["kinetics", key, ...(rest[0] === "size" ? rest : [])];
  if (key === "dispersion" || key === "aggregation" || key === "breakage") return ["kinetics", ...path];
  const slurry = streams.inlets.find(({ crystals }) => crystals);
  if (key === "feed" && slurry)
    return [...slurry.path, ...(rest[0] === "rate" ? ["flow"] : ["crystals", "shape", ...inShape(1)])];
  if (key === "outflow" || (key === "removal" && streams.product)) return ["product"];
  if (key === "removal" || key === "delays") return CLASSIFICATION;
  if (key !== "states") return path;
  if (rest[1] !== "rate") return rest[0] === HEAT ? ["jacket"] : ["solute"];
  const varying = streams.all.find(({ flow }) => !isConstant(flow));
  return rest[0] === PIPE || !varying ? CLASSIFICATION : varying.path;
}

function isConstant(law: Law): boolean {
  return typeof law !== "function" && constantValue(law) !== undefined;
}

/** The same error for another field. */
export function renamed(error: OstwaldError, path: FieldPath, detail: string = error.detail): OstwaldError {
  return new (error.constructor as typeof InputError)(error.code, detail, path);
}

export function inOwnTerms(error: unknown, batch: Batch): unknown {
  if (!(error instanceof OstwaldError) || error.path.length === 0) return error;
  const [key] = error.path;
  const isGrowth = key === "growth" && batch.growth && batch.dissolution;
  const isRemoval = key === "removal" && batch.streams.product && batch.hasLoop;
  const other = isGrowth ? "kinetics.dissolution" : isRemoval ? "finesLoop.classification" : undefined;
  return renamed(error, ownPath(error.path, batch), other ? `here or in ${other}: ${error.detail}` : error.detail);
}

/** A law at a row. NaN if it needs an integral or the past. */
function valueAt(law: Law, batch: Batch, { t, states, moments }: Snapshot): number {
  return trialOf(law, [])(0, 0, new VesselView(batch).ofRow(t, states, moments));
}

function limitPassed(batch: Batch, { status, final }: Solution): Limit | undefined {
  if (status !== "stopped") return undefined;
  const { limits, stopWhen } = batch;
  const passed = limits.find((limit) => valueAt(limit.passed, batch, final) > 0);
  if (passed || stopWhen) return passed;
  // A flow with an integral or a delay cannot be tried at a row.
  return limits.at(-1);
}

function productOf(batch: Batch, solution: Solution, { final, distribution }: Simulation): ProductStream | undefined {
  const { product } = batch.streams;
  if (!product || !final.liquid) return undefined;
  const fill = final.liquid.held / batch.balance.amount;
  const flow = valueAt(product.flow, batch, solution.final);
  const { outflow } = solution.final;
  const moments = outflow?.moments.slice(0, final.moments.length).map((moment) => moment / fill) ?? final.moments;
  return {
    flow: Number.isNaN(flow) ? null : flow,
    crystalFlow: Number.isNaN(flow) ? null : flow * batch.balance.massFactor * moments[3],
    moments,
    distribution: product.isClassified ? perUnitOf(solution.outflowDistribution ?? null, fill) : distribution,
  };
}

/** The rows at some of their times, and the last if the run stopped early. */
function rowsAt(times: Float64Array, rows: readonly Snapshot[], { status, final }: Solution): Snapshot[] {
  const byTime = new Map(rows.map((row) => [row.t, row]));
  const found = Array.from(times).flatMap((t) => byTime.get(t) ?? []);
  return status === "stopped" && found.at(-1)?.t !== final.t ? [...found, final] : found;
}

export function runVessel(batch: Batch, method?: Method, options?: SolveOptions, stage: StageTerms = {}): VesselRun {
  const { problem, totals, streams } = batch;
  let solution: Solution;
  try {
    const full: Problem = {
      ...problem,
      feed: stage.feed ?? problem.feed,
      outflow: stage.knots || streams.product?.isClassified ? batch.outflow : undefined,
      states: { ...problem.states, ...totals },
      time: { ...problem.time, outputs: stage.knots ?? problem.time.outputs },
    };
    solution = solve(full, method, options);
  } catch (error) {
    if (error instanceof ComputationError || (error instanceof InputError && error.path[0] === "method"))
      auditStart(batch);
    throw inOwnTerms(error, batch);
  }
  if (solution.final.moments.length < 4) {
    throw new InputError("invalid-value", "the solute balance needs a method that gives m3", ["method"]);
  }
  const limit = limitPassed(batch, solution);
  const rows = rowsOf(solution.history);
  const path = [solution.initial, ...rows, solution.final];
  const findings = audit(batch, limit ? path.filter(({ t }) => t < solution.final.t || t === 0) : path);
  const { errorEstimate, warnings: shortfall } = errorWithFade(batch, solution.errorEstimate, path);
  const warnings = [...solution.warnings, ...(batch.energy?.warnings ?? []), ...findings, ...shortfall];

  const reported = stage.rowTimes ? rowsAt(stage.rowTimes, rows, solution) : rows;
  const simulation: Simulation = { ...simulationOf(batch, solution, reported), errorEstimate, warnings };
  const product = productOf(batch, solution, simulation);
  if (product) simulation.product = product;
  if (solution.standardErrors) simulation.standardErrors = vesselErrors(batch, solution, solution.standardErrors);
  if (!limit) return { simulation, solution };
  throw Object.assign(limit.error(`t = ${show(Number(solution.final.t.toPrecision(3)))} s`), { partial: simulation });
}
