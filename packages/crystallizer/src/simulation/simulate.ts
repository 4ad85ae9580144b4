import { ComputationError, type FieldPath, InputError, OstwaldError } from "@ostwald/numerics";
import { type History, type Method, type Solution, type SolveOptions, solve } from "@ostwald/pbe-solvers";
import type { Crystallizer } from "../crystallizer";
import { CLASSIFICATION, PIPE } from "../vessel/fines-loop";
import { DISSOLVED } from "../vessel/solute-balance";
import { audit, auditStart, errorWithFade } from "./audit";
import { type Batch, checkBatch } from "./to-problem";

/** The solute in the whole vessel, in kg. The entries add up to the same at all times. */
export interface MassLedger<Value = number> {
  dissolved: Value;
  crystals: Value;
  /** Carried past the ends of a fixed grid. */
  lost: Value;
  /** In the fines loop, if that has dead time. */
  pipe?: Value;
}

export interface VesselSnapshot {
  t: number;
  /** In kelvin; `null` if the crystallizer has no temperature. */
  T: number | null;
  c: number;
  csat: number;
  S: number;
  /** m0 to m5, per unit of the `basis`. */
  moments: Float64Array;
  ledger: MassLedger;
}

export interface VesselHistory {
  t: Float64Array;
  T: Float64Array | null;
  c: Float64Array;
  csat: Float64Array;
  S: Float64Array;
  /** `moments[k][row]`. */
  moments: Float64Array[];
  ledger: MassLedger<Float64Array>;
}

export interface Simulation extends Omit<Solution, "initial" | "final" | "history"> {
  /** What moments and class counts are per: a m3 of suspension or a kg of solvent. */
  basis: "m3" | "kg";
  initial: VesselSnapshot;
  final: VesselSnapshot;
  history: VesselHistory;
}

function snapshot(
  batch: Batch,
  t: number,
  states: Record<string, number>,
  moments: Float64Array,
  lost: number,
): VesselSnapshot {
  const dissolved = states[DISSOLVED];
  const { amount, massFactor, concentration } = batch.balance;
  const T = batch.temperature?.at(t) ?? null;
  const c = concentration(dissolved);
  const csat = batch.solubility.at(T ?? Number.NaN);
  const ledger = {
    dissolved: amount * dissolved,
    crystals: amount * massFactor * moments[3],
    lost: amount * massFactor * lost,
    ...(PIPE in states && { pipe: amount * states[PIPE] }),
  };
  return { t, T, c, csat, S: c / csat, moments, ledger };
}

function vesselHistory(batch: Batch, { t, states, moments, ledger }: History): VesselHistory {
  const rows = Array.from(t, (time, i) => {
    const row = Float64Array.from(moments, (column) => column[i]);
    const values = Object.fromEntries(Object.entries(states).map(([name, column]) => [name, column[i]]));
    return snapshot(batch, time, values, row, ledger.lost[i]);
  });
  const column = (read: (row: VesselSnapshot) => number): Float64Array => Float64Array.from(rows, read);
  return {
    t,
    T: batch.temperature ? column((row) => row.T as number) : null,
    c: column((row) => row.c),
    csat: column((row) => row.csat),
    S: column((row) => row.S),
    moments,
    ledger: {
      dissolved: column((row) => row.ledger.dissolved),
      crystals: column((row) => row.ledger.crystals),
      lost: column((row) => row.ledger.lost),
      ...(PIPE in states && { pipe: column((row) => row.ledger.pipe ?? 0) }),
    },
  };
}

/** The largest change in the solute of the whole vessel, relative to that at the start. */
function ledgerGap(initial: MassLedger, final: MassLedger, history: MassLedger<Float64Array>): number {
  const total = ({ dissolved, crystals, lost, pipe = 0 }: MassLedger): number => dissolved + crystals + lost + pipe;
  const start = total(initial);
  const totals = history.dissolved.map(
    (dissolved, i) => dissolved + history.crystals[i] + history.lost[i] + (history.pipe?.[i] ?? 0),
  );
  const gap = totals.reduce((most, sum) => Math.max(most, Math.abs(sum - start)), Math.abs(total(final) - start));
  return start > 0 ? gap / start : 0;
}

/** The crystallizer's name for a field of its population balance. */
function ownPath(path: FieldPath, batch: Batch): FieldPath {
  const [key, ...rest] = path;
  if (key === "initial") return ["seeds", "shape", ...(rest[0] === "sum" ? rest.slice(2) : [])];
  if (key === "growth") return ["kinetics", batch.growth ? "growth" : "dissolution"];
  if (key === "nucleation") return ["kinetics", key, ...(rest[0] === "size" ? rest : [])];
  if (key === "aggregation" || key === "breakage") return ["kinetics", ...path];
  if (key === "removal" || key === "delays" || (key === "states" && rest[1] === "rate")) return CLASSIFICATION;
  return key === "states" ? ["solute"] : path;
}

function inOwnTerms(error: unknown, batch: Batch): unknown {
  if (!(error instanceof OstwaldError) || error.path.length === 0) return error;
  const shared = error.path[0] === "growth" && batch.growth && batch.dissolution;
  const detail = shared ? `here or in kinetics.dissolution: ${error.detail}` : error.detail;
  return new (error.constructor as typeof InputError)(error.code, detail, ownPath(error.path, batch));
}

/** Runs a batch. `method` (default `auto()`) and `options` are those of `solve`. */
export function simulate(crystallizer: Crystallizer, method?: Method, options?: SolveOptions): Simulation {
  const batch = checkBatch(crystallizer, options?.tolerance);
  let solution: Solution;
  try {
    solution = solve(batch.problem, method, options);
  } catch (error) {
    if (error instanceof ComputationError || (error instanceof InputError && error.path[0] === "method"))
      auditStart(batch);
    throw inOwnTerms(error, batch);
  }
  if (solution.final.moments.length < 4) {
    throw new InputError("invalid-value", "the solute balance needs a method that gives m3", ["method"]);
  }
  const findings = audit(batch, solution);
  const { errorEstimate, warnings: shortfall } = errorWithFade(batch, solution);
  const warnings = [...solution.warnings, ...findings, ...shortfall];
  const [initial, final] = [solution.initial, solution.final].map(({ t, states, moments, ledger }) =>
    snapshot(batch, t, states, moments, ledger.lost),
  );
  const history = vesselHistory(batch, solution.history);
  const balanceError = Math.max(solution.balanceError, ledgerGap(initial.ledger, final.ledger, history.ledger));
  return { ...solution, basis: batch.balance.basis, initial, final, history, errorEstimate, balanceError, warnings };
}
