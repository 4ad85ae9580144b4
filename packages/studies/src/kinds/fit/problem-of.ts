import type { Experiment, KineticsProblem, Observation } from "@ostwald/crystallizer";
import type { Expression } from "@ostwald/numerics";
import { inSI, withValue } from "../inner-study/keys";
import type { Estimate } from "./model/estimates";
import { type BuiltModel, MODEL_KINDS } from "./model/model-kinds";
import type { PlannedRun } from "./model/plan";

type Values = Readonly<Record<string, number>>;

/** The parameters of the fit. Those of single runs stand together. */
export function estimatesOf(runs: readonly PlannedRun[]): Estimate[] {
  const all = runs[0].estimates.flatMap((_, i) => runs.map(({ estimates }) => estimates[i]));
  return all.filter(({ parameter }, i) => all.findIndex((other) => other.parameter.name === parameter.name) === i);
}

export function withEstimates<Data>(data: Data, { estimates }: PlannedRun, values: Values): Data {
  return estimates.reduce(
    (keys, { key, parameter, dimension }) => withValue(keys, key, inSI(values[parameter.name], dimension)),
    data,
  );
}

function experimentOf(run: PlannedRun): Experiment {
  const kind = MODEL_KINDS[run.kind];
  const atStart = kind.build(run.study, run.files);
  const names = Object.keys(atStart.observables());
  let last: { values: Values; model: BuiltModel } | undefined;
  const builtAt = (values: Values): BuiltModel => {
    if (last?.values !== values) last = { values, model: kind.build(withEstimates(run.study, run, values), run.files) };
    return last.model;
  };
  const series = run.series.map(({ expression, t, measured, sd = 1 }): Observation => {
    const quantity = (values: Values): Expression => builtAt(values).scope.law(expression, [], names);
    return {
      quantity: names.includes(String(expression)) ? { kind: "name", name: String(expression) } : quantity,
      t,
      measured,
      sd,
    };
  });
  return {
    model: (values) => builtAt(values).system,
    observations: [...series, ...run.distributions.map(({ t, classes, sd }) => ({ t, classes, sd }))],
    method: atStart.method,
    tolerance: atStart.options.tolerance,
  };
}

/** The same in every thread. */
export function problemOf(runs: readonly PlannedRun[]): KineticsProblem {
  return { parameters: estimatesOf(runs).map(({ parameter }) => parameter), experiments: runs.map(experimentOf) };
}
