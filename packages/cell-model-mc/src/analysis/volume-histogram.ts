import { normalizeLogs } from "../model/ensemble";
import type { State } from "../model/state";
import type { Mbar } from "./mbar";
import { combine, errorOf, type Uncertain } from "./uncertain";

/** The distribution of V/N. */
export interface VolumeHistogram {
  /** The middle of each bin. */
  readonly volumePerParticle: Float64Array;
  readonly probabilityDensity: Float64Array;
}

/** Where two peaks of the volume's distribution part, at the pressure that gives them equal heights. */
export interface Valley {
  readonly density: number;
  readonly betaPressure: number;
  /** The height of the barrier in kT, and its standard error. */
  readonly depth: number;
  readonly depthError: number;
}

/** A bin whose samples are worth fewer than this is too noisy to show a peak. */
const LEAST_IN_BIN = 30;
const VALLEY_BINS = 40;

/** The logarithm of the weight in even bins of ln V from `from` to `to`, and how many samples each is worth. */
export function logHistogram(
  mbar: Mbar,
  state: State,
  from: number,
  to: number,
  bins: number,
): { logWeight: number; worth: number }[] {
  const logs = mbar.logWeights(state);
  const members = Array.from({ length: bins }, (): number[] => []);
  for (const [n, logVolume] of mbar.samples.logVolume.entries()) {
    members[Math.floor(((logVolume - from) / (to - from)) * bins)]?.push(logs[n]);
  }
  return members.map((member) => {
    const shares = Float64Array.from(member);
    const logWeight = normalizeLogs(shares);
    return { logWeight, worth: logWeight > -Infinity ? 1 / shares.reduce((sum, share) => sum + share * share, 0) : 0 };
  });
}

/** The range of ln V over the samples that `counts`. */
function spanOf(mbar: Mbar, counts: (n: number) => boolean): [number, number] {
  let [from, to] = [Infinity, -Infinity];
  for (const [n, logVolume] of mbar.samples.logVolume.entries()) {
    if (!counts(n)) continue;
    from = Math.min(from, logVolume);
    to = Math.max(to, logVolume);
  }
  return [from, to + 1e-9];
}

/** Bins are even in ln V, over the samples that have any weight in the state. */
export function volumeHistogram(mbar: Mbar, state: State, bins: number): VolumeHistogram {
  const { weights, freeEnergy } = mbar.at(state);
  const [from, to] = spanOf(mbar, (n) => weights[n] * weights.length > 1e-3);
  const edge = (bin: number): number => Math.exp(from + ((to - from) * bin) / bins) / mbar.samples.particles;
  const histogram = logHistogram(mbar, state, from, to, bins);
  return {
    volumePerParticle: Float64Array.from(histogram, (_, bin) => edge(bin + 0.5)),
    probabilityDensity: Float64Array.from(
      histogram,
      ({ logWeight }, bin) => Math.exp(logWeight + freeEnergy) / (edge(bin + 1) - edge(bin)),
    ),
  };
}

/**
 * The deepest valley that any pressure gives the distribution: a change of pressure tilts -ln P(V), so this is where that
 * stands highest above its convex hull. Undefined if it is convex.
 */
export function findValley(mbar: Mbar, state: State): Valley | undefined {
  const { particles } = mbar.samples;
  const [from, to] = spanOf(mbar, () => true);
  const volumeAt = (bin: number): number => Math.exp(from + ((to - from) * bin) / VALLEY_BINS);
  const points = logHistogram(mbar, state, from, to, VALLEY_BINS)
    .map(({ logWeight, worth }, bin) => ({
      bin,
      worth,
      volume: volumeAt(bin + 0.5),
      height: Math.log(volumeAt(bin)) - logWeight,
    }))
    .filter(({ worth }) => worth >= LEAST_IN_BIN);
  type Point = (typeof points)[number];
  const slope = (a: Point, b: Point): number => (b.height - a.height) / (b.volume - a.volume);
  let deepest: { depth: number; left: Point; top: Point; right: Point } | undefined;
  for (let at = 0; at < points.length - 1; ) {
    const left = points[at];
    const right = points.slice(at + 1).reduce((best, point) => (slope(left, point) < slope(left, best) ? point : best));
    for (at++; points[at] !== right; at++) {
      const depth = (slope(left, points[at]) - slope(left, right)) * (points[at].volume - left.volume);
      if (depth > (deepest?.depth ?? 0)) deepest = { depth, left, top: points[at], right };
    }
  }
  if (!deepest) return undefined;
  const { depth, left, top, right } = deepest;
  const heightOf = ({ bin }: Point): Uncertain =>
    mbar.freeEnergy(
      mbar.at({ ...state, minDensity: particles / volumeAt(bin + 1), maxDensity: particles / volumeAt(bin) }),
    );
  const share = (top.volume - left.volume) / (right.volume - left.volume);
  const depthError = errorOf(combine([1, heightOf(top)], [share - 1, heightOf(left)], [-share, heightOf(right)]));
  return { density: particles / top.volume, betaPressure: state.betaPressure - slope(left, right), depth, depthError };
}

/** Whether a valley is more than noise. */
export function isClear({ depth, depthError }: Valley): boolean {
  return depth > 0.25 + 3 * depthError;
}
