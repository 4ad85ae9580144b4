import { ComputationError, type FieldPath } from "@ostwald/numerics";
import { invalidValue, requireInteger, requireKnownKeys, show } from "@ostwald/numerics/internal";
import { weightingOf } from "../model/ensemble";
import {
  checkDensityRange,
  checkState,
  checkStates,
  describeState,
  MOST_WEIGHTS,
  type MulticanonicalWeights,
  type State,
} from "../model/state";
import { COLUMNS, type Trace } from "../sampling/trace";
import { volumeMoments } from "./fluctuations";
import { Mbar } from "./mbar";
import type { Estimate } from "./time-series";
import { combine, propagate, toEstimate } from "./uncertain";
import { logHistogram, type VolumeHistogram, volumeHistogram } from "./volume-histogram";
import { effectiveSamples, type Reweighted } from "./weighted";

export const LEAST_SAMPLES = 16;
const LEAST_EFFECTIVE_SAMPLES = 30;

/** Means for each particle. */
export interface Averages {
  /** <N/V>. */
  readonly density: Estimate;
  /** <V>/N, whose reciprocal differs from the density at order 1/N. */
  readonly volumePerParticle: Estimate;
  readonly energy: Estimate;
  /** <K>/N. */
  readonly occupied: Estimate;
}

/** The susceptibilities and moment ratios of the volume: Nayhouse (2015), eq. 2.8, 2.11, 2.14 and 2.15. */
export interface Fluctuations {
  readonly chi2: Estimate;
  readonly chi3: Estimate;
  readonly q4: Estimate;
  readonly q6: Estimate;
}

/** Runs joined into one estimate of the density of states, from which any state near them follows. */
export interface Reweighting {
  /** Of the weakest link among the runs. Two runs of one state have 0.5. */
  readonly overlap: number;
  /** -ln Δ of `state` less that of `reference`, for the whole box. The field counts as b (N - K). */
  freeEnergy(state: State, reference: State): Estimate;
  averages(state: State): Averages;
  fluctuations(state: State): Fluctuations;
  histogram(state: State, bins?: number): VolumeHistogram;
  /** How many samples of equal weight the state gets, leaving their correlation aside. */
  effectiveSamples(state: State): number;
  /** Weights that make the state's distribution flat in ln V over a range. Where there are no samples they are level. */
  multicanonicalWeights(
    state: State,
    range: { minDensity: number; maxDensity: number; points?: number },
  ): MulticanonicalWeights;
}

function checkTrace(trace: Trace, path: FieldPath, particles: number): void {
  requireKnownKeys(trace, path, ["particles", "state", ...COLUMNS]);
  requireInteger(trace.particles, [...path, "particles"], particles, particles);
  const samples = requireInteger(trace.volume?.length, [...path, "volume", "length"], LEAST_SAMPLES, 2 ** 31);
  for (const column of COLUMNS) {
    if (!(trace[column] instanceof Float64Array))
      throw invalidValue([...path, column], "a Float64Array", trace[column]);
    requireInteger(trace[column].length, [...path, column, "length"], samples, samples);
  }
  const { state, volume, energy, singlyOccupied } = trace;
  const thermal = energy.some(Boolean);
  if (state?.constructor === Object && "replicas" in state)
    checkStates(state.replicas, thermal, [...path, "state", "replicas"], 1);
  else checkState(state as State, thermal, [...path, "state"]);
  const own = weightingOf(state, particles);
  const bad = volume.findIndex(
    (v, n) =>
      !Number.isFinite(own.reducedEnergy(v, Math.log(v), energy[n], particles - singlyOccupied[n]) + singlyOccupied[n]),
  );
  if (bad >= 0) throw invalidValue([...path, "volume", bad], "a sample that the trace's own state allows", volume[bad]);
}

export function checkTraces(traces: readonly Trace[], key: string = "traces"): readonly Trace[] {
  if (!Array.isArray(traces) || traces.length === 0) throw invalidValue([key], "a list of one or more traces", traces);
  const particles = requireInteger(traces[0]?.particles, [key, 0, "particles"], 1, 2 ** 31);
  for (const [i, trace] of traces.entries()) checkTrace(trace, [key, i], particles);
  if (new Set(traces).size < traces.length) throw invalidValue([key], "each trace once", traces);
  return traces;
}

export function joinRuns(traces: readonly Trace[], key?: string): Mbar {
  return new Mbar(checkTraces(traces, key), 1e-7);
}

export function checkTarget(mbar: Mbar, state: State, key: string = "state"): State {
  return checkState(state, mbar.samples.energy.some(Boolean), [key]);
}

/** The samples as those of a state, which must be within their reach. */
export function reach(mbar: Mbar, state: State): Reweighted {
  const view = mbar.at(state);
  const worth = effectiveSamples(view);
  if (worth >= LEAST_EFFECTIVE_SAMPLES) return view;
  const detail = `${describeState(state)} is out of reach of the runs: their samples are worth ${show(Math.floor(worth))} there, and ${LEAST_EFFECTIVE_SAMPLES} are needed. Sample nearer to it.`;
  throw new ComputationError("poor-overlap", detail);
}

function flatten(
  mbar: Mbar,
  state: State,
  range: Parameters<Reweighting["multicanonicalWeights"]>[1],
): MulticanonicalWeights {
  requireKnownKeys(range, [], ["minDensity", "maxDensity", "points"]);
  const [minDensity, maxDensity] = checkDensityRange(range.minDensity, range.maxDensity, []);
  const points = requireInteger(range.points ?? 40, ["points"], 2, MOST_WEIGHTS);
  const half = Math.log(maxDensity / minDensity) / (points - 1) / 2;
  const [from, to] = [maxDensity, minDensity].map((density) => Math.log(mbar.samples.particles / density));
  const bins = logHistogram(mbar, { ...state, multicanonical: undefined }, from - half, to + half, points).reverse();
  const known = [...bins.keys()].filter((i) => bins[i].worth >= 3);
  if (known.length === 0) {
    throw new ComputationError(
      "poor-overlap",
      `no samples lie between the densities ${show(minDensity)} and ${show(maxDensity)}. Sample there first.`,
    );
  }
  const nearest = (i: number): number => known.reduce((best, j) => (Math.abs(j - i) < Math.abs(best - i) ? j : best));
  return {
    minDensity,
    maxDensity,
    logWeights: bins.map((_, i) => bins[known[0]].logWeight - bins[nearest(i)].logWeight),
  };
}

/**
 * Joins runs by MBAR, which for one run is plain histogram reweighting. Errors come from blocks of each run. Runs that
 * do not overlap are refused.
 */
export function reweight(traces: readonly Trace[]): Reweighting {
  const mbar = joinRuns(traces);
  const { particles, volume, energy, defects } = mbar.samples;
  const viewOf = (state: State, key?: string): Reweighted => reach(mbar, checkTarget(mbar, state, key));
  return {
    overlap: mbar.overlap,
    freeEnergy: (state, reference) =>
      toEstimate(combine([1, mbar.freeEnergy(viewOf(state))], [-1, mbar.freeEnergy(viewOf(reference, "reference"))])),
    averages(state: State): Averages {
      const view = viewOf(state);
      const mean = (values: Float64Array): Estimate => toEstimate(mbar.mean(view, values));
      return {
        density: mean(volume.map((v) => particles / v)),
        volumePerParticle: mean(volume.map((v) => v / particles)),
        energy: mean(energy.map((u) => u / particles)),
        occupied: mean(defects.map((count) => 1 - count / particles)),
      };
    },
    fluctuations(state: State): Fluctuations {
      const [second, third, fourth, sixth] = volumeMoments(mbar, viewOf(state), [2, 3, 4, 6]);
      if (!(sixth.value > 0))
        throw new ComputationError("fixed-volume", "the volume never changed in these runs. Allow volume moves.");
      return {
        chi2: toEstimate(combine([1 / particles, second])),
        chi3: toEstimate(combine([-1 / particles, third])),
        q4: toEstimate(propagate([second, fourth], ([a, b]) => a ** 2 / b)),
        q6: toEstimate(propagate([second, sixth], ([a, b]) => a ** 3 / b)),
      };
    },
    histogram(state: State, bins: number = 60): VolumeHistogram {
      viewOf(state);
      return volumeHistogram(mbar, state, requireInteger(bins, ["bins"], 1, 1e5));
    },
    effectiveSamples: (state) => effectiveSamples(mbar.at(checkTarget(mbar, state))),
    multicanonicalWeights: (state, range) => flatten(mbar, checkTarget(mbar, state), range),
  };
}
