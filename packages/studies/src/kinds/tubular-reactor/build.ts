import type { FieldPath } from "@ostwald/numerics";
import type { ReactorTransition } from "@ostwald/reduced-order";
import { dimension, LENGTH, PURE, siUnit, TIME, times } from "../../quantity/dimension";
import { Scope } from "../../quantity/scope";
import { UnitSystem } from "../../quantity/unit-system";
import { outputTimes } from "../../schema/outputs";
import type { Value } from "../../schema/value";
import type { TubularReactorData } from "./schema";

/** Each is absent where the study gave bare numbers. */
export type Units = Partial<Record<"length" | "time" | "concentration" | "cost", string>>;

const VARIABLES = ["U", "z"];

export function build(data: TubularReactorData): { problem: ReactorTransition; units: Units; warnings: string[] } {
  // Concentrations get a scope of their own, since a volume in their unit says nothing of the tube's lengths.
  const [scope, contents] = [0, 1].map(
    () => new Scope(data, { variables: VARIABLES, reserved: VARIABLES, sizes: [] }, new UnitSystem()),
  );
  const { reactor, discretization, transition, reduction, inputBounds, time } = data;
  // The concentration may be in any measure, if it is the same throughout.
  const measure =
    scope.dimensionOf(transition.to, ["transition", "to"]) ??
    scope.dimensionOf(transition.from, ["transition", "from"]);
  const concentration = (value: Value, path: FieldPath): number => contents.number(value, path, measure ?? PURE);
  const bound = (key: "min" | "max"): number | undefined =>
    inputBounds?.[key] === undefined ? undefined : concentration(inputBounds[key], ["inputBounds", key]);
  const end = scope.number(time.end, ["time", "end"], TIME);
  const problem: ReactorTransition = {
    reactor: {
      length: scope.number(reactor.length, ["reactor", "length"], LENGTH),
      velocity: scope.number(reactor.velocity, ["reactor", "velocity"], dimension({ m: 1, s: -1 })),
      dispersion: scope.number(reactor.dispersion, ["reactor", "dispersion"], dimension({ m: 2, s: -1 })),
      reaction: contents.optionalLaw(data.reaction, ["reaction"], VARIABLES, times(measure ?? PURE, TIME, -1)),
    },
    discretization:
      discretization.name === "collocation"
        ? discretization
        : { ...discretization, step: scope.optionalNumber(discretization.step, ["discretization", "step"], TIME) },
    transition: {
      from: concentration(transition.from, ["transition", "from"]),
      to: concentration(transition.to, ["transition", "to"]),
    },
    controller: data.controller,
    reduction: reduction && {
      ...reduction,
      snapshotsUntil: scope.optionalNumber(reduction.snapshotsUntil, ["reduction", "snapshotsUntil"], TIME),
    },
    inputWeight: scope.number(data.inputWeight, ["inputWeight"], PURE),
    inputBounds: inputBounds && { min: bound("min"), max: bound("max") },
    holdTime: scope.optionalNumber(data.holdTime, ["holdTime"], TIME),
    time: { end, outputs: time.outputs && outputTimes({ outputs: time.outputs }, end, scope) },
  };
  const { lengthIsSI, timeIsSI } = scope.units;
  const units = {
    length: lengthIsSI ? "m" : undefined,
    time: timeIsSI ? "s" : undefined,
    concentration: measure && siUnit(measure),
    cost: measure && timeIsSI ? siUnit(times(TIME, measure, 2)) : undefined,
  };
  return { problem, units, warnings: [...scope.warnings, ...contents.warnings] };
}
