import { ComputationError } from "@ostwald/numerics";
import { createStepper, show } from "@ostwald/numerics/internal";
import type { Model } from "../problem/model";
import { gelation, kernelGels } from "../run/gelation";
import { startingVector } from "../run/ledger";
import { longestStride } from "../run/stride";
import { Timeline } from "../run/timeline";
import type { Cost, Snapshot } from "../solution";
import { MeshFitter, startingMesh } from "./adapt";
import { cubedProfile, inCubeRoots, suitsCubeRoots } from "./cube-roots";
import type { Profile } from "./cubics";
import { MeshEquations } from "./equations";
import { type Mesh, profileOfMesh } from "./mesh";
import { longestStep } from "./pinned-edges";
import { type CharacteristicsSettings, makePlan } from "./plan";
import { NO_PARTICLES } from "./scales";

export interface CharacteristicsRun {
  readonly snapshots: Snapshot[];
  readonly stopped: boolean;
  /** The distribution where the run ended. */
  readonly final: Profile;
  /** If every particle is a whole number of primary ones, their mass; else 0. */
  readonly primaryMass: number;
  readonly cost: Cost;
  readonly work: number;
}

/** A start like a fractional power of time is no closer to a cubic however short the step, so retries must end. */
const MAX_RETRIES = 40;
const LEAST_SHORTENING = 1e-5;
/**
 * Where rates rise from zero, as in a solution that starts just saturated, ever shorter first steps would end in their
 * round-off. So the particles of a first step within this share of the run become the fewest that are followed in full.
 */
const ONSET = 1e-4;
/**
 * Under some kernels the tail runs away before the mean moves. That shows as a mesh that reaches this many times the bulk's
 * mass, through so many steps in a row that are each so small a share of the time.
 */
const RUNAWAY = 1e3;
const CRAWLING_STEPS = 50;
const CRAWL = 1e-4;

/** Solves on the mesh, in the coordinate that suits the growth law. */
export function solveByCharacteristics(model: Model, settings: CharacteristicsSettings): CharacteristicsRun {
  if (!suitsCubeRoots(model)) return solveOnMesh(model, settings);
  const run = solveOnMesh(inCubeRoots(model), { ...settings, momentStride: 3 });
  return {
    ...run,
    snapshots: run.snapshots.map((row) => ({ ...row, moments: row.moments.filter((_, order) => order % 3 === 0) })),
    final: cubedProfile(run.final, settings.accuracy),
  };
}

/**
 * Solves a population balance on cells that move with the particles and hold a cubic each (a discontinuous Galerkin
 * method along the characteristics). Cells are split, merged, added and dropped after every step.
 */
function solveOnMesh(model: Model, settings: CharacteristicsSettings): CharacteristicsRun {
  const plan = makePlan(model, settings);
  const timeline = new Timeline(model, settings, 5 * (settings.momentStride ?? 1) + 1);
  const equations = new MeshEquations(plan, timeline.now);
  const fitter = new MeshFitter(plan, timeline.now, equations.speeds);
  const stepper = createStepper(equations);

  // Low moments forgive a cell's shape. An integral or a law that cuts the cell, or that lives in a tail, does not.
  const strict = { accuracy: Math.min(plan.accuracy, plan.stepAccuracy), tailDepth: Math.min(plan.tailDepth, 1e-6) };
  let mesh = startingMesh(plan.integrating.length > 0 || plan.pins.length > 1 ? { ...plan, ...strict } : plan);
  let y = equations.adopt(0, mesh, startingVector(model, 1));
  y[equations.field.massAt] = equations.field.mass();
  let head = y.slice();
  let mostCells = 0;
  const sample = (t: number): Float64Array => {
    if (t === stepper.t) y.set(stepper.y);
    else stepper.interpolate(t, y);
    equations.settle(t, y);
    return y;
  };
  const goOnWith = (next: Mesh): void => {
    mesh = next;
    y = equations.adopt(timeline.t, mesh, head);
    equations.settle(timeline.t, y);
    stepper.restart(timeline.t, y, equations.stiffColumns());
    mostCells = Math.max(mostCells, mesh.cells.length);
  };

  stepper.restart(0, y);
  timeline.start(sample);
  if (!timeline.done) goOnWith(fitter.start(mesh));
  const stride = longestStride(model, plan.stepAccuracy);
  const startsEmpty = plan.fewest === 0 && timeline.snapshots[0].moments[0] === 0;
  let crawling = 0;
  let retries = 0;
  let shortened = 1;
  while (!timeline.done) {
    if (equations.work > (settings.workLimit ?? Infinity)) throw tooMuchWork(timeline.t, model.end);
    equations.speeds?.update(timeline.now);
    const longest = equations.speeds
      ? Math.max(longestStep(mesh, equations.speeds, plan.pins), 1e-13 * timeline.t)
      : Infinity;
    equations.start = { t: timeline.t, isEmpty: timeline.now.moment(0) === 0 };
    stepper.step(Math.min(timeline.limit(), timeline.t + Math.min(longest, stride)), model.end);
    const { t } = stepper;
    sample(t);
    const after = equations.field.toMesh();
    const judge = fitter.judge(after, t);
    const errors = after.cells.map((cell) => judge.error(cell));
    const outrun = (after.cells[after.cells.length - 1].upper / judge.scales.bulk) ** model.massPower > RUNAWAY;
    crawling = outrun && t - timeline.t < CRAWL * t ? crawling + 1 : 0;
    if (crawling > CRAWLING_STEPS && kernelGels(model, timeline.now, judge.scales.bulk ** model.massPower))
      throw gelation(t);

    const mayRetry = retries < MAX_RETRIES && shortened > LEAST_SHORTENING && !equations.excused;
    const retry = mayRetry && fitter.review(mesh, after, judge, errors);
    if (retry && startsEmpty && timeline.t === 0 && t < ONSET * model.end && judge.scales.number > NO_PARTICLES) {
      return solveOnMesh(model, { ...settings, fewest: judge.scales.number });
    }
    if (retry) {
      retries++;
      shortened *= retry.shorten;
      goOnWith(retry.mesh);
      stepper.stepSize = (t - timeline.t) * retry.shorten;
      continue;
    }
    const from = timeline.t;
    timeline.advance(t, sample);
    if (timeline.done) break;
    // What an inflow cell takes in one step must fit one cubic, which the step's own error control does not know.
    const youngest = Math.max(
      0,
      ...errors.filter((_, i) => mesh.cells[i].inflow && mesh.cells[i].upper === mesh.cells[i].lower),
    );
    if (youngest > 0 && !equations.excused)
      stepper.stepSize = Math.min(stepper.stepSize, (t - from) * Math.max((youngest / 2) ** -0.25, 1));
    [retries, shortened] = [0, 1];
    head = sample(t).slice();
    const next = fitter.next(after, judge, errors, t, timeline.atBreakpoint);
    if (next !== after || timeline.atBreakpoint) goOnWith(next);
    else {
      mesh = after;
      equations.rescale(mesh);
    }
  }

  sample(timeline.t);
  return {
    snapshots: timeline.snapshots,
    stopped: timeline.stopped,
    final: profileOfMesh(equations.field.toMesh()),
    primaryMass: plan.primaryMass,
    cost: { steps: stepper.cost.steps, evaluations: stepper.cost.evaluations, cells: mostCells },
    work: equations.work,
  };
}

function tooMuchWork(t: number, end: number): ComputationError {
  const detail =
    `the limit of work was reached at t = ${show(t)} of ${show(end)}. Check the rates and their units. ` +
    "A looser tolerance, a shorter run, or a named method such as qmom needs less.";
  return new ComputationError("too-much-work", detail);
}
