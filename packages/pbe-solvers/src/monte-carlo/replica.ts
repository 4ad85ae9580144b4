import { ComputationError, type Random } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { MethodSettings } from "../method";
import { startingVector } from "../run/ledger";
import { Timeline } from "../run/timeline";
import type { Cost, Snapshot } from "../solution";
import { drawStart } from "./draws/start";
import { Flow } from "./flow/flow";
import type { Tally } from "./jumps/events";
import { Jumps } from "./jumps/jumps";
import { Span } from "./span";
import type { Stage } from "./stage";
import { Resampler } from "./swarm/resampler";
import { Swarm } from "./swarm/swarm";
import type { System } from "./system";

const MOST_STEPS = 60_000;
/** The error that one step of the flow may make, as a share of the tolerance. */
const STEP_ERROR = 3e-3;
/** A limit that round-off puts beyond the step that the integrator has planned would be reached in two. */
const JUST_BELOW = 0.999;
/** The share of the run with which steps start again after a jump in a law. */
const FIRST_STEP = 1e-5;
/** The longest step, as a share of the time so far, across which two swarms may be mixed. */
const MIXED_STEP = 0.07;

export interface Replica {
  readonly snapshots: Snapshot[];
  readonly stopped: boolean;
  readonly first: Swarm;
  readonly last: Swarm;
  readonly cost: Cost;
  readonly tally?: Readonly<Tally>;
}

export interface ReplicaPlan {
  readonly particles: number;
  readonly random: Random;
  /** Multiplies the bounds on the rates of aggregation. */
  readonly caution: number;
}

/** One independent run. The random processes take half a step before and after each step of the smooth ones (Strang). */
export function runReplica(
  system: System,
  { particles, random, caution }: ReplicaPlan,
  settings: MethodSettings,
): Replica {
  const { vessel, aggregation, breakage, dispersion, growth, inlets, removal } = system;
  const { end, outputs, states } = vessel;
  const isRandom = Boolean(aggregation || breakage || dispersion);
  const stage: Stage = {
    system,
    random,
    target: particles,
    observer: system.observer(),
    resampler: new Resampler(system, particles, isRandom, random),
    swarm: new Swarm(system.dimensions),
    head: startingVector(vessel, 0),
  };
  const { swarm, resampler } = stage;
  drawStart(system, swarm, particles, random);
  resampler.tend(swarm);
  const first = new Swarm(system.dimensions);
  first.copy(swarm);

  const span = new Span(stage);
  const timeline = new Timeline(vessel, settings, system.reportedMoments, stage.observer.now);
  timeline.start(span.sample);
  const flows = growth.some(Boolean) || inlets.length > 0 || removal || states.some(({ rate }) => rate);
  const flow = flows ? new Flow(stage, Math.max(STEP_ERROR * settings.tolerance, 1e-12)) : undefined;
  const jumps = isRandom ? new Jumps(stage, caution) : undefined;
  if (!jumps) span.flow = flow;
  const mixes = jumps !== undefined && (vessel.stopWhen !== undefined || vessel.delays.length > 0);
  // Splitting and mixing err with the square of the step. No step is made finer than the noise can show.
  const fineness = Math.sqrt(Math.min(Math.max(settings.tolerance, 1e-6), 1e-2) / 1e-3);
  const change = fineness * (flow || mixes || dispersion ? 0.05 : 0.15);
  const longest = (fineness * end) / (dispersion || mixes ? 256 : 64);

  const cost = { steps: 0, evaluations: 0, cells: swarm.count };
  let size = 0;
  while (!timeline.done) {
    const { t } = timeline;
    if (++cost.steps > MOST_STEPS + outputs.length) throw tooManySteps(t, end);
    size = Math.min(
      timeline.atBreakpoint ? FIRST_STEP * end : size,
      longest,
      JUST_BELOW * (flow?.stepper.stepSize || Infinity),
    );
    if (mixes) size = Math.min(size, fineness * Math.max(MIXED_STEP * t, 10 * FIRST_STEP * end));
    const limit = Math.min(timeline.limit(), outputs[timeline.snapshots.length]);
    if (jumps) {
      const step = Math.min(size, limit - t);
      const resolved = jumps.resolved(t, step);
      if (resolved < step) size = resolved;
    }
    const planned = t + size >= limit ? limit : t + Math.max(Math.min(size, (limit - t) / 2), 1e-14 * t);
    span.open(t);
    jumps?.runTo((t + planned) / 2);
    span.to = flow ? flow.step(t, planned) : planned;
    if (flow || dispersion) resampler.tend(swarm);
    if (mixes || span.to === limit) jumps?.runTo(span.to);
    cost.cells = Math.max(cost.cells, swarm.count);
    timeline.advance(span.to, span.sample);
    const byTilt = ((span.to - t) * 0.3 * fineness) / (flow?.tilt ?? 0);
    size = Math.min(3 * size, Math.max(byTilt, size / 2, FIRST_STEP * t), jumps?.longestStep(change) ?? Infinity);
  }
  cost.evaluations = flow?.stepper.cost.evaluations ?? 0;
  const { snapshots, stopped } = timeline;
  return { snapshots, stopped, first, last: span.at(timeline.t).swarm, cost, tally: jumps?.tally };
}

function tooManySteps(t: number, end: number): ComputationError {
  const detail =
    `monte-carlo reached its limit of ${MOST_STEPS} steps at t = ${show(t)} of ${show(end)}. ` +
    "Check the rates and their units, or try a shorter run, a larger tolerance or auto.";
  return new ComputationError("too-many-steps", detail);
}
