import { findRoot } from "@ostwald/numerics";
import type { State } from "../model/state";
import type { Mbar } from "./mbar";
import { derived, errorOf, propagate, type Uncertain } from "./uncertain";
import { type Reweighted, weightedMean } from "./weighted";

const SCAN_POINTS = 40;
/** The largest relative error of χ2 at its peak. */
const NOISE_LIMIT = 0.12;

/** The central moments of V of the given orders. */
export function volumeMoments(mbar: Mbar, view: Reweighted, orders: readonly number[]): Uncertain[] {
  const { volume } = mbar.samples;
  const mean = mbar.mean(view, volume);
  const powers = (order: number): Float64Array => volume.map((v) => (v - mean.value) ** order);
  return orders.map((order) => {
    const moment = mbar.mean(view, powers(order));
    // The mean about which it is taken is uncertain too.
    return derived(moment.value, [
      [1, moment],
      [-order * weightedMean(view.weights, powers(order - 1)), mean],
    ]);
  });
}

/** V³/N times the second derivative of the density N/<V> by the pressure, from the mean and two central moments. */
function curvature([mean, second, third]: readonly number[]): number {
  return 2 * second ** 2 - mean * third;
}

function plainMoments(mbar: Mbar, state: State): number[] {
  const { weights } = mbar.at(state);
  const { volume } = mbar.samples;
  const moments = [weightedMean(weights, volume), 0, 0];
  for (let n = 0; n < volume.length; n++) {
    const offset = volume[n] - moments[0];
    moments[1] += weights[n] * offset * offset;
    moments[2] += weights[n] * offset * offset * offset;
  }
  return moments;
}

/** The pressure at which the density rises fastest, if that lies well inside the range and clear of the noise. */
export function steepestPoint(
  mbar: Mbar,
  state: State,
  from: number,
  to: number,
): { betaPressure: Uncertain; density: Uncertain } | undefined {
  const at = (betaPressure: number): number[] => plainMoments(mbar, { ...state, betaPressure });
  const grid = Array.from({ length: SCAN_POINTS + 1 }, (_, i) => from + ((to - from) * i) / SCAN_POINTS);
  const slopes = grid.map(at).map(([mean, second]) => second / mean ** 2);
  const top = slopes.indexOf(Math.max(...slopes));
  if (!(slopes[top] > 1.2 * Math.max(slopes[0], slopes[SCAN_POINTS]))) return undefined;
  const bend = (pressure: number): number => curvature(at(pressure));
  if (bend(grid[top - 1]) * bend(grid[top + 1]) > 0) return undefined;
  const pressure = findRoot(bend, grid[top - 1], grid[top + 1], { relativeTolerance: 1e-7 });
  const view = mbar.at({ ...state, betaPressure: pressure });
  const moments = [mbar.mean(view, mbar.samples.volume), ...volumeMoments(mbar, view, [2, 3])];
  // Among the bumps of a noisy curve the highest means nothing, whatever its own error.
  if (errorOf(moments[1]) > NOISE_LIMIT * moments[1].value) return undefined;
  const step = 1e-4 * (to - from);
  const betaPressure = derived(pressure, [
    [(-2 * step) / (bend(pressure + step) - bend(pressure - step)), propagate(moments, curvature)],
  ]);
  const volume = derived(moments[0].value, [
    [1, moments[0]],
    [-moments[1].value, betaPressure],
  ]);
  return { betaPressure, density: propagate([volume], ([v]) => mbar.samples.particles / v) };
}
