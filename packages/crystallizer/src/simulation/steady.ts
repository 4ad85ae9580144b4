import { InputError, type Warning } from "@ostwald/numerics";
import { invalidValue, requireFinite, requireKnownKeys } from "@ostwald/numerics/internal";
import {
  type Branch,
  continueSteady,
  type Method,
  type ParameterRange,
  type SteadyOptions,
} from "@ostwald/pbe-solvers";
import { steadyCascade } from "../cascade/steady-cascade";
import { errorWithFade } from "./audit";
import {
  inVesselTerms,
  problemOf,
  reported,
  type SteadyCrystallizer,
  type SteadyVessel,
  settleVessel,
  steadyBatch,
  type Values,
  vesselWarnings,
} from "./steady-vessel";
import type { Batch } from "./to-problem";

/**
 * The steady state of a continuous vessel or cascade, and its stability. Moments are per m3 of suspension or kg of solvent. The
 * `states` are `c`, `S`, `crystalMass` (kg in the whole vessel), `residenceTime` and `productCrystalFlow` (kg/s), and where
 * they can vary `T`, `csat`, `antisolvent`, and `volume` or `solvent`.
 */
export function steadyCrystallizer(
  crystallizer: SteadyCrystallizer,
  method?: Method,
  options?: SteadyOptions,
): SteadyVessel {
  if (crystallizer?.stages !== undefined) return steadyCascade(crystallizer, method, options);
  return settleVessel(steadyBatch(crystallizer, options?.tolerance), method, options).vessel;
}

function oneVessel(crystallizer: SteadyCrystallizer): SteadyCrystallizer {
  if (crystallizer?.stages === undefined) return crystallizer;
  const detail = "a continuation follows one vessel. For a cascade, find the steady state at each value in turn.";
  throw new InputError("unsupported", detail, ["stages"]);
}

/** Follows the steady state along a parameter, as `continueSteady` does, with the values of `steadyCrystallizer`. */
export function continueCrystallizer(
  crystallizerAt: (parameter: number) => SteadyCrystallizer,
  range: ParameterRange,
  method?: Method,
  options?: Omit<SteadyOptions, "distribution">,
): Branch {
  if (typeof crystallizerAt !== "function") throw invalidValue(["crystallizerAt"], "a function", crystallizerAt);
  requireKnownKeys(range, ["range"], ["from", "to", "points"]);
  const batchAt = (parameter: number): Batch => steadyBatch(oneVessel(crystallizerAt(parameter)), options?.tolerance);
  const first = batchAt(requireFinite(range.from, ["range", "from"]));
  problemOf(first);
  const branch = reported(first, () => continueSteady((value) => problemOf(batchAt(value)), range, method, options));
  const warnings = new Map<string, Warning>();
  let { errorEstimate } = branch;
  const translated = <Row extends Values & { parameter: number }>(row: Row): Row => {
    const batch = batchAt(row.parameter);
    const { moments, states } = inVesselTerms(batch, row);
    const faded = errorWithFade(batch, branch.errorEstimate, [{ ...row, t: 1 }]);
    if (faded.errorEstimate !== null) errorEstimate = Math.max(Number(errorEstimate), faded.errorEstimate);
    for (const warning of [...faded.warnings, ...vesselWarnings(batch, { moments, states })])
      warnings.set(warning.code, warning);
    return { ...row, moments, states };
  };
  const [points, bifurcations] = [branch.points.map(translated), branch.bifurcations.map(translated)];
  return { ...branch, points, bifurcations, errorEstimate, warnings: [...branch.warnings, ...warnings.values()] };
}
