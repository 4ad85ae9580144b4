// The product of one vessel as the feed of the next. Its composition is linear between the output times of the first, and
// is scaled in each interval so that exactly the liquid, solute and crystal mass that left arrive.
import type { Expression } from "@ostwald/numerics";
import type { Problem, Solution } from "@ostwald/pbe-solvers";
import { formula } from "../formula";
import { rowsOf, totalOf } from "../simulation/results";
import type { Batch } from "../simulation/to-problem";
import { VesselView } from "../vessel/contents";
import { DISSOLVED, type Total } from "../vessel/state-names";
import type { Inlet } from "../vessel/streams";

export interface Transfer {
  readonly inlet: Inlet;
  /** For a vessel that holds `amount` at the start. */
  crystals(amount: number): Problem["feed"];
}

/** A law of time that runs from `start` to `end` within each interval, and may jump between them. */
function piecewise(t: Float64Array, within: (interval: number) => readonly [start: number, end: number]): Expression {
  const knots: number[] = [];
  const values: number[] = [];
  for (let i = 0; i + 1 < t.length; i++) {
    knots.push(t[i], t[i + 1]);
    values.push(...within(i));
  }
  return { kind: "table", argument: formula("t"), knots, values };
}

/**
 * For each interval, the factor on the `density` at its two ends that makes its integral the rise of `total`. A fall of
 * the total, which only the solver's error can cause, is made up later. Where there is nothing to scale, it is `otherwise`.
 */
function matchingFactors(
  t: Float64Array,
  density: readonly number[],
  total: readonly number[],
  otherwise: (interval: number) => number,
): number[] {
  let passed = 0;
  return density.slice(1).map((end, i) => {
    const integral = ((density[i] + end) / 2) * (t[i + 1] - t[i]);
    if (!(integral > 0)) return otherwise(i);
    const factor = Math.max(total[i + 1] - passed, 0) / integral;
    passed += factor * integral;
    return factor;
  });
}

/** The m3 that a parcel brings as a feed. Single sizes whose counts have dipped below zero bring none. */
function fedMass({ moments, points, cells }: NonNullable<Solution["final"]["outflow"]>): number {
  if (cells || !points) return moments[3];
  return points.numbers.reduce((mass, number, i) => mass + Math.max(number, 0) * points.sizes[i] ** 3, 0);
}

/** `solution` has a row, with its `outflow`, at each of some ascending times from the start to the end. */
export function transferOf(batch: Batch, solution: Solution): Transfer {
  const { amount, massFactor } = batch.balance;
  const { t, outflow: parcels = [] } = solution.history;
  const rows = rowsOf(solution.history);
  const view = new VesselView(batch);
  const states = rows.map((row) => {
    const { fill, kelvin, antisolvent } = view.ofRow(row.t, row.states, row.moments);
    return { fill, kelvin, antisolvent, dissolved: row.states[DISSOLVED] / fill };
  });
  const totals = (name: Total): number[] => rows.map((row) => amount * totalOf(row, name));
  const flows = matchingFactors(
    t,
    rows.map(() => 1),
    totals("liquidWithdrawn"),
    () => 0,
  );
  const content = (name: "dissolved" | "antisolvent", total: Total): Expression => {
    const density = states.map((state) => Math.max(state[name], 0));
    const factors = matchingFactors(t, density, totals(total), () => 0);
    return piecewise(t, (i) => {
      const scale = flows[i] > 0 ? factors[i] / flows[i] : 0;
      return [scale * density[i], scale * density[i + 1]];
    });
  };
  const inlet: Inlet = {
    path: ["stages"],
    switches: Array.from(t),
    flow: piecewise(t, (i) => [flows[i], flows[i]]),
    dissolved: content("dissolved", "dissolvedWithdrawn"),
    antisolvent:
      batch.streams.initialAntisolvent === undefined ? undefined : content("antisolvent", "antisolventWithdrawn"),
    temperature: Number.isNaN(states[0].kelvin)
      ? undefined
      : piecewise(t, (i) => [states[i].kelvin, states[i + 1].kelvin]),
  };

  const masses = parcels.map(fedMass);
  const withdrawn = rows.map((row) => amount * (row.ledger.removed - totalOf(row, "finesTaken") / massFactor));
  const rates = matchingFactors(t, masses, withdrawn, (i) => (2 * flows[i]) / (states[i].fill + states[i + 1].fill));
  const isClear = parcels.every(({ moments }) => moments[0] === 0);
  return {
    inlet,
    crystals: (held) =>
      isClear ? undefined : { rate: piecewise(t, (i) => [rates[i] / held, rates[i] / held]), course: { t, parcels } },
  };
}
