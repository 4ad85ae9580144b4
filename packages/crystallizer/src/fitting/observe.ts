import { ComputationError, type Expression, type FieldPath, InputError } from "@ostwald/numerics";
import {
  compileExpression,
  freeNames,
  invalidValue,
  requireFinite,
  requireKnownKeys,
  requireNonNegative,
  requireOneOf,
  requirePositive,
  show,
} from "@ostwald/numerics/internal";
import { readFormula } from "../formula";
import { BASES, classShares, sharesOf } from "./class-shares";
import type { Experiment, MeasuredSeries, Observation, TrialValues } from "./experiment";
import {
  type Course,
  classNames,
  coordinateOf,
  type Effort,
  observableNames,
  type System,
  solveExperiment,
} from "./solve-experiment";

/** Checks an observation, and gives the numbers that the model is compared with. */
export function measurementsOf(observation: Observation, path: FieldPath): { measured: number[]; sd: number[] } {
  const each = (given: ArrayLike<number>, keys: string[], check: typeof requireFinite): number[] =>
    Array.from(given ?? [], (value, i) => check(value, [...path, ...keys, i]));
  const isDistribution = "classes" in Object(observation);
  requireKnownKeys(observation, path, isDistribution ? ["t", "classes", "sd"] : ["quantity", "t", "measured", "sd"]);
  let measured: number[];
  if ("classes" in observation) {
    const { edges, amounts, basis } = observation.classes;
    requireNonNegative(observation.t, [...path, "t"]);
    requireOneOf(basis, [...path, "classes", "basis"], BASES);
    measured = [...sharesOf(each(amounts, ["classes", "amounts"], requireNonNegative))];
    if (!measured.some(Boolean)) throw invalidValue([...path, "classes", "amounts"], "an amount above zero", amounts);
    if (edges?.length !== measured.length + 1 || !measured.every((_, i) => edges[i] >= 0 && edges[i + 1] > edges[i])) {
      throw invalidValue([...path, "classes", "edges"], `${measured.length + 1} ascending sizes`, edges);
    }
  } else {
    measured = each(observation.measured, ["measured"], requireFinite);
    const count = each(observation.t, ["t"], requireNonNegative).length;
    if (count !== measured.length || count === 0) {
      throw invalidValue(
        [...path, "t", "length"],
        `a time for each of the ${measured.length} values, and at least one`,
        count,
      );
    }
  }
  const { sd } = observation;
  if (typeof sd !== "object") return { measured, sd: measured.map(() => requirePositive(sd, [...path, "sd"])) };
  if (sd?.length !== measured.length)
    throw invalidValue([...path, "sd", "length"], String(measured.length), sd?.length);
  return { measured, sd: each(sd, ["sd"], requirePositive) };
}

function treeOf({ quantity }: MeasuredSeries, system: System, values: TrialValues, path: FieldPath): Expression {
  const names = [...observableNames(system), ...Object.keys(values)];
  return readFormula(typeof quantity === "function" ? quantity(values) : quantity, { names, path });
}

function usesClasses(tree: Expression, system: System): boolean {
  const used = freeNames(tree);
  return classNames(system).some((name) => used.has(name));
}

/** Whether the observation takes a solve for each of its times, since a solve gives the distribution at its end only. */
export function needsDistribution(observation: Observation, system: System, values: TrialValues): boolean {
  return "classes" in observation || usesClasses(treeOf(observation, system, values, []), system);
}

function notGiven(name: string, { method }: Course, path: FieldPath): InputError {
  const detail = !/^[md]\d|^size/.test(name)
    ? `the model has no ${name.startsWith("T") ? "temperature" : name}`
    : `the method ${method} gives no ${name} here. Use the method auto, and give a whole distribution at the start.`;
  return new InputError("unsupported", detail, path);
}

/** A function from a row of a course to the formula's value there. */
function evaluator(tree: Expression, values: TrialValues, path: FieldPath): (course: Course, row: number) => number {
  const { inputs, bind } = compileExpression(tree, []);
  const names = inputs.map((input) => (input.kind === "name" ? input.name : ""));
  const given = new Float64Array(names.length);
  return (course: Course, row: number): number => {
    for (const [i, name] of names.entries()) {
      given[i] = course.columns.get(name)?.[row] ?? values[name];
      if (Number.isNaN(given[i])) throw notGiven(name, course, path);
    }
    const value = bind(given)(0, 0);
    if (Number.isFinite(value)) return value;
    const detail = `the formula gives ${value} at t = ${show(course.columns.get("t")?.[row])}. Leave out that time, or change the start.`;
    throw new ComputationError("not-finite", detail, path);
  };
}

/** The model's value for each measurement of each observation, and the solves that it took. Paths start at `observations`. */
export function observe(
  experiment: Experiment,
  values: TrialValues,
  options: Effort,
): { predicted: Float64Array[]; courses: Course[] } {
  const { observations } = experiment;
  const system = experiment.model(values);
  const pathOf = (i: number): FieldPath => ["observations", i, "quantity"];
  const trees = observations.map((one, i) => ("classes" in one ? undefined : treeOf(one, system, values, pathOf(i))));
  const fromClasses = trees.map((tree) => !tree || usesClasses(tree, system));
  const inHistory = observations.flatMap((one, i) => ("classes" in one || fromClasses[i] ? [] : Array.from(one.t)));
  const times = [...new Set(inHistory)].sort((a, b) => a - b);
  const rows = new Map(times.map((t, row) => [t, row]));
  const history =
    times.length > 0 ? [solveExperiment(experiment, system, times, { ...options, distribution: false })] : [];
  const ends = new Map<number, Course>();
  const endingAt = (t: number): Course => {
    const course = ends.get(t) ?? solveExperiment(experiment, system, [t], { ...options, distribution: true });
    ends.set(t, course);
    return course;
  };

  const predicted = observations.map((observation, i) => {
    if ("classes" in observation) {
      const course = endingAt(observation.t);
      if (!course.distribution) throw notGiven("size distribution", course, ["observations", i]);
      return classShares(course.distribution, coordinateOf(system), observation.classes);
    }
    const evaluate = evaluator(trees[i] as Expression, values, pathOf(i));
    return Float64Array.from(observation.t, (t) =>
      fromClasses[i] ? evaluate(endingAt(t), 0) : evaluate(history[0], rows.get(t) as number),
    );
  });
  return { predicted, courses: [...history, ...ends.values()] };
}
