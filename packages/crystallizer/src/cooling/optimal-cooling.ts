import { InputError, OstwaldError } from "@ostwald/numerics";
import { checkpoint, partOfRun, requireInteger, requireKnownKeys, requireOneOf } from "@ostwald/numerics/internal";
import { type AnalyticRoute, analyticRoute } from "./analytic/analytic-route";
import { brokenTemperatureLimit, comparedPolicies } from "./comparison";
import { directRoute, missOf } from "./direct/direct-route";
import { touchedLimits } from "./direct/reach";
import { doubtsAbout, passedLimits, rivalsOffTarget } from "./doubts";
import { checkMassBalance } from "./infeasible";
import type { CoolingOptions, CoolingProblem, OptimalCooling } from "./problem";
import { FullModel, policyOf, type Replay } from "./replay";
import { checkTask, PROBLEM_KEYS, type Task } from "./task";
import { celsius } from "./window";

export const OPTION_KEYS: readonly string[] =
  "route seriesOrder intervals method tolerance distribution signal onProgress".split(" ");

/** Does `work`, and puts `key` before the paths of errors that concern none of the `ownKeys`. */
export function withFaultsAt<Result>(key: readonly string[], ownKeys: readonly string[], work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof OstwaldError) || error.path.length === 0 || ownKeys.includes(String(error.path[0])))
      throw error;
    throw new (error.constructor as typeof OstwaldError)(error.code, error.detail, [...key, ...error.path]);
  }
}

/** The replay of the analytic recipe, or why there is none within all limits. */
function analyticReplay(task: Task, analytic: AnalyticRoute | string, full: FullModel): Replay | string {
  if (typeof analytic === "string") return analytic;
  if (!analytic.limit)
    return "its recipe ends in infinitely fast growth unless limits.growthRate or limits.supersaturation is given";
  const recipe = analytic.course.recipe();
  if (!recipe && task.window.hasFloor) return "its recipe breaks limits.temperature.min";
  if (!recipe && analytic.course.final.c / analytic.course.final.S < task.vessel.solubilityAt(task.window.coldest))
    throw analytic.noTemperature();
  if (!recipe) return "its nuclei take so much solute that no temperature gives its supersaturation";
  const broken = brokenTemperatureLimit(task, recipe);
  if (broken) return `its recipe, which starts at ${celsius(recipe.T[0])}, breaks limits.${broken}`;
  const replay = full.replay(recipe);
  return task.demands.slice(1).some((demand) => missOf(demand, replay) < 0)
    ? "its recipe falls short of limits.yield"
    : replay;
}

export function solveTask(task: Task, options: CoolingOptions): OptimalCooling {
  const { method, tolerance = 1e-3, distribution, signal } = options;
  const route = requireOneOf(options.route ?? "auto", ["route"], ["auto", "analytic", "direct"]);
  const order =
    options.seriesOrder === undefined ? undefined : requireInteger(options.seriesOrder, ["seriesOrder"], 3, 30);
  const intervals = requireInteger(options.intervals ?? 20, ["intervals"], 2, 100);
  const mustBeAnalytic = route === "analytic" || order !== undefined;
  if (mustBeAnalytic && (route === "direct" || options.intervals !== undefined)) {
    const [key, other] = route === "direct" ? ["seriesOrder", "direct"] : ["intervals", "analytic"];
    throw new InputError("invalid-value", `has no effect on the ${other} route. Leave it out.`, [key]);
  }
  checkMassBalance(task);
  const full = new FullModel(task, method, { tolerance, distribution, signal });
  const analytic = analyticRoute(task, order, mustBeAnalytic);
  const exact = route === "direct" ? "" : analyticReplay(task, analytic, full);
  if (typeof exact === "string" && mustBeAnalytic) {
    throw new InputError("unsupported", `the analytic route does not apply: ${exact}`, [
      route === "analytic" ? "route" : "seriesOrder",
    ]);
  }
  checkpoint(options, 0.05);
  const direct =
    typeof exact === "string"
      ? directRoute(task, full, intervals, tolerance, partOfRun(options, 0.05, 0.9))
      : undefined;
  const optimal = direct?.replay ?? (exact as Replay);
  const known = typeof analytic === "string" ? undefined : analytic;
  checkpoint(options, 0.9);
  const [steady, linear] = comparedPolicies(task, full, optimal, known?.steadyRecipe(), tolerance, { signal });

  const warnings = [...(known?.warnings ?? []), ...doubtsAbout(task, optimal, tolerance)];
  warnings.push(...rivalsOffTarget(task, { "Constant supersaturation": steady, "Linear cooling": linear }, tolerance));
  if (direct) warnings.push(...passedLimits(task, optimal));
  else if (options.intervals !== undefined) {
    warnings.push({
      code: "unused-option",
      message: "intervals has no effect, since the route is analytic. Set route to direct.",
    });
  }
  if (direct?.isOptimal === false) {
    warnings.push({
      code: "not-converged",
      message: "The optimizer did not converge. The recipe is feasible, but a better one may exist.",
    });
  }
  const peaks = { supersaturation: optimal.peakSupersaturation, growthRate: optimal.peakGrowth };
  const atYield = task.demands.some(
    ({ name, value }) => name === "yield" && optimal.outcome.yield < value * (1 + 2 * tolerance),
  );
  const touched = [...touchedLimits(task, optimal.recipe, peaks), ...(!direct && known?.limit ? [known.limit] : [])];
  checkpoint(options, 1);
  return {
    route: direct ? "direct" : "analytic",
    status: direct?.isOptimal === false ? "feasible" : "optimal",
    optimal: policyOf(optimal),
    constantSupersaturation: steady ? policyOf(steady) : null,
    linearCooling: linear ? policyOf(linear) : null,
    lowerBound: known?.course.idealCost ?? null,
    upperBound: known ? (direct ? optimal.outcome.nucleatedMass : known.course.realCost) : null,
    ...(known && !direct && { analytic: known.solution }),
    activeLimits: [...new Set(touched), ...(atYield ? ["yield"] : [])],
    errorEstimate: Math.max(optimal.gap, optimal.simulation.errorEstimate ?? 0),
    warnings,
    cost: direct?.cost ?? { iterations: 0, evaluations: 0 },
  };
}

/**
 * The best temperature recipe for a batch, beside constant supersaturation and linear cooling. Each is replayed on the
 * full model. A problem that no recipe solves throws an `InputError` with the code `infeasible`, whose `nearest` is the
 * nearest feasible value of the field at its `path`.
 */
export function optimalCooling(problem: CoolingProblem, options: CoolingOptions = {}): OptimalCooling {
  requireKnownKeys(problem, [], PROBLEM_KEYS);
  requireKnownKeys(options, [], OPTION_KEYS);
  return withFaultsAt(["crystallizer"], [...PROBLEM_KEYS, ...OPTION_KEYS], () =>
    solveTask(checkTask(problem, options.tolerance), options),
  );
}
