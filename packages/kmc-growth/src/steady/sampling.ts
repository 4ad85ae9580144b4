// The measurement of a steady growth rate, as plain data that can be taken up again on any thread.
import type { RunControl } from "@ostwald/numerics";
import { checkpoint } from "@ostwald/numerics/internal";
import type { SurfaceRates } from "../face/face";
import { runEvents, settled } from "../lattice/engine";
import { heightMap, heightVariance } from "../lattice/heights";
import {
  copyState,
  type EventCost,
  flatState,
  type LatticeOptions,
  type LatticeState,
  TASK_EVENTS,
} from "../lattice/state";
import { type Block, emptyBlock, estimateRate, joined, total } from "./blocks";

export interface SamplingPlan extends Required<LatticeOptions> {
  rates: SurfaceRates;
  stream: number;
  warmup: number;
  /** A run of fixed length, null events included; or one to a precision, in which only executed events count. */
  goal: { events: number } | { tolerance: number; absoluteTolerance: number; maxEvents: number };
  keepsHeights: boolean;
}

export interface Sampling {
  kind: "sampling";
  plan: SamplingPlan;
  progress?: Progress;
}

interface Progress {
  state: LatticeState;
  blocks: Block[];
  open: Block;
  /** The length of a block, and the count at which the open one ends, in the events that the goal counts. */
  length: number;
  due: number | undefined;
}

export interface Sample {
  kind: "sample";
  status: "converged" | "event-limit" | "completed" | "frozen";
  /** Layers a second. */
  rate: number;
  standardError: number;
  roughness: number;
  /** The time over which the rate was measured. */
  seconds: number;
  /** The blocks were too short for the standard error to be trusted. */
  isShort: boolean;
  cost: EventCost;
  heights?: Float64Array;
}

/** A face whose heights vary less than this grows one layer at a time. */
export const SMOOTH = 0.5;
const BLOCKS = 64;
const MOST_CORRELATION = 0.4;

/** Goes on for a second or two. Gives the result, or else what is needed to go on again. */
export function continueSampling({ plan, progress: saved }: Sampling, control: RunControl): Sampling | Sample {
  const progress = saved ? resumed(saved) : started(plan);
  const { state } = progress;
  const { goal, warmup } = plan;
  const isFixed = "events" in goal;
  const counted = (): number => (isFixed ? state.events : state.executedEvents);
  for (const first = state.executedEvents; state.executedEvents - first < TASK_EVENTS; ) {
    checkpoint(control, (state.executedEvents - first) / TASK_EVENTS);
    if (state.executedEvents < warmup) {
      if (runEvents(state, Infinity, warmup - state.executedEvents).isFrozen) return frozen(plan, state);
      continue;
    }
    progress.due ??= counted() + progress.length;
    const left = Math.max(progress.due - counted(), 1);
    const stretch = isFixed ? runEvents(state, left) : runEvents(state, Infinity, left);
    if (stretch.isFrozen) return frozen(plan, state);
    for (const key of ["seconds", "executed", "net", "drift"] as const) progress.open[key] += stretch[key];
    if (counted() < progress.due) continue;
    const sample = closeBlock(plan, progress);
    if (sample) return sample;
    progress.due += progress.length;
  }
  return { kind: "sampling", plan, progress: { ...progress, state: copyState(settled(state)) } };
}

function started({ rates, lattice, clock, seed, stream, goal }: SamplingPlan): Progress {
  const state = flatState(rates, { lattice, clock, seed }, stream);
  const length =
    "events" in goal
      ? goal.events / BLOCKS
      : Math.floor(Math.min(Math.max(4 * lattice * lattice, 2000), goal.maxEvents / BLOCKS));
  return { state, blocks: [], open: emptyBlock(), length, due: undefined };
}

function resumed(saved: Progress): Progress {
  return { ...saved, state: copyState(saved.state), blocks: [...saved.blocks], open: { ...saved.open } };
}

/** Gives the result if the goal is reached. */
function closeBlock(plan: SamplingPlan, progress: Progress): Sample | undefined {
  const { blocks, state } = progress;
  const { goal } = plan;
  blocks.push({ ...progress.open, variance: heightVariance(state) });
  progress.open = emptyBlock();
  if (blocks.length < BLOCKS) return undefined;
  if ("events" in goal) return conclude(plan, state, "completed", measure(plan, blocks));
  const isSpent = state.executedEvents - plan.warmup + progress.length > goal.maxEvents;
  // Looking seldom keeps the run from ending on a chance dip of the standard error.
  if (blocks.length % 16 === 0 || isSpent) {
    const found = measure(plan, blocks);
    const allowed = Math.max(goal.tolerance * Math.abs(found.rate), goal.absoluteTolerance);
    if (found.standardError <= allowed && !found.isShort) return conclude(plan, state, "converged", found);
    if (isSpent) return conclude(plan, state, "event-limit", found);
  }
  // The first blocks are dropped at each doubling, so the warm-up grows with the run and its trace stays below the error.
  if (blocks.length === 2 * BLOCKS + 4) {
    progress.blocks = joined(blocks.slice(4), 2);
    progress.length *= 2;
  }
  return undefined;
}

type Measured = Pick<Sample, "rate" | "standardError" | "roughness" | "seconds" | "isShort">;

function measure({ lattice }: SamplingPlan, blocks: readonly Block[]): Measured {
  const sites = lattice * lattice;
  const { rate, standardError, correlation } = estimateRate(blocks);
  const seconds = total(blocks, "seconds");
  const roughness = Math.sqrt(total(blocks, "variance") / blocks.length);
  // A smooth face waits for each new layer to nucleate. Until several have, the blocks cannot show how uncertain that is.
  const isWaiting = roughness < SMOOTH && Math.abs(total(blocks, "net")) < 10 * sites;
  return {
    rate: rate / sites,
    standardError: Math.max(standardError / sites, isWaiting ? 1 / seconds : 0),
    roughness,
    seconds,
    isShort: !isWaiting && (correlation > MOST_CORRELATION || total(blocks, "executed") < 20 * sites),
  };
}

function frozen(plan: SamplingPlan, state: LatticeState): Sample {
  const roughness = Math.sqrt(heightVariance(state));
  return conclude(plan, state, "frozen", { rate: 0, standardError: 0, roughness, seconds: 0, isShort: false });
}

function conclude(plan: SamplingPlan, state: LatticeState, status: Sample["status"], found: Measured): Sample {
  const cost = { events: Math.round(state.events), executedEvents: state.executedEvents };
  return { kind: "sample", status, ...found, cost, ...(plan.keepsHeights && { heights: heightMap(state) }) };
}
