import {
  type LeastSquaresFit,
  type MultiStartOptions,
  multiStart,
  OstwaldError,
  type RunControl,
  serveLeastSquares,
  type Warning,
} from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { Experiment, KineticsProblem, MeasuredSeries, TrialValues } from "./experiment";
import { leastSquaresOf, namedValues, under } from "./objective";
import { measurementsOf, needsDistribution, observe } from "./observe";

const CURVE_POINTS = 101;
/** In steps for one iteration of every start. Less is done before workers would have loaded and warmed up. */
const BRIEF_WORK = 30_000;

/** An observation beside the fitted model. For a distribution, the values are the shares of its classes. */
export interface Comparison {
  measured: number[];
  sd: number[];
  model: Float64Array;
  /** The model at even times from 0 to the end of the run. `null` for what comes from a size distribution. */
  curve: { t: Float64Array; model: Float64Array } | null;
}

export interface FittedExperiment {
  observations: Comparison[];
  /** The methods that solved the run. */
  methods: string[];
  /** The solver's relative error at the optimum, or `null` if it cannot be known. */
  errorEstimate: number | null;
  balanceError: number;
  warnings: Warning[];
}

export interface KineticsFit extends LeastSquaresFit {
  experiments: FittedExperiment[];
}

function curvesOf(experiment: Experiment, values: TrialValues, { signal }: RunControl): Comparison["curve"][] {
  const system = experiment.model(values);
  const times = experiment.observations.flatMap(({ t }) => (typeof t === "number" ? t : Array.from(t)));
  const end = times.reduce((latest, t) => Math.max(latest, t));
  const t = Float64Array.from({ length: CURVE_POINTS }, (_, i) => end * (i / (CURVE_POINTS - 1)));
  const smooth = experiment.observations.filter((one) => !needsDistribution(one, system, values)) as MeasuredSeries[];
  const solveAt = (at: Float64Array): Comparison["curve"][] | undefined => {
    try {
      const observations = smooth.map((one) => ({ ...one, t: at }));
      const { predicted } = observe({ ...experiment, observations }, values, { signal });
      return experiment.observations.map((one) => {
        const model = predicted[smooth.indexOf(one as MeasuredSeries)];
        return model ? { t: at, model } : null;
      });
    } catch (error) {
      if (error instanceof OstwaldError && error.code === "not-finite") return undefined;
      throw error;
    }
  };
  // A formula such as ln(m0) may have no value at the start, or between the measurements.
  return solveAt(t) ?? solveAt(t.slice(1)) ?? experiment.observations.map(() => null);
}

function examine(experiment: Experiment, values: TrialValues, control: RunControl): FittedExperiment {
  const { predicted, courses } = observe(experiment, values, { verify: true, signal: control.signal });
  const curves = curvesOf(experiment, values, control);
  const estimates = courses.map(({ errorEstimate }) => errorEstimate ?? Number.NaN);
  const warnings = courses.flatMap((course) => course.warnings);
  return {
    observations: experiment.observations.map((one, i) => ({
      ...measurementsOf(one, []),
      model: predicted[i],
      curve: curves[i],
    })),
    methods: [...new Set(courses.map(({ method }) => method))],
    errorEstimate: estimates.some(Number.isNaN) ? null : Math.max(...estimates),
    balanceError: Math.max(...courses.map(({ balanceError }) => balanceError)),
    warnings: [...new Map(warnings.map((warning) => [warning.code, warning])).values()],
  };
}

/** Warns if the solver's error is not small beside the residuals, since the parameters then make up for it. */
function solverWarnings(
  { sumOfSquares }: LeastSquaresFit,
  fitted: readonly FittedExperiment[],
  problem: KineticsProblem,
): Warning[] {
  const squares = fitted.flatMap(({ observations, errorEstimate }) =>
    observations.flatMap(({ model, sd }) => sd.map((own, i) => (((errorEstimate ?? 0) * model[i]) / own) ** 2)),
  );
  const missed = fitted.filter(
    ({ errorEstimate }, e) => (errorEstimate ?? 0) > (problem.experiments[e].tolerance ?? 1e-3),
  );
  if (missed.length === 0 || squares.reduce((a, b) => a + b) < 0.1 * sumOfSquares) return [];
  const worst = Number(Math.max(...missed.map(({ errorEstimate }) => errorEstimate ?? 0)).toPrecision(2));
  const message = `The solver's error, about ${show(worst)}, is not small beside the residuals and may bias the values. Use the method auto, or a finer one.`;
  return [{ code: "solver-error", message }];
}

/** Fits the parameters of a crystallizer or a population balance to several runs at once. */
export async function fitKinetics(problem: KineticsProblem, options: MultiStartOptions = {}): Promise<KineticsFit> {
  const { squares, cheapSteps } = leastSquaresOf(problem);
  const { starts = 4, bootstrap = 0 } = options;
  const work = cheapSteps * (problem.parameters.length + 1) * (starts + bootstrap / 3);
  const fit = await multiStart(squares, {
    ...options,
    threads: options.threads ?? (work < BRIEF_WORK ? 1 : undefined),
  });
  const values = namedValues(
    problem,
    fit.parameters.map(({ value }) => value),
  );
  const experiments = problem.experiments.map((one, e) =>
    under(["experiments", e], () => examine(one, values, options)),
  );
  return { ...fit, experiments, warnings: [...fit.warnings, ...solverWarnings(fit, experiments, problem)] };
}

/** The one call of a worker module for `fitKinetics`. `problemOf` builds the same problem from `worker.data`. */
export function serveKineticsFit<Data>(problemOf: (data: Data) => KineticsProblem): void {
  serveLeastSquares((data: Data) => leastSquaresOf(problemOf(data)).squares);
}
