import { ComputationError, InputError, type TaskOptions, type Warning } from "@ostwald/numerics";
import { requireInteger, requireKnownKeys, requirePositive, show } from "@ostwald/numerics/internal";
import { type Averages, LEAST_SAMPLES } from "../analysis/reweighting";
import { average, type Estimate, settlingIndex } from "../analysis/time-series";
import { Ensemble } from "../model/ensemble";
import { isThermal, type Potential } from "../model/potential";
import { checkDensityRange, checkState, checkStates, describeState, STATE_KEYS, type State } from "../model/state";
import { Chain, MOST_SWEEPS } from "./chain";
import { runChains } from "./long-runs";
import type { SavedState } from "./saved-state";
import { checkSystem, START_KEYS, type Start, SYSTEM_KEYS, type System, startChain } from "./start";
import { type StretchResult, TASK_KEYS, withPool } from "./tasks";
import { sliceTrace, type Trace } from "./trace";

const MOST_SAMPLES = 50000;
/** Below this many independent samples, blocks are too short to show the whole error. */
const FEW_SAMPLES = 30;

export interface RunLength {
  /** Sweeps that are averaged. A sweep tries to displace each particle once. */
  readonly sweeps: number;
  /** Sweeps before those, which tune the steps. The volume is held in the first tenth. Default: a fifth of `sweeps`. */
  readonly equilibration?: number;
}

export interface StateRun extends Averages {
  /** The samples that were averaged, for `reweight`. */
  readonly trace: Trace;
  /** How many independent volumes they are worth. */
  readonly effectiveSamples: number;
  readonly acceptance: { readonly displacement: number; readonly volume: number };
  /** The largest relative difference between the running energy and a recomputed one. */
  readonly energyDrift: number;
  /** Where the run ended. */
  readonly saved: SavedState;
  readonly cost: { readonly sweeps: number };
  readonly warnings: readonly Warning[];
}

export interface Windows {
  readonly minDensity: number;
  readonly maxDensity: number;
  readonly count: number;
  /** Default: such that neighbours overlap well. */
  readonly spring?: number;
}

export function planSamples(sweeps: number): { samples: number; stride: number } {
  const stride = Math.ceil(requireInteger(sweeps, ["sweeps"], 2 * LEAST_SAMPLES, MOST_SWEEPS) / MOST_SAMPLES);
  return { samples: Math.ceil(sweeps / stride), stride };
}

export function unusedTemperature(potential: Potential, reducedTemperature: number | undefined): Warning[] {
  if (isThermal(potential) || reducedTemperature === undefined) return [];
  return [{ code: "unused-option", message: `reducedTemperature has no effect with the ${potential.name} potential.` }];
}

function summarize({ trace: whole, saved, acceptance, energyDrift }: StretchResult, sweeps: number): StateRun {
  const { particles, state, potential } = saved;
  const own = new Ensemble(state, particles);
  const allowed = whole.volume.findIndex(
    (v, n) => own.reducedEnergy(v, Math.log(v), 0, particles - whole.singlyOccupied[n]) < Infinity,
  );
  const half = whole.volume.length / 2;
  if (allowed < 0 || allowed > half) {
    const detail = `the run did not reach what ${describeState(state)} allows: one particle in each cell if constrained, and a density within the walls. Start nearer, or equilibrate longer.`;
    throw new ComputationError("not-equilibrated", detail);
  }
  const settled = Math.max(allowed, settlingIndex(whole.volume), settlingIndex(whole.energy));
  const trace = sliceTrace(whole, settled);
  const mean = (values: Float64Array): Estimate => {
    const { value, standardError } = average(values);
    return { value, standardError };
  };
  const { effectiveSamples } = average(trace.volume);
  const warnings = unusedTemperature(potential, state.reducedTemperature);
  if (settled > 0) {
    const message = `the run was still settling, so the first ${Math.round((50 * settled) / half)}% of its samples were left out. Raise equilibration.`;
    warnings.push({ code: "not-equilibrated", message });
  }
  if (effectiveSamples < FEW_SAMPLES || acceptance.volume === 0) {
    const worth = acceptance.volume === 0 ? 1 : Math.ceil(effectiveSamples);
    warnings.push({
      code: "few-samples",
      message: `the run is worth only ${show(worth)} independent volumes, so its errors may be too small. Raise sweeps.`,
    });
  }
  return {
    density: mean(trace.volume.map((volume) => particles / volume)),
    volumePerParticle: mean(trace.volume.map((volume) => volume / particles)),
    energy: mean(trace.energy.map((energy) => energy / particles)),
    occupied: mean(trace.singlyOccupied.map((singles) => singles / particles)),
    ...{ trace, effectiveSamples, acceptance, energyDrift, saved, cost: { sweeps }, warnings },
  };
}

async function run(
  origins: readonly SavedState[],
  length: RunLength,
  options: TaskOptions,
  isResumed: boolean = false,
): Promise<StateRun[]> {
  requireKnownKeys(options, [], TASK_KEYS);
  const { samples, stride } = planSamples(length.sweeps);
  const equilibration = requireInteger(
    length.equilibration ?? (isResumed ? 0 : Math.ceil(length.sweeps / 5)),
    ["equilibration"],
    0,
    MOST_SWEEPS,
  );
  const held = isResumed ? 0 : Math.floor(equilibration / 10);
  const starts = origins.map((saved) => ({ saved }));
  const results = await withPool(options, (pool) =>
    runChains(pool, starts, { held, tuning: equilibration - held, samples, stride }, options),
  );
  return results.map((result) => summarize(result, equilibration + samples * stride));
}

const RUN_KEYS = [...SYSTEM_KEYS, ...START_KEYS, "sweeps", "equilibration"];

/** Averages at one state. */
export async function sampleState(
  settings: System & State & Start & RunLength,
  options: TaskOptions = {},
): Promise<StateRun> {
  requireKnownKeys(settings, [], [...RUN_KEYS, ...STATE_KEYS]);
  const system = checkSystem(settings);
  const state = checkState(settings, isThermal(system.potential), [], RUN_KEYS);
  return (await run([startChain(system, state, settings).close()], settings, options))[0];
}

/** Independent runs of several states, side by side. */
export async function sampleStates(
  settings: System & Start & RunLength & { readonly states: readonly State[] },
  options: TaskOptions = {},
): Promise<StateRun[]> {
  requireKnownKeys(settings, [], [...RUN_KEYS, "states"]);
  const system = checkSystem(settings);
  const states = checkStates(settings.states, isThermal(system.potential), ["states"], 1);
  return run(
    states.map((state, i) => startChain(system, state, settings, i).close()),
    settings,
    options,
  );
}

/** Averages over more sweeps of a saved run, by default with no further equilibration. */
export async function continueRun(
  saved: SavedState | string,
  length: RunLength,
  options: TaskOptions = {},
): Promise<StateRun> {
  requireKnownKeys(length, [], ["sweeps", "equilibration"]);
  return (await run([Chain.restore(saved).close()], length, options, true))[0];
}

/** Copies of a state with umbrellas at even steps of ln ρ. */
export function umbrellaWindows(state: State, windows: Windows): State[] {
  const checked = checkState(state, false, ["state"]);
  if (checked.umbrella)
    throw new InputError("conflicting-keys", "the windows bring their own. Leave this out.", ["state", "umbrella"]);
  requireKnownKeys(windows, [], ["minDensity", "maxDensity", "count", "spring"]);
  const [least, most] = checkDensityRange(windows.minDensity, windows.maxDensity, []);
  const count = requireInteger(windows.count, ["count"], 2, 1e4);
  const step = Math.log(most / least) / (count - 1);
  const spring = requirePositive(windows.spring ?? (1.5 / step) ** 2, ["spring"]);
  return Array.from({ length: count }, (_, i) => ({
    ...checked,
    umbrella: { density: least * Math.exp(i * step), spring },
  }));
}
