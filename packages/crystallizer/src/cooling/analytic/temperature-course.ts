// From an input to the temperature that gives it, with the nuclei in the balances: section IV of Bajcinca and Hofmann.
import type { Recipe } from "../problem";
import type { Task } from "../task";
import type { Pace } from "./minimum-principle";
import type { MomentModel } from "./moment-model";
import { integralBetween, integralOver, ruleOn } from "./panels";
import type { PowerLaws } from "./power-laws";

/** A straight line between two rows may miss by this many kelvin, and by this share of the undercooling. */
const ROW_ERROR = 6e-5;
const ROW_SHARE = 1e-3;
const MOST_HALVINGS = 8;
const CLOSEST = 1e-10;

export interface Course {
  /** The nucleated mass in kg if the nuclei bred none of their own, and if they do. */
  readonly idealCost: number;
  readonly realCost: number;
  /** The solution at the end, with the solute that the nuclei take left in it. */
  readonly final: { readonly c: number; readonly S: number };
  /** `undefined` if it needs a solubility that no temperature gives. */
  recipe(): Recipe | undefined;
}

interface Row {
  readonly tau: number;
  readonly t: number;
  /** NaN if there is none. */
  readonly T: number;
  readonly S: number;
  readonly c: number;
}

export function courseOf({ vessel, window, duration }: Task, model: MomentModel, laws: PowerLaws, pace: Pace): Course {
  const { balance } = vessel.batch;
  const { end, seedMoment } = model;
  const drive = (tau: number): number => (laws.growthConstant * pace.at(tau)) ** (-1 / laws.growthOrder);
  const births = (tau: number, own: number): number =>
    laws.birthConstant * drive(tau) ** laws.birthOrder * pace.at(tau) * (seedMoment(tau) + own) ** laws.momentPower;
  const rule = ruleOn(pace.edges);
  const nucleiMoment = model.nucleiMoment(births, rule);
  const concentrationAt = (m3: number): number =>
    balance.concentration(Math.max(balance.initialDissolved - balance.massFactor * (m3 - seedMoment(0)), 0));
  const rowAt = (tau: number, before?: Row): Row => {
    const c = concentrationAt(seedMoment(tau) + nucleiMoment(tau));
    const S = 1 + drive(tau);
    const t = before ? before.t + integralBetween(before.tau, tau, pace.at) : 0;
    return { tau, t, T: window.temperatureOf(c / S) ?? Number.NaN, S, c };
  };

  const recipe = (): Recipe | undefined => {
    const rows = [rowAt(0)];
    const sags: number[] = [];
    const reach = (to: Row, halvings: number): void => {
      const from = rows[rows.length - 1];
      const middle = rowAt((from.tau + to.tau) / 2, from);
      const sag = middle.T - from.T - ((to.T - from.T) * (middle.t - from.t)) / (to.t - from.t);
      const undercooling = (window.temperatureOf(middle.c) ?? Infinity) - middle.T;
      const pieces = Math.ceil(Math.sqrt(Math.abs(sag) / Math.min(ROW_ERROR, ROW_SHARE * undercooling)));
      if (pieces > 6 && halvings < MOST_HALVINGS) {
        reach(middle, halvings + 1);
        reach(to, halvings + 1);
        return;
      }
      for (let i = 1, count = Math.min(Math.max(pieces, 1), 6); i <= count; i++) {
        rows.push(i === count ? to : rowAt(from.tau + ((to.tau - from.tau) * i) / count, from));
        sags.push(sag / count ** 2);
      }
    };
    for (const edge of pace.edges.subarray(1)) {
      const next = rowAt(edge, rows.at(-1));
      if (Number.isNaN(next.T + rows[0].T)) return undefined;
      reach(next, 0);
      if (rows.at(-1) !== next) return undefined;
    }
    // Chords all lie on one side of the curve. Raised by two thirds of their sag, they meet it on average.
    const lifted = rows.map((row, i) => ({
      ...row,
      T: row.T + ((sags[i - 1] ?? sags[i]) + (sags[i] ?? sags[i - 1])) / 3,
    }));
    if (lifted.some(({ T }) => Number.isNaN(T))) return undefined;
    const stretch = duration / rows[rows.length - 1].t;
    // The last rows may be closer together than a time can be written.
    const kept = lifted.slice(-1);
    for (const row of lifted.toReversed()) if (kept[kept.length - 1].t - row.t > CLOSEST * duration) kept.push(row);
    kept.reverse();
    const t = Float64Array.from(kept, (row, i) => (i === kept.length - 1 ? duration : i && row.t * stretch));
    return { t, T: Float64Array.from(kept, (row) => row.T) };
  };
  return {
    idealCost: vessel.massPerMoment * integralOver(rule, (tau) => model.cube(end - tau) * births(tau, 0)),
    realCost: vessel.massPerMoment * nucleiMoment(end),
    final: { c: concentrationAt(seedMoment(end)), S: 1 + drive(end) },
    recipe,
  };
}
