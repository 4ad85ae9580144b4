import { ComputationError, type FieldPath, InputError, type Warning } from "@ostwald/numerics";
import { freeNames, invalidValue } from "@ostwald/numerics/internal";
import type { JointModel } from "../joint/problem/model";
import { prepareJoint, typicalPoint } from "../joint/problem/prepare";
import type { JointProblem } from "../joint/problem/problem";
import { typicalSize } from "../problem/breakpoints";
import type { CompiledLaw } from "../problem/model";
import { prepare } from "../problem/prepare";
import type { Problem } from "../problem/problem";
import type { Instant } from "../run/instant";
import type { SteadyModel } from "./scheme";
import { instantOf, isClosed } from "./start-up";

/** A problem whose laws do not depend on time. Its initial values are where the search starts. */
export interface SteadyProblem extends Omit<Problem, "time"> {
  readonly time?: "steady";
}

/** The same in several coordinates. */
export interface JointSteadyProblem extends Omit<JointProblem, "time"> {
  readonly time?: "steady";
}

const TRIAL_TIMES = [1e-6, 1e-3, 0.7, 23, 1.3e3, 1.7e5, 1.9e7, 1e15];

/** Their sizes are points. */
function jointLaws(model: JointModel): [FieldPath, CompiledLaw | undefined][] {
  const { growth, nucleation, aggregation, breakage, removal, feed } = model;
  const laws = [
    ...growth.map((law, d) => [["growth", d], law]),
    [["nucleation", "rate"], nucleation?.rate],
    [["aggregation"], aggregation?.kernel],
    ...(aggregation?.merge ?? []).map((rule, d) => [
      ["aggregation", "merge", d],
      typeof rule === "number" ? undefined : rule,
    ]),
    [["breakage", "rate"], breakage?.rate],
    [["removal"], removal],
    [["feed", "rate"], feed?.rate],
  ];
  return laws as [FieldPath, CompiledLaw | undefined][];
}

function namedLaws(model: SteadyModel): [FieldPath, CompiledLaw | undefined][] {
  const { growth, dispersion, nucleation, aggregation, breakage, removal, feed, states, delays } = model;
  return [
    ...(model.joint ? jointLaws(model.joint) : []),
    [["growth"], growth],
    [["dispersion"], dispersion],
    [["nucleation", "rate"], nucleation?.rate],
    [["aggregation"], aggregation],
    [["breakage", "rate"], breakage?.rate],
    [["removal"], removal],
    [["feed", "rate"], feed?.rate],
    [["outflow"], model.outflow],
    ...states.map(({ name, rate }): [FieldPath, CompiledLaw | undefined] => [["states", name, "rate"], rate]),
    ...delays.map(({ name, of }): [FieldPath, CompiledLaw] => [["delays", name], of]),
  ];
}

/** A formula shows whether it uses t. A function is tried at other times, with all else as `now` has it. */
export function requireAutonomous(model: SteadyModel, now: Instant, size: number): void {
  const { joint } = model;
  const x = joint ? (typicalPoint(joint, joint.coordinates.length) as never) : size;
  const valueAt = (law: CompiledLaw, t: number): number => {
    now.earliest = t;
    const value = law.unchecked(now)(x, x);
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
function requireOutlet(model: SteadyModel): void {
  const { removal, nucleation, feed, aggregation, breakage } = model.joint ?? model;
  // Only in one coordinate can particles leave by dissolving.
  if (removal || (model.growth && (nucleation || feed)) || (isClosed(model) && aggregation && breakage)) return;
  const reason =
    nucleation || feed
      ? "particles enter and none leave"
      : "no particles enter or leave, so the vessel ends in a state that depends on the way there, if in any";
  const detail = `there is no steady state: ${reason}. Add removal, or run in time.`;
  throw new ComputationError("no-steady-state", detail, ["removal"]);
}

function prepareSteady(problem: SteadyProblem | JointSteadyProblem): { model: SteadyModel; warnings: Warning[] } {
  const timed = { ...problem, time: { end: 0 } };
  if (!Array.isArray(problem.coordinate)) return prepare(timed as Problem);
  const { model: joint, warnings } = prepareJoint(timed as JointProblem);
  if (joint.dispersion.some(Boolean)) {
    const detail = "no steady method takes dispersion in several coordinates. Run in time with finite-volume.";
    throw new InputError("unsupported", detail, ["dispersion"]);
  }
  return { model: { ...joint.vessel, joint }, warnings };
}

export function steadyModel(problem: SteadyProblem | JointSteadyProblem): { model: SteadyModel; warnings: Warning[] } {
  if (typeof problem !== "object" || problem === null) throw invalidValue([], "a problem", problem);
  if ((problem.time ?? "steady") !== "steady") throw invalidValue(["time"], '"steady" or no value', problem.time);
  const { model, warnings } = prepareSteady(problem);
  if (model.feed?.course) {
    const path = ["feed", "course"];
    throw new InputError("depends-on-time", "this belongs to a run in time, and not to a steady state", path);
  }
  requireAutonomous(model, instantOf(model), typicalSize(model));
  requireOutlet(model);
  return { model, warnings };
}
