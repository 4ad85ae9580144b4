import type { Parcel } from "../population/parcel";
import type { Ledger, Snapshot } from "../solution";

type Statistic = (read: (row: Snapshot) => number) => number;

/** Exactly the common value, if all are the same. */
export function meanOf(values: readonly number[]): number {
  return values[0] + values.reduce((sum, value) => sum + (value - values[0]), 0) / values.length;
}

/** The standard error of the mean of independent values. */
export function errorOf(values: readonly number[]): number {
  const mean = meanOf(values);
  const scale = values.reduce((most, value) => Math.max(most, Math.abs(value - mean)), 0);
  if (scale === 0) return 0;
  const squares = values.reduce((sum, value) => sum + ((value - mean) / scale) ** 2, 0);
  return scale * Math.sqrt(squares / (values.length * (values.length - 1)));
}

function snapshotOf({ moments, states, ledger }: Snapshot, statistic: Statistic): Snapshot {
  const entries = Object.keys(ledger) as (keyof Ledger)[];
  return {
    t: statistic((row) => row.t),
    moments: moments.map((_, k) => statistic((row) => row.moments[k])),
    states: Object.fromEntries(Object.keys(states).map((name) => [name, statistic((row) => row.states[name])])),
    ledger: Object.fromEntries(entries.map((name) => [name, statistic((row) => row.ledger[name])])) as never,
  };
}

function meanOutflow(rows: readonly Snapshot[]): Parcel {
  const parcels = rows.map(({ outflow }) => outflow as Parcel);
  return { moments: parcels[0].moments.map((_, k) => meanOf(parcels.map(({ moments }) => moments[k]))) };
}

/**
 * The means of the replicas' snapshots, and their standard errors. Replicas stop at times of their own: the last row is
 * the mean of their ends, and one that has stopped stays as it is in the rows before that.
 *
 * The replicas share the error of the time steps, which their scatter cannot show. So `allowance` times the change
 * since the start, or times the value if that is less, is added in quadrature.
 */
export function combine(
  runs: readonly (readonly Snapshot[])[],
  outputs: Float64Array,
  allowance: number,
): { means: Snapshot[]; errors: Snapshot[]; stopTime: number } {
  const ends = runs.map((run) => run[run.length - 1]);
  const end = meanOf(ends.map(({ t }) => t));
  const earlier = Array.from(
    outputs.filter((t) => t < end),
    (t, row) => runs.map((run, r) => ({ ...(run[row] ?? ends[r]), t })),
  );
  const rows = [...earlier, ends];
  const means = rows.map((row) => ({
    ...snapshotOf(row[0], (read) => meanOf(row.map(read))),
    ...(row[0].outflow && { outflow: meanOutflow(row) }),
  }));
  const errors = rows.map((row, k) => {
    const error = snapshotOf(row[0], (read) => {
      const value = read(means[k]);
      return Math.hypot(
        errorOf(row.map(read)),
        allowance * Math.min(Math.abs(value), Math.abs(value - read(means[0]))),
      );
    });
    return { ...error, t: means[k].t };
  });
  const endTimes = ends.map(({ t }) => t);
  const isOnTime = endTimes.every((t) => t === outputs[outputs.length - 1]);
  return { means, errors, stopTime: isOnTime ? 0 : Math.hypot(errorOf(endTimes), allowance * end) };
}

/** The standard error of the ratio of the means of moment `order` and the one below it, to first order. */
export function meanSizeError(ends: readonly Snapshot[], order: number, allowance: number): number {
  const [below, above] = [order - 1, order].map((k) => meanOf(ends.map(({ moments }) => moments[k])));
  if (!(below > 0)) return 0;
  const ratio = above / below;
  const residuals = ends.map(({ moments }) => (moments[order] - ratio * moments[order - 1]) / below);
  return Math.hypot(errorOf(residuals), allowance * ratio);
}
