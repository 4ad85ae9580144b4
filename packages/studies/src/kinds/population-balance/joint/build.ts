import type { FieldPath } from "@ostwald/numerics";
import type { JointProblem } from "@ostwald/pbe-solvers";
import { buildDaughters, KERNEL } from "../../../laws/process-keys";
import { JOINT_METHODS } from "../../../population/methods";
import { buildRun } from "../../../population/run-keys";
import type { SizeFiles } from "../../../population/size-files";
import { PURE, RATE, TIME, times } from "../../../quantity/dimension";
import { requireFreeName, Scope } from "../../../quantity/scope";
import { perBasis, UnitSystem } from "../../../quantity/unit-system";
import type { Value } from "../../../schema/value";
import { type BuiltBalance, buildFeedRate, buildStates } from "../build";
import { Axes } from "./axes";
import { buildJoint } from "./distribution";
import { resultNames } from "./findings";
import type { JointData } from "./schema";

export interface BuiltJoint extends Omit<BuiltBalance, "problem"> {
  readonly problem: JointProblem;
  readonly axes: Axes;
}

const ADDITIVE: readonly Value[] = ["sum", "squares", "cubes"];

/** The names that are formed like moments of so many coordinates, among those in the study and those of order 0 and 1. */
function momentNames(data: JointData): string[] {
  const { coordinate } = data;
  const lowest = [-1, ...coordinate.keys()].map((axis) => `m${coordinate.map((_, d) => Number(d === axis)).join("")}`);
  const written = JSON.stringify(data).match(new RegExp(`(?<=\\W|\\\\[nt])m\\d{${coordinate.length}}\\b`, "g")) ?? [];
  return [...new Set([...lowest, ...written])];
}

export function build(data: JointData, files: SizeFiles, parameters?: Readonly<Record<string, number>>): BuiltJoint {
  const { coordinate, initial, growth, dispersion, feed, breakage } = data;
  const moments = momentNames(data);
  for (const [d, name] of coordinate.entries())
    requireFreeName(name, ["t", ...moments, ...coordinate.slice(0, d)], ["coordinate", d]);
  const stateNames = Object.keys(data.states ?? {});
  const taken = [...coordinate, ...moments, ...resultNames(coordinate)];
  for (const name of stateNames) requireFreeName(name, taken, ["states", name]);
  const scalars = ["t", ...moments, ...stateNames];
  const ofParticle = [...coordinate, ...scalars];
  // The fragments' share is z, and a factor of a product is a formula in x.
  const variables = [...ofParticle, "x", "z"];
  const scope = new Scope(
    data,
    { variables, reserved: [...variables, ...taken], sizes: coordinate },
    new UnitSystem(),
    parameters,
  );
  const axes = new Axes(coordinate, scope);
  const setting = { scope, axes, files };

  const nucleation = typeof data.nucleation === "object" ? data.nucleation : { rate: data.nucleation, size: undefined };
  const { kernel, merge } =
    typeof data.aggregation === "object" ? data.aggregation : { kernel: data.aggregation, merge: undefined };
  const kernelPath = typeof data.aggregation === "object" ? ["aggregation", "kernel"] : ["aggregation"];
  const growthOf = (rate: Value, path: FieldPath, axis: number): ReturnType<Scope["law"]> => {
    const given = scope.dimensionOf(rate, path);
    const size = axes.learn(axis, given && times(given, TIME));
    return scope.law(rate, path, ofParticle, size && times(size, RATE));
  };
  const dispersionOf = (rate: Value, path: FieldPath, axis: number): ReturnType<Scope["law"]> => {
    const size = axes.learn(axis, undefined);
    return scope.law(rate, path, ofParticle, size && times(RATE, size, 2));
  };
  const particles = {
    mass: scope.optionalLaw(data.mass, ["mass"], coordinate),
    initial: initial && buildJoint(initial, ["initial"], setting),
    nucleation:
      nucleation.rate === undefined
        ? undefined
        : {
            rate: scope.law(nucleation.rate, ["nucleation", "rate"], scalars, perBasis(RATE)),
            size: nucleation.size && axes.point(nucleation.size, ["nucleation", "size"]),
          },
    feed: feed && {
      rate: buildFeedRate(feed.rate, scope, scalars),
      distribution: buildJoint(feed.distribution, ["feed", "distribution"], setting),
    },
    growth: growth && axes.each(growth, ["growth"], growthOf),
    dispersion: dispersion && axes.each(dispersion, ["dispersion"], dispersionOf),
    aggregation:
      kernel === undefined
        ? undefined
        : {
            kernel: scope.law(kernel, kernelPath, ofParticle, KERNEL),
            merge: merge?.map((rule, d) =>
              ADDITIVE.includes(rule) ? rule : scope.law(rule, ["aggregation", "merge", d], ofParticle),
            ),
          },
    breakage: breakage && {
      ...breakage,
      rate: scope.law(breakage.rate, ["breakage", "rate"], ofParticle, RATE),
      daughters: buildDaughters(breakage.daughters, ["breakage", "daughters"], {
        scope,
        coordinate: "volume",
        scalars,
      }),
    },
    removal: scope.optionalLaw(data.removal, ["removal"], ofParticle, RATE),
  };
  const { states, stateUnits } = buildStates(data, scope, scalars);
  const sizes = coordinate.map((_, axis) => axes.learn(axis, undefined));
  const { time, method, options } = buildRun(data, scope, scalars, PURE, (given, setting) =>
    JOINT_METHODS.build(given, { ...setting, sizes }),
  );
  const problem = { coordinate, ...particles, states: states as JointProblem["states"], time };
  return { problem, method, options, scope, stateUnits, axes };
}
