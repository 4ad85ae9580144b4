// What can be known only once the path of the batch is: whether the laws made sense where they were used.
import { ComputationError, InputError, type Warning } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { momentsOf, type Snapshot, type Solution } from "@ostwald/pbe-solvers";
import { trialOf } from "../kinetics/law";
import { VesselView } from "../vessel/contents";
import { DISSOLVED } from "../vessel/state-names";
import type { Batch } from "./to-problem";

/** Below this S the solution is undersaturated by more than a rounded solubility or the solver's error explains. */
const CLEARLY_UNDERSATURATED = 0.99;
const GROWTH = ["kinetics", "growth"];
/** A solution that is washed out may end this far below zero, as a share of its peak. */
const TRACE = 1e-9;

type Row = Pick<Snapshot, "t" | "states" | "moments">;

function negativeGrowth(finding: string): InputError {
  const detail = `${finding}. Growth acts where S > 1 and must not be negative there; shrinking belongs in dissolution.`;
  return new InputError("invalid-value", detail, GROWTH);
}

/** Tries the law at mean sizes, which lie among the crystals. A law may well be negative at sizes that none has. */
function checkGrowth(batch: Batch, rows: readonly Row[]): void {
  if (!batch.growth) return;
  const growth = trialOf(batch.growth, GROWTH);
  const view = new VesselView(batch);
  for (const { t, states, moments } of rows) {
    const now = view.ofRow(t, states, moments);
    const { moment } = now;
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

/** In a closed vessel without dissolution c never rises, so the row before a corner of the temperature bounds S there. */
function undersaturation(batch: Batch, rows: readonly Row[]): Warning[] {
  const end = rows[rows.length - 1].t;
  const corners = batch.temperature && batch.streams.all.length === 0 ? batch.temperature.corners : [];
  const view = new VesselView(batch);
  let lowest = { S: CLEARLY_UNDERSATURATED, t: Number.NaN };
  let next = 0;
  for (const [i, { t, states, moments }] of rows.entries()) {
    if (!(moments[3] > 0)) continue;
    const { c, S, antisolvent } = view.ofRow(t, states, moments);
    if (S < lowest.S) lowest = { S, t };
    for (; next < corners.length && corners[next][0] < (rows[i + 1]?.t ?? end); next++) {
      const [time, T] = corners[next];
      if (time < t) continue;
      const bound = c / batch.solubility.at(T, antisolvent);
      if (bound < lowest.S) lowest = { S: bound, t: time };
    }
  }
  if (Number.isNaN(lowest.t)) return [];
  const message =
    `S falls to ${lowest.S.toPrecision(3)} at t = ${show(lowest.t)} s, but the crystals do not dissolve, ` +
    "because kinetics.dissolution is not given.";
  return [{ code: "undersaturated", message }];
}

/** Throws if the result cannot stand, and otherwise gives the warnings. `rows` ascend from the start to the end. */
export function audit(batch: Batch, rows: readonly Snapshot[]): Warning[] {
  checkGrowth(batch, rows);
  const peak = rows.reduce((most, { states }) => Math.max(most, states[DISSOLVED]), 0);
  for (const { t, states, moments, ledger } of rows) {
    if (!batch.dissolution && ledger.grown < -1e-3 * Math.max(rows[0].moments[3] + ledger.fed, moments[3])) {
      throw negativeGrowth(`the crystals have lost mass by t = ${show(t)} s`);
    }
    if (states[DISSOLVED] >= (batch.streams.product ? -TRACE * peak : 0)) continue;
    const detail =
      `the concentration is negative at t = ${show(t)} s: the crystals took more solute than there was. Use rates that ` +
      "fall to zero as S falls to 1, or a smaller tolerance.";
    throw new ComputationError("negative-concentration", detail, ["kinetics"]);
  }
  return [...batch.doubts(rows[0].moments), ...(batch.dissolution ? [] : undersaturation(batch, rows))];
}

/** Throws if growth is negative from the start. That is then the cause of whatever stopped the solver. */
export function auditStart(batch: Batch): void {
  const moments = momentsOf(batch.problem.initial ?? [], "length", 2);
  const states = Object.entries(batch.problem.states ?? {}).map(([name, { initial }]) => [name, initial]);
  checkGrowth(batch, [{ t: 0, states: Object.fromEntries(states), moments }]);
}

/** The solver's estimate, and on top the share of the crystals' mass that a fading rate has left on the wrong side. */
export function errorWithFade(
  batch: Batch,
  own: number | null,
  rows: readonly Row[],
): Pick<Solution, "errorEstimate" | "warnings"> {
  const { balance, fade, tolerance } = batch;
  if (own === null || fade === 0) return { errorEstimate: own, warnings: [] };
  const view = new VesselView(batch);
  let shift = 0;
  for (const { t, states, moments } of rows) {
    const dissolved = states[DISSOLVED];
    const gap = Math.abs(view.ofRow(t, states, moments).S - 1);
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
