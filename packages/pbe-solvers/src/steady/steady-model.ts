import { ComputationError, type FieldPath, InputError, type Warning } from "@ostwald/numerics";
import { freeNames, invalidValue } from "@ostwald/numerics/internal";
import { typicalSize } from "../problem/breakpoints";
import type { CompiledLaw, Model } from "../problem/model";
import { prepare } from "../problem/prepare";
import type { Problem } from "../problem/problem";
import { Instant } from "../run/instant";
import { isClosed } from "./start-up";

/** A problem whose laws do not depend on time. Its initial values are where the search starts. */
export interface SteadyProblem extends Omit<Problem, "time" | "outflow"> {
  readonly time?: "steady";
}

const TRIAL_TIMES = [1e-6, 1e-3, 0.7, 23, 1.3e3, 1.7e5, 1.9e7, 1e15];

function namedLaws(model: Model): [FieldPath, CompiledLaw | undefined][] {
  const { growth, dispersion, nucleation, aggregation, breakage, removal, feed, states, delays } = model;
  return [
    [["growth"], growth],
    [["dispersion"], dispersion],
    [["nucleation", "rate"], nucleation?.rate],
    [["aggregation"], aggregation],
    [["breakage", "rate"], breakage?.rate],
    [["removal"], removal],
    [["feed", "rate"], feed?.rate],
    ...states.map(({ name, rate }): [FieldPath, CompiledLaw | undefined] => [["states", name, "rate"], rate]),
    ...delays.map(({ name, of }): [FieldPath, CompiledLaw] => [["delays", name], of]),
  ];
}

/** A formula shows whether it uses t. A function is tried at other times, with all else as `now` has it. */
export function requireAutonomous(model: Model, now: Instant, size: number): void {
  const valueAt = (law: CompiledLaw, t: number): number => {
    now.earliest = t;
    const value = law.unchecked(now)(size, size);
    now.earliest = -Infinity;
    return value;
  };
  for (const [path, law] of namedLaws(model)) {
    if (!law) continue;
    const varies = law.expression
      ? freeNames(law.expression).has("t")
      : TRIAL_TIMES.some((t) => !Object.is(valueAt(law, t), valueAt(law, 0)));
    if (!varies) continue;
    const detail = "this depends on time, so there is no steady state. Give its final value, or run in time.";
    throw new InputError("depends-on-time", detail, path);
  }
}

/** Refuses a vessel that cannot come to rest, or whose rest depends on the way there. */
function requireOutlet(model: Model): void {
  const { removal, growth, nucleation, feed, aggregation, breakage } = model;
  if (removal || (growth && (nucleation || feed)) || (isClosed(model) && aggregation && breakage)) return;
  const reason =
    nucleation || feed
      ? "particles enter and none leave"
      : "no particles enter or leave, so the vessel ends in a state that depends on the way there, if in any";
  const detail = `there is no steady state: ${reason}. Add removal, or run in time.`;
  throw new ComputationError("no-steady-state", detail, ["removal"]);
}

export function steadyModel(problem: SteadyProblem): { model: Model; warnings: Warning[] } {
  if (typeof problem !== "object" || problem === null) throw invalidValue([], "a problem", problem);
  if ((problem.time ?? "steady") !== "steady") throw invalidValue(["time"], '"steady" or no value', problem.time);
  if (Array.isArray(problem.coordinate)) {
    throw new InputError("unsupported", "steady states are found in one coordinate only", ["coordinate"]);
  }
  const { model, warnings } = prepare({ ...problem, time: { end: 0 } });
  if (model.feed?.course || model.outflow) {
    const path = model.outflow ? ["outflow"] : ["feed", "course"];
    throw new InputError("depends-on-time", "this belongs to a run in time, and not to a steady state", path);
  }
  requireAutonomous(model, new Instant(model), typicalSize(model));
  requireOutlet(model);
  return { model, warnings };
}
