import { ComputationError } from "@ostwald/numerics";
import { checkpoint, createStepper, largestSize, show } from "@ostwald/numerics/internal";
import type { Plant } from "../plant";
import type { Course } from "./course";
import type { FeedLaw, RunSettings } from "./feed-law";

const MOST_STEPS = 100_000;

/** By Radau IIA, with the cost as a last state. `start` holds the plant's states and the law's. */
export function runAdaptively(
  plant: Plant,
  law: FeedLaw,
  start: Float64Array,
  course: Course,
  settings: RunSettings,
): void {
  const { times } = course;
  const { inputWeight, tolerance } = settings;
  const costAt = start.length;
  const end = times[times.length - 1];
  const floor = tolerance * plant.scale + 1e-14 * largestSize(plant.rest.states);
  const stepper = createStepper({
    method: "radau",
    rates: (t: number, x: Float64Array, rates: Float64Array): void => {
      const u = law.input(t, x);
      plant.rates(x, u, rates);
      law.own?.advance(x, u, rates);
      rates[costAt] = plant.outlet(x, u) ** 2 + inputWeight * u * u;
    },
    allowedError: (_before: Float64Array, after: Float64Array, allowed: Float64Array): void => {
      for (let i = 0; i < costAt; i++) allowed[i] = floor + tolerance * Math.abs(after[i]);
      allowed[costAt] = floor * plant.scale * plant.tube.residenceTime + tolerance * Math.abs(after[costAt]);
    },
  });
  const state = Float64Array.of(...start, 0);
  const report = (): void => {
    while (course.count < times.length && times[course.count] <= stepper.t) {
      const t = times[course.count];
      if (t === stepper.t) state.set(stepper.y);
      else stepper.interpolate(t, state);
      const u = law.input(t, state);
      course.record(state, u, plant.outlet(state, u), state[costAt]);
    }
  };
  stepper.restart(0, state);
  report();
  for (const limit of [...Array.from(law.jumps ?? []).filter((t) => t > 0 && t < end), end]) {
    if (stepper.t > 0) stepper.restart(stepper.t, stepper.y.slice());
    while (stepper.t < limit) {
      if (stepper.cost.steps > MOST_STEPS) {
        const detail = `${MOST_STEPS} steps reached only t = ${show(stepper.t)}. Try a larger tolerance, or a fixed step.`;
        throw new ComputationError("too-many-steps", detail, ["time", "end"]);
      }
      checkpoint(settings, stepper.t / end);
      stepper.step(limit, end);
      report();
    }
  }
}
