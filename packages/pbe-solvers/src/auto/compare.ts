import type { SizeClasses, Snapshot } from "../solution";

/** A value that has fallen to this share of its peak, or has yet to rise above it, is measured against that share. */
export const FLOOR = 1e-9;
/** The moments, from m0 on, that the tolerance is about. */
const MOMENTS = 4;

/** The largest relative difference of m0 to m3 and of the states, over the times that two runs share and at their ends. */
export function historyDifference(
  run: readonly Snapshot[],
  reference: readonly Snapshot[],
  moments: number = MOMENTS,
): number {
  const peakOf = (read: (row: Snapshot) => number): number =>
    reference.reduce((peak, row) => Math.max(peak, Math.abs(read(row))), 0);
  const orders = Math.min(moments, run[0].moments.length, reference[0].moments.length);
  const momentPeaks = Array.from({ length: orders }, (_, k) => peakOf((row) => row.moments[k]));
  const statePeaks = Object.keys(reference[0].states).map((name) => [name, peakOf((row) => row.states[name])] as const);

  let worst = 0;
  const note = (value: number, exact: number, floor: number): void => {
    if (value !== exact)
      worst = Math.max(worst, Math.abs(value - exact) / (Math.max(Math.abs(exact), floor) || Math.abs(value)));
  };
  const compare = (row: Snapshot, exact: Snapshot): void => {
    // The higher moments of young nuclei are tiny but well defined. Only an all but empty vessel is excused.
    const floor = exact.moments[0] < FLOOR * momentPeaks[0] ? FLOOR : 0;
    note(row.t, exact.t, 0);
    for (let k = 0; k < orders; k++) note(row.moments[k], exact.moments[k], floor * momentPeaks[k]);
    for (const [name, peak] of statePeaks) note(row.states[name], exact.states[name], FLOOR * peak);
  };
  for (let i = 0; i < Math.min(run.length, reference.length) - 1; i++) compare(run[i], reference[i]);
  compare(run[run.length - 1], reference[reference.length - 1]);
  return worst;
}

/** The L1 difference of the counts in the same classes, relative to the total. `history` is that of the reference. */
export function countDifference(classes: SizeClasses, reference: SizeClasses, history: readonly Snapshot[]): number {
  let difference = 0;
  let total = 0;
  for (const [i, count] of reference.count.entries()) {
    difference += Math.abs(classes.count[i] - count);
    total += count;
  }
  const peak = history.reduce((most, row) => Math.max(most, row.moments[0]), 0);
  return difference === 0 ? 0 : difference / (Math.max(total, FLOOR * peak) || difference);
}
