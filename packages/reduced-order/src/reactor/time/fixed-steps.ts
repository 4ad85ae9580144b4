import { ComputationError } from "@ostwald/numerics";
import { checkpoint, largestSize, show } from "@ostwald/numerics/internal";
import { type Plant, STEP_PATH } from "../plant";
import { stoppedAtZero } from "../reaction";
import { Differences } from "../space/differences";
import type { Stepping } from "../tube";
import type { Course } from "./course";
import type { FeedLaw, RunSettings } from "./feed-law";

/** The steps between two looks at the signal and at the explicit scheme's stability. */
const BETWEEN_CHECKS = 16;
const MOST_ITERATIONS = 50;

/** Writes the states one step after `x`, for an input that is held over the step. */
type Step = (x: Float64Array, u: number, next: Float64Array) => void;

function explicitStep(plant: Plant, step: number): Step {
  const { size, tube, isNonlinear, restSlopes } = plant;
  const { grid } = tube;
  if (!isNonlinear && grid instanceof Differences) return (x, u, next) => grid.advance(x, u, restSlopes, step, next);
  return (x, u, next) => {
    plant.rates(x, u, next);
    for (let i = 0; i < size; i++) next[i] = x[i] + step * next[i];
  };
}

/** The theta method, by Newton's iteration. For a linear plant one factorization and one iteration are exact. */
function implicitStep(plant: Plant, { step, implicitness }: Stepping): Step {
  const { size, isNonlinear, tube, rest, scale } = plant;
  const span = implicitness * step;
  const [first, change] = [new Float64Array(size), new Float64Array(size)];
  const precision = 1e-11 * scale + 1e-14 * largestSize(rest.states);
  if (!isNonlinear) plant.factor(first, span);
  return (x, u, next) => {
    plant.rates(x, u, first);
    for (let i = 0; i < size; i++) {
      next[i] = x[i];
      change[i] = first[i] / implicitness;
    }
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      if (isNonlinear) plant.factor(next, span);
      tube.grid.solve(change);
      for (let i = 0; i < size; i++)
        next[i] += isNonlinear ? stoppedAtZero(rest.states[i] + next[i], change[i], scale) : change[i];
      if (!isNonlinear || largestSize(change) <= precision) return;
      plant.rates(next, u, change);
      for (let i = 0; i < size; i++) change[i] += (1 / implicitness - 1) * first[i] - (next[i] - x[i]) / span;
    }
    const detail = `the implicit step ${show(step)} does not converge with this reaction. Try a shorter one.`;
    throw new ComputationError("not-converged", detail, STEP_PATH);
  };
}

/** `start` holds the plant's states and the law's, and the course's times lie on steps. */
export function runInSteps(
  plant: Plant,
  stepping: Stepping,
  law: FeedLaw,
  start: Float64Array,
  course: Course,
  settings: RunSettings,
): void {
  const { step, implicitness } = stepping;
  const advance = implicitness === 0 ? explicitStep(plant, step) : implicitStep(plant, stepping);
  const marks = course.times.map((t) => Math.round(t / step));
  const last = marks[marks.length - 1];
  let [x, next, cost] = [start.slice(), start.slice(), 0];
  plant.requireStable([start, new Float64Array(plant.size)]);
  for (let k = 0; ; k++) {
    const u = law.input(k * step, x);
    const y = plant.outlet(x, u);
    if (!Number.isFinite(cost + y))
      throw new ComputationError("not-finite", `the concentration has run away by t = ${show(k * step)}`);
    while (course.count < marks.length && marks[course.count] === k) course.record(x, u, y, cost);
    if (k === last) return;
    if (k % BETWEEN_CHECKS === 0) {
      checkpoint(settings, k / last);
      if (plant.isNonlinear) plant.requireStable([x], k * step);
    }
    cost += step * (y * y + settings.inputWeight * u * u);
    advance(x, u, next);
    law.own?.advance(x, u, next);
    const spare = x;
    x = next;
    next = spare;
  }
}
