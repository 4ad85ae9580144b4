// What can be known only once the path of the batch is: whether the laws made sense where they were used.
import { ComputationError, InputError, type Warning } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { momentsOf, type Snapshot, type Solution } from "@ostwald/pbe-solvers";
import { trialOf } from "../kinetics/law";
import { VesselView } from "../vessel/contents";
import { DISSOLVED } from "../vessel/solute-balance";
import type { Batch } from "./to-problem";

/** Below this S the solution is undersaturated by more than a rounded solubility or the solver's error explains. */
const CLEARLY_UNDERSATURATED = 0.99;
const GROWTH = ["kinetics", "growth"];

type Row = Pick<Snapshot, "t" | "states"> & { readonly moments: ArrayLike<number>; readonly grown: number };

function rowsOf({ initial, history, final }: Solution): Row[] {
  const outputs = Array.from(history.t, (t, i) => ({
    t,
    states: { [DISSOLVED]: history.states[DISSOLVED][i] },
    moments: history.moments.map((column) => column[i]),
    grown: history.ledger.grown[i],
  }));
  const ends = [initial, final].map((snapshot) => ({ ...snapshot, grown: snapshot.ledger.grown }));
  return [...ends, ...outputs].sort((a, b) => a.t - b.t);
}

function negativeGrowth(finding: string): InputError {
  const detail = `${finding}. Growth acts where S > 1 and must not be negative there; shrinking belongs in dissolution.`;
  return new InputError("invalid-value", detail, GROWTH);
}

/** Tries the law at mean sizes, which lie among the crystals. A law may well be negative at sizes that none has. */
function checkGrowth(batch: Batch, rows: readonly Row[]): void {
  if (!batch.growth) return;
  const growth = trialOf(batch.growth, GROWTH);
  const view = new VesselView(batch);
  const unknown = (): number => Number.NaN;
  for (const { t, states, moments } of rows) {
    const moment = (order: number): number => moments[order] ?? Number.NaN;
    const now = view.of({ t, states, moment, integral: unknown, delayed: unknown });
    if (!(now.S > 1 + 1e-9)) continue;
    for (const x of [moment(1) / moment(0), moment(4) / moment(3), batch.nucleation?.size ?? Number.NaN]) {
      const rate = x >= 0 ? growth(x, 0, now) : 0;
      // A law that stops at a largest size is zero there only to the solver's error.
      if (rate < 0 && growth(0.99 * x, 0, now) < 0 && growth(1.01 * x, 0, now) < 0) {
        throw negativeGrowth(`got ${show(rate)} m/s at x = ${show(x)} m, t = ${show(t)} s and S = ${show(now.S)}`);
      }
    }
  }
}

/** Without dissolution c never rises, so the row before a corner of the temperature bounds S at that corner. */
function undersaturation({ balance, temperature, solubility }: Batch, rows: readonly Row[]): Warning[] {
  const end = rows[rows.length - 1].t;
  const points = rows.map(({ t }): readonly [number, number] => [t, temperature?.at(t) ?? Number.NaN]);
  points.push(...(temperature?.corners.filter(([t]) => t < end) ?? []));
  let lowest = { S: CLEARLY_UNDERSATURATED, t: Number.NaN };
  let row = 0;
  for (const [t, T] of points.sort((a, b) => a[0] - b[0])) {
    while (row + 1 < rows.length && rows[row + 1].t <= t) row++;
    const S = balance.concentration(rows[row].states[DISSOLVED]) / solubility.at(T);
    if (S < lowest.S && rows[row].moments[3] > 0) lowest = { S, t };
  }
  if (Number.isNaN(lowest.t)) return [];
  const message =
    `S falls to ${lowest.S.toPrecision(3)} at t = ${show(lowest.t)} s, but the crystals do not dissolve, ` +
    "because kinetics.dissolution is not given.";
  return [{ code: "undersaturated", message }];
}

/** Throws if the result cannot stand, and otherwise gives the warnings. */
export function audit(batch: Batch, solution: Solution): Warning[] {
  const rows = rowsOf(solution);
  checkGrowth(batch, rows);
  for (const { t, states, grown } of rows) {
    if (!batch.dissolution && grown < -1e-3 * solution.initial.moments[3]) {
      throw negativeGrowth(`the crystals have lost mass by t = ${show(t)} s`);
    }
    if (states[DISSOLVED] >= 0) continue;
    const detail =
      `the concentration is negative at t = ${show(t)} s: the crystals took more solute than there was. Use rates that ` +
      "fall to zero as S falls to 1, or a smaller tolerance.";
    throw new ComputationError("negative-concentration", detail, ["kinetics"]);
  }
  return batch.dissolution ? [] : undersaturation(batch, rows);
}

/** Throws if growth is negative from the start. That is then the cause of whatever stopped the solver. */
export function auditStart(batch: Batch): void {
  const moments = momentsOf(batch.problem.initial ?? [], "length", 2);
  checkGrowth(batch, [{ t: 0, states: { [DISSOLVED]: batch.balance.initialDissolved }, moments, grown: 0 }]);
}

/** The solver's estimate, and on top the share of the crystals' mass that a fading rate has left on the wrong side. */
export function errorWithFade(batch: Batch, solution: Solution): Pick<Solution, "errorEstimate" | "warnings"> {
  const { balance, temperature, solubility, fade, tolerance } = batch;
  const own = solution.errorEstimate;
  if (own === null || fade === 0) return { errorEstimate: own, warnings: [] };
  let shift = 0;
  for (const { t, states, moments } of rowsOf(solution)) {
    const dissolved = states[DISSOLVED];
    const gap = Math.abs(balance.concentration(dissolved) / solubility.at(temperature?.at(t) ?? Number.NaN) - 1);
    if (t > 0 && gap < fade && moments[3] > 0)
      shift = Math.max(shift, (gap * dissolved) / (balance.massFactor * moments[3]));
  }
  const errorEstimate = own + Math.min(shift, 1);
  const message =
    `The estimated error is ${errorEstimate.toPrecision(2)}, above the tolerance, because a rate jumps at S = 1. ` +
    "Use one that falls to zero there.";
  const isNews = own <= tolerance && errorEstimate > tolerance;
  return { errorEstimate, warnings: isNews ? [{ code: "tolerance-not-met", message }] : [] };
}
