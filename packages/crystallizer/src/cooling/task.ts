import { InputError } from "@ostwald/numerics";
import {
  invalidValue,
  requireKnownKeys,
  requireNonNegative,
  requireOneOf,
  requirePositive,
  show,
} from "@ostwald/numerics/internal";
import { requireKelvin } from "../vessel/temperature";
import { type CoolingLimits, type CoolingObjective, type CoolingProblem, OBJECTIVES } from "./problem";
import { TargetCurve } from "./reduced/target-curve";
import { type CompiledVessel, compileVessel } from "./reduced/vessel";
import { type TemperatureWindow, temperatureWindow } from "./window";

export const PROBLEM_KEYS: readonly string[] = ["crystallizer", "duration", "objective", "target", "limits"];
const AMOUNTS = ["seedMass", "crystalMass", "meanSize"] as const;

/** A quantity at the end of the batch that is prescribed: a target exactly, and the yield at least. */
export interface Demand {
  readonly name: (typeof AMOUNTS)[number] | "yield";
  readonly value: number;
}

/** Infinite where there is none. */
export type RateLimits = Required<Omit<CoolingLimits, "temperature" | "yield">>;

/** A checked problem. */
export interface Task {
  readonly crystallizer: CoolingProblem["crystallizer"];
  readonly vessel: CompiledVessel;
  readonly duration: number;
  readonly objective: CoolingObjective;
  /** The target first. */
  readonly demands: readonly Demand[];
  readonly curve?: TargetCurve;
  readonly limits: RateLimits;
  readonly window: TemperatureWindow;
}

export function pathOf({ name }: Demand): string[] {
  return [name === "yield" ? "limits" : "target", name];
}

function checkLimits(limits: CoolingLimits): RateLimits {
  const keys = ["temperature", "coolingRate", "heatingRate", "supersaturation", "growthRate", "yield"];
  requireKnownKeys(limits, ["limits"], keys);
  const { temperature = {}, heatingRate = 0 } = limits;
  requireKnownKeys(temperature, ["limits", "temperature"], ["min", "max"]);
  const { min = 0, max = Infinity } = temperature;
  for (const key of ["min", "max"] as const) {
    if (temperature[key] !== undefined) requireKelvin(temperature[key], ["limits", "temperature", key]);
  }
  if (min >= max) throw invalidValue(["limits", "temperature", "max"], `more than the min, ${show(min)} K`, max);
  const most = (key: keyof RateLimits): number =>
    limits[key] === undefined ? Infinity : requirePositive(limits[key], ["limits", key]);
  const supersaturation = most("supersaturation");
  if (supersaturation <= 1)
    throw invalidValue(["limits", "supersaturation"], "a ratio c/csat above 1", supersaturation);
  return {
    coolingRate: most("coolingRate"),
    heatingRate: requireNonNegative(heatingRate, ["limits", "heatingRate"]),
    supersaturation,
    growthRate: most("growthRate"),
  };
}

function checkDemands({ target = {}, limits = {} }: CoolingProblem, objective: CoolingObjective): Demand[] {
  requireKnownKeys(target, ["target"], [...AMOUNTS, "distribution"]);
  const given = AMOUNTS.filter((name) => target[name] !== undefined);
  if (given.length > 1) throw new InputError("invalid-value", `give ${given[0]} or ${given[1]}, not both`, ["target"]);
  const demands: Demand[] = given.map((name) => ({ name, value: requirePositive(target[name], ["target", name]) }));
  if (limits.yield !== undefined) {
    const value = requirePositive(limits.yield, ["limits", "yield"]);
    if (value >= 1) throw invalidValue(["limits", "yield"], "a share below 1", value);
    demands.push({ name: "yield", value });
  }
  if (demands.length === 0 && (objective === "least-nucleated-mass" || objective === "shortest-batch")) {
    const detail = `${objective} needs something to produce. Give one of ${AMOUNTS.join(", ")} here, or limits.yield.`;
    throw new InputError("missing-value", detail, ["target"]);
  }
  if (objective === "largest-mean-size" && target.meanSize !== undefined) {
    throw new InputError("invalid-value", "a size that is prescribed cannot be made largest", ["target", "meanSize"]);
  }
  if ((objective === "closest-distribution") !== (target.distribution !== undefined)) {
    const path = ["target", "distribution"];
    throw target.distribution === undefined
      ? new InputError("missing-value", "this key is missing, but closest-distribution needs it", path)
      : new InputError("invalid-value", "has no effect unless the objective is closest-distribution", path);
  }
  return demands;
}

function checkCrystals({ model }: CompiledVessel, objective: CoolingObjective, demands: readonly Demand[]): void {
  if (!model.growth) {
    throw new InputError("missing-value", "cooling has no effect without a growth law", ["kinetics", "growth"]);
  }
  const hasSeeds = model.initial.points.sizes.length > 0 || model.feed !== undefined;
  if (!hasSeeds && (!model.nucleation || objective === "least-nucleated-mass" || demands[0]?.name === "seedMass")) {
    const advice = model.nucleation
      ? "all crystals are nucleated. Choose another objective or target"
      : "nothing grows";
    throw new InputError("missing-value", `without seeds, ${advice}.`, ["seeds"]);
  }
  if (!model.nucleation && objective === "least-nucleated-mass") {
    const detail = "without nucleation, every recipe has the least nucleated mass. Give a law, or another objective.";
    throw new InputError("missing-value", detail, ["kinetics", "nucleation"]);
  }
}

/** Errors of the crystallizer have paths within it. */
export function checkTask(problem: CoolingProblem, tolerance: number | undefined): Task {
  const { crystallizer, target = {}, limits: given = {} } = problem;
  const duration = requirePositive(problem.duration, ["duration"]);
  const objective = requireOneOf(problem.objective ?? OBJECTIVES[0], ["objective"], OBJECTIVES);
  if (tolerance !== undefined && !(tolerance >= 1e-12 && tolerance <= 0.5)) {
    throw invalidValue(["tolerance"], "a number from 1e-12 to 0.5", tolerance);
  }
  const limits = checkLimits(given);
  const demands = checkDemands(problem, objective);
  if (typeof crystallizer !== "object" || crystallizer === null) {
    throw invalidValue(["crystallizer"], "a crystallizer", crystallizer);
  }
  const vessel = compileVessel(crystallizer, duration, tolerance);
  checkCrystals(vessel, objective, demands);
  const window = temperatureWindow(vessel, given);
  const curve = target.distribution && new TargetCurve(target.distribution, ["target", "distribution"]);
  return { crystallizer, vessel, duration, objective, demands, curve, limits, window };
}
