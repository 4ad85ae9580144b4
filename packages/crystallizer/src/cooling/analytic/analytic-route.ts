import { InputError, type Warning } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { infeasible, rounded } from "../infeasible";
import type { AnalyticSolution, Recipe } from "../problem";
import { groupMoments } from "../reduced/groups";
import type { Task } from "../task";
import { convolutionModel } from "./convolution";
import { internalModel } from "./internal-moments";
import { evenEdges, optimalPace } from "./minimum-principle";
import type { MomentModel } from "./moment-model";
import { type PowerLaws, powerLawsOf } from "./power-laws";
import { sizeCoordinate } from "./size-coordinate";
import { type Course, courseOf } from "./temperature-course";

/** Without a limit the last growth is infinitely fast. This many times the mean rate gives the same cost. */
const UNLIMITED = 1e6;
/** The series may miss the mass of the seeds by the first share without a warning, and by the second at most. */
const SERIES_DOUBT = 1e-3;
const SERIES_FAULT = 0.2;

export interface AnalyticRoute {
  readonly solution: AnalyticSolution;
  readonly course: Course;
  /** The key of the limit on the growth rate, if there is one. */
  readonly limit?: "growthRate" | "supersaturation";
  /** The recipe that holds S constant instead. */
  steadyRecipe(): Recipe | undefined;
  /** Why the recipe, if there is none, cannot be had. */
  noTemperature(): InputError;
  readonly warnings: Warning[];
}

function momentModels(task: Task, laws: PowerLaws, order: number | undefined): [MomentModel?, MomentModel?] {
  const { model, massPerMoment } = task.vessel;
  const { points } = model.initial;
  const [m0, m1, , m3, m4] = groupMoments(points, 1);
  const target = task.demands[0].value / massPerMoment;
  const counts = (x: number, i: number): boolean => points.numbers[i] * (1 / m0 + x ** 4 / m4) > 1e-20;
  const sizes = points.sizes.filter(counts);
  const largest = 1e3 * sizes[sizes.length - 1] * Math.cbrt(target / m3);
  const coordinate = sizeCoordinate(laws.sizeFactor, (0.01 * m1) / m0, largest);
  const seeds = {
    lengths: sizes.map(coordinate.lengthOf),
    numbers: points.numbers.filter((_, i) => counts(points.sizes[i], i)),
  };
  const exact = convolutionModel(coordinate, laws.sizeFactor, seeds, target, m4 / m3);
  if (order === undefined || !exact) return [exact, exact];
  if (!laws.sizeFormula) {
    throw new InputError("unsupported", "a series needs the size factor as a formula, not a function", ["seriesOrder"]);
  }
  return [exact, internalModel(laws.sizeFormula, order, seeds, target, m4 / m3)];
}

function checkSeries(exact: MomentModel, series: MomentModel | undefined): Warning[] {
  const gap = (tau: number): number => Math.abs((series?.seedMoment(tau) ?? Infinity) / exact.seedMoment(tau) - 1);
  const miss = Math.max(gap(0), gap(exact.end));
  if (miss <= SERIES_DOUBT) return [];
  const finding = `misses the mass of the seeds${miss < Infinity ? ` by ${show(Number((100 * miss).toPrecision(2)))}%` : ""}`;
  if (miss <= SERIES_FAULT) {
    return [
      { code: "series-truncated", message: `The series ${finding}. The bounds hold only for the model of its order.` },
    ];
  }
  const detail = `the series ${finding}: the order is too low, or the sizes lie beyond its radius. Leave this out, for the exact model.`;
  throw new InputError("series-diverges", detail, ["seriesOrder"]);
}

/** The solution of Bajcinca and Hofmann, or why it does not apply. Of the limits it knows only those on S and on growth. */
export function analyticRoute(
  task: Task,
  seriesOrder: number | undefined,
  isRequired: boolean,
): AnalyticRoute | string {
  const laws = powerLawsOf(task);
  if (typeof laws === "string") return laws;
  const [exact, series] = momentModels(task, laws, seriesOrder);
  if (!exact) return "the size factor must stay positive and finite at all sizes that the seeds reach";
  const warnings = checkSeries(exact, series);
  const model = series as MomentModel;
  const { duration, limits, window, vessel } = task;
  const growthAt = (S: number): number => laws.growthConstant * (S - 1) ** laws.growthOrder;
  const mostGrowth = Math.min(limits.growthRate, growthAt(limits.supersaturation));
  const key = mostGrowth === limits.growthRate ? "growthRate" : "supersaturation";
  if (model.end >= mostGrowth * duration) {
    // Further limits make the batch longer still, and only the direct route knows by how much.
    if (!isRequired && (window.hasFloor || limits.coolingRate < Infinity)) return "the duration is too short";
    const shortest = rounded(model.end / mostGrowth, "up");
    const most = rounded(vessel.massPerMoment * model.seedMoment(mostGrowth * duration), "down");
    const detail = `${show(duration)} s is too short: at limits.${key} the seeds need ${show(shortest)} s. In the time given they reach ${show(most)} kg.`;
    throw infeasible(detail, ["duration"], shortest);
  }
  const fastest = 1 / Math.min(mostGrowth, (UNLIMITED * model.end) / duration);
  const pace = optimalPace(model, laws, fastest, duration);
  const course = courseOf(task, model, laws, pace);
  return {
    solution: {
      growthLength: model.end,
      limitedFrom: pace.limitedFrom,
      costate: vessel.massPerMoment * pace.costate,
      initialGrowthRate: 1 / pace.at(0),
      ...(model.series && { series: model.series }),
    },
    course,
    limit: mostGrowth < Infinity ? key : undefined,
    steadyRecipe: () =>
      courseOf(task, model, laws, { at: () => duration / model.end, edges: evenEdges(model.end) }).recipe(),
    noTemperature(): InputError {
      const least = vessel.solubilityAt(window.coldest);
      const highest = course.final.c / least;
      const nearest = rounded(key === "growthRate" ? growthAt(Math.max(highest, 1)) : highest, "down");
      const detail =
        `the recipe ends at this limit, with S = ${show(course.final.S)}, but the solubility never falls below ${show(least)}, so no temperature gives it. ` +
        `The most that can be had there is ${show(nearest)}${key === "growthRate" ? " m/s" : ""}. Lower the limit, or give limits.temperature.min.`;
      return infeasible(detail, ["limits", key], nearest);
    },
    warnings,
  };
}
