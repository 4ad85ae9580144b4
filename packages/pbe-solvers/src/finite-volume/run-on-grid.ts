import { ComputationError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { MethodResult, MethodSettings } from "../method";
import type { Model } from "../problem/model";
import { MAX_STEPS, Timeline } from "../run/timeline";
import { sizeClassesOf } from "../sectional/cell-particles";
import { CellVector, placeOnGrid } from "../sectional/cell-vector";
import type { Grid } from "../sectional/grid";
import { gridWarnings } from "../sectional/grid-warnings";
import { liftNegatives, NegativeWatch } from "../sectional/negative-counts";
import type { Scheme, Setting } from "./schemes";

/** Work is counted in pairs of an aggregation sum, about a nanosecond each. One cell in one evaluation costs this many. */
const CELL_WORK = 10;
/** About an hour. */
const MOST_WORK = 4e12;
/** A burst takes many short steps and then ends, so the pace is not judged before this much work or this many steps. */
const TRIAL_WORK = 4e9;
const TRIAL_STEPS = 30_000;

/** Sees the state at the start and after each step. Returns true to give the run up. */
export type Watcher = (t: number, state: CellVector) => boolean;

/** A method on a grid. */
export interface Discretization {
  /** Whether it may turn counts negative by more than the error of a time step. */
  readonly signed: boolean;
  scheme(setting: Setting, initial: CellVector): Scheme;
}

/** Solves a model on one grid. `undefined` if `watch` gave the run up. */
export function runOnGrid(
  model: Model,
  grid: Grid,
  discretization: Discretization,
  settings: MethodSettings,
  watch: Watcher,
): (MethodResult & { work: number }) | undefined {
  const initial = placeOnGrid(model, grid, model.initial);
  if (watch(0, initial)) return undefined;
  const timeline = new Timeline(model, settings);
  const { now } = timeline;
  const scheme = discretization.scheme({ model, grid, now, tolerance: settings.tolerance }, initial);
  const within = new CellVector(model, grid);
  let reached = 0;
  const stateAt = (t: number): CellVector => {
    if (t === reached) return scheme.state;
    scheme.interpolate(t, within);
    return within;
  };
  const sample = (t: number): Float64Array => {
    const state = stateAt(t);
    state.show(now, t);
    return state.all;
  };

  const pace = new PaceWatch(model.end);
  const negatives = discretization.signed ? new NegativeWatch() : undefined;
  let [steps, work, peakMass] = [0, 0, grid.mass(initial.counts)];
  timeline.start(sample);
  while (!timeline.done) {
    reached = scheme.step(timeline.t, timeline.limit());
    timeline.advance(reached, sample);
    if (watch(timeline.t, stateAt(timeline.t))) return undefined;
    negatives?.note(timeline.t, stateAt(timeline.t).counts);
    work = CELL_WORK * grid.cells * scheme.evaluations + (scheme.terms?.aggregation?.rates.work ?? 0);
    peakMass = Math.max(peakMass, grid.mass(scheme.state.counts));
    steps++;
    if (!model.stopWhen) pace.check(reached, steps, work);
  }

  const final = stateAt(timeline.t);
  if (!negatives) liftNegatives(grid, final.counts);
  final.show(now, timeline.t);
  const result = {
    work,
    snapshots: timeline.snapshots,
    stopped: timeline.stopped,
    cost: { steps, evaluations: scheme.evaluations, cells: grid.cells },
    warnings: [
      ...gridWarnings(model, grid, initial, final, now, settings.tolerance, peakMass),
      ...(negatives?.warnings() ?? []),
      ...(scheme.warnings?.(timeline.t) ?? []),
    ],
  };
  if (!settings.distribution) return result;
  return {
    ...result,
    initialDistribution: sizeClassesOf(grid, initial.counts),
    distribution: sizeClassesOf(grid, final.counts),
  };
}

/** Refuses a run that keeps to a pace at which it cannot finish. */
export class PaceWatch {
  private last = { t: 0, steps: 0, work: 0 };

  constructor(private readonly end: number) {}

  /** Judges whenever the steps have doubled. */
  check(t: number, steps: number, work: number): void {
    const { last } = this;
    if (steps < 2 * last.steps) return;
    this.last = { t, steps, work };
    const quickening = t > 2.5 * last.t;
    if (quickening || (work < TRIAL_WORK && steps < TRIAL_STEPS)) return;
    const repeats = (this.end - t) / (t - last.t);
    const stepsNeeded = repeats * (steps - last.steps);
    if (stepsNeeded < 10 * MAX_STEPS && repeats * (work - last.work) < MOST_WORK) return;
    const detail =
      `${steps} steps reached t = ${show(t)} of ${show(this.end)}, and the rest would take about ` +
      `${show(Number(stepsNeeded.toPrecision(1)))} more, which is too long to wait for. Try fewer cells, a looser ` +
      "tolerance or the method auto, and check the rates and their units.";
    throw new ComputationError("too-many-steps", detail);
  }
}
