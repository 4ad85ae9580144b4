import { type FieldPath, type LeastSquaresProblem, OstwaldError } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys } from "@ostwald/numerics/internal";
import type { Experiment, KineticsProblem, TrialValues } from "./experiment";
import { measurementsOf, observe } from "./observe";
import { adaptivePrecision, withinSteps } from "./solve-experiment";

/** A trial that takes so many times the steps of the start, and more than the least, counts as failed. */
const STEP_FACTOR = 30;
const LEAST_STEPS = 5000;
const REMEMBERED = 8;

export function namedValues({ parameters }: KineticsProblem, values: ArrayLike<number>): TrialValues {
  return Object.fromEntries(parameters.map(({ name }, j) => [name, values[j]]));
}

/** Runs `work`, and puts `base` before the path of its error. */
export function under<Result>(base: FieldPath, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof OstwaldError) || error.code === "cancelled") throw error;
    throw new (error.constructor as typeof OstwaldError)(error.code, error.detail, [...base, ...error.path]);
  }
}

interface Survey {
  /** Those of closed moments. Infinite for any other method, whose steps cost far more. */
  readonly cheapSteps: number;
  readonly mostSteps: number;
  readonly precision: number;
  readonly isRough: boolean;
}

/** Solves a run roughly at the starting values, to learn what it costs and how noisy it is. */
function survey(experiment: Experiment, start: TrialValues): Survey {
  try {
    const { result, steps } = withinSteps(Infinity, (signal) => observe(experiment, start, { signal, rough: true }));
    return {
      cheapSteps: result.courses.every(({ method }) => method === "closed-moments") ? steps : Infinity,
      mostSteps: Math.max(STEP_FACTOR * steps, LEAST_STEPS),
      precision: Math.max(...result.courses.map(({ precision }) => precision)),
      isRough: result.courses.some(({ isRough }) => isRough),
    };
  } catch {
    // Other starts may work. If none does, the search throws this error again.
    return {
      cheapSteps: Infinity,
      mostSteps: STEP_FACTOR * LEAST_STEPS,
      precision: adaptivePrecision(experiment.tolerance),
      isRough: true,
    };
  }
}

/** Remembers the last few results by the values that each one read, so a run is not solved again for another run's parameter. */
function remembering<Result>(work: (values: TrialValues) => Result): (values: TrialValues) => Result {
  let recent: { read: Map<string, number>; result: Result }[] = [];
  return (values: TrialValues): Result => {
    let entry = recent.find(({ read }) => [...read].every(([name, value]) => values[name] === value));
    if (!entry) {
      const read = new Map<string, number>();
      const get = (_: TrialValues, name: string): number => {
        if (Object.hasOwn(values, name)) read.set(name, values[name]);
        return values[name];
      };
      entry = { read, result: work(new Proxy(values, { get })) };
    }
    recent = [entry, ...recent.filter((other) => other !== entry)].slice(0, REMEMBERED);
    return entry.result;
  };
}

/** The problem, and the steps of closed moments that one trial of it takes: infinite if it needs another method. */
export function leastSquaresOf(problem: KineticsProblem): { squares: LeastSquaresProblem; cheapSteps: number } {
  requireKnownKeys(problem, [], ["parameters", "experiments"]);
  const { parameters, experiments } = problem;
  const requireList = (list: unknown, path: FieldPath): void => {
    if (!Array.isArray(list) || list.length === 0) throw invalidValue(path, "a list that is not empty", list);
  };
  requireList(parameters, ["parameters"]);
  requireList(experiments, ["experiments"]);
  const data = experiments.flatMap((experiment, e) => {
    const path = ["experiments", e];
    requireKnownKeys(experiment, path, ["model", "observations", "method", "tolerance"]);
    if (typeof experiment.model !== "function") throw invalidValue([...path, "model"], "a function", experiment.model);
    requireList(experiment.observations, [...path, "observations"]);
    return experiment.observations.map((one, i) => measurementsOf(one, [...path, "observations", i]));
  });
  const start = Object.fromEntries(parameters.map((parameter) => [parameter?.name, parameter?.start]));
  const surveys = experiments.map((experiment) => survey(experiment, start));
  const modelOf = (rough: boolean): Pick<LeastSquaresProblem, "predict" | "precision"> => {
    const solvers = experiments.map((experiment, e) => {
      const isSurveyed = rough || !surveys[e].isRough;
      const predict = remembering((values) => {
        const most = isSurveyed ? surveys[e].mostSteps : Infinity;
        const { result } = withinSteps(most, (signal) => observe(experiment, values, { signal, rough }));
        return result.predicted.flatMap((column) => [...column]);
      });
      return { predict, precision: isSurveyed ? surveys[e].precision : adaptivePrecision(experiment.tolerance) };
    });
    return {
      precision: Math.max(...solvers.map(({ precision }) => precision)),
      predict(trial: Float64Array): number[] {
        const values = namedValues(problem, trial);
        return solvers.flatMap(({ predict }, e) => under(["experiments", e], () => predict(values)));
      },
    };
  };
  const squares = {
    parameters,
    measured: data.flatMap(({ measured }) => measured),
    sd: data.flatMap(({ sd }) => sd),
    ...modelOf(false),
    rough: surveys.some(({ isRough }) => isRough) ? modelOf(true) : undefined,
  };
  return { squares, cheapSteps: surveys.reduce((sum, { cheapSteps }) => sum + cheapSteps, 0) };
}
