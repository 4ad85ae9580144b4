import { findRoot, InputError } from "@ostwald/numerics";
import { knotsPassed, show } from "@ostwald/numerics/internal";
import { SOLUBILITY } from "../vessel/solubility";
import { ZERO_CELSIUS } from "../vessel/temperature";
import type { CoolingLimits } from "./problem";
import type { CompiledVessel } from "./reduced/vessel";

/** In kelvin. */
const SCAN_STEP = 0.25;
const SCAN_RANGE = 150;
const ROOT_TOLERANCE = { absoluteTolerance: 1e-11 };

/** The temperatures that a recipe may take. Within them the solubility falls on cooling. */
export interface TemperatureWindow {
  readonly lowest: number;
  readonly highest: number;
  /** Whether `lowest` is the caller's limit, and not where the solubility law ends. */
  readonly hasFloor: boolean;
  readonly hasCeiling: boolean;
  /** Where cooling ceases to lower the solubility, whatever the limit. */
  readonly coldest: number;
  /** The recipe starts here, or anywhere below if the start is free. */
  readonly start: number;
  readonly startIsFree: boolean;
  /** At which the first solvent has this solubility, whatever the limits; `undefined` if there is none. */
  temperatureOf(solubility: number): number | undefined;
}

export function celsius(kelvin: number): string {
  return `${show(Number((kelvin - ZERO_CELSIUS).toFixed(2)))} degC`;
}

/** The solubility at each step in that direction, for as long as it is positive and keeps moving the same way. */
function branchOf(csat: (T: number) => number, from: number, step: number): number[] {
  const values = [csat(from)];
  for (let i = 1; i * Math.abs(step) <= SCAN_RANGE && from + i * step > 0; i++) {
    const next = csat(from + i * step);
    if (!(next > 0 && next < Infinity && (next - values[i - 1]) * step > 0)) break;
    values.push(next);
  }
  return values;
}

export function temperatureWindow(vessel: CompiledVessel, limits: CoolingLimits): TemperatureWindow {
  const { batch, solubilityAt: csat, givenStart } = vessel;
  const { min = 0, max = Infinity } = limits.temperature ?? {};
  const c = batch.balance.concentration(batch.balance.initialDissolved);
  const colder = branchOf(csat, vessel.anchor, -SCAN_STEP).slice(1).reverse();
  const scan = Float64Array.from([...colder, ...branchOf(csat, vessel.anchor, SCAN_STEP)]);
  const scanned = (i: number): number => vessel.anchor + (i - colder.length) * SCAN_STEP;
  const [coldest, hottest] = [scanned(0), scanned(scan.length - 1)];
  if (coldest === vessel.anchor && (givenStart !== undefined || hottest === coldest)) {
    const detail = `it does not fall on cooling from ${celsius(coldest)}, so there is no cooling recipe to find`;
    throw new InputError("unsupported", detail, SOLUBILITY);
  }
  const temperatureOf = (solubility: number): number | undefined => {
    if (!(solubility >= scan[0] && solubility <= scan[scan.length - 1])) return undefined;
    const above = Math.min(knotsPassed(scan, solubility), scan.length - 1);
    return findRoot((T) => csat(T) - solubility, scanned(above - 1), scanned(above), ROOT_TOLERANCE);
  };

  const saturation = temperatureOf(c);
  const natural = givenStart ?? saturation;
  if (natural === undefined) {
    const range = `${celsius(coldest)} to ${celsius(hottest)}`;
    const detail = `the solution is not saturated anywhere from ${range}. Check the concentration, or give the temperature to start from.`;
    throw new InputError("missing-value", detail, ["solute", "initial"]);
  }
  const startIsFree = givenStart === undefined || limits.coolingRate === undefined;
  if (natural > max && !startIsFree) {
    const detail = `the batch starts at ${celsius(natural)}, above this limit of ${celsius(max)}`;
    throw new InputError("infeasible", detail, ["limits", "temperature", "max"]);
  }
  const start = Math.min(natural, max);
  if (min >= start) {
    const where = givenStart === undefined ? "is saturated" : "starts";
    const detail = `the batch ${where} at ${celsius(start)}, so it cannot be cooled to this limit of ${celsius(min)}`;
    throw new InputError("infeasible", detail, ["limits", "temperature", "min"]);
  }
  if (coldest >= start) {
    const detail = `the solubility does not fall on cooling from this limit of ${celsius(max)}`;
    throw new InputError("infeasible", detail, ["limits", "temperature", "max"]);
  }
  const highest = max < Infinity ? max : start;
  return {
    lowest: Math.max(min, coldest),
    highest,
    hasFloor: min >= coldest,
    hasCeiling: max < Infinity,
    coldest,
    start,
    startIsFree,
    temperatureOf,
  };
}
