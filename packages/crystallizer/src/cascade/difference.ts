import type { Simulation } from "../simulation/simulation";

/** A value below this share of its peak is measured against that share, as the solver does. */
const FLOOR = 1e-9;

export function columnDifference(run: ArrayLike<number>, reference: ArrayLike<number>): number {
  const exact = Array.from(reference);
  const floor = FLOOR * exact.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
  const differences = exact.map((value, i) =>
    run[i] === value ? 0 : Math.abs(run[i] - value) / (Math.max(Math.abs(value), floor) || Math.abs(run[i])),
  );
  return differences.reduce((worst, difference) => Math.max(worst, difference), 0);
}

function columnsOf({ history, final }: Simulation): number[][] {
  const moments = [0, 1, 2, 3].map((order) => [...history.moments[order], final.moments[order]]);
  return [...moments, [...history.c, final.c], [...history.csat, final.csat]];
}

/** For each stage, the largest relative difference of m0 to m3, c and csat at the output times. */
export function stagesDifference(run: readonly Simulation[], reference: readonly Simulation[]): number[] {
  return reference.map((exact, i) => {
    const wanted = columnsOf(exact);
    return Math.max(...columnsOf(run[i]).map((column, k) => columnDifference(column, wanted[k])));
  });
}
