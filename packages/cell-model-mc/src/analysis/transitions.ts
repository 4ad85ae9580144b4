// Transitions found in runs that the caller has made.
import { ComputationError } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys, requireOneOf, requirePositive, show } from "@ostwald/numerics/internal";
import { describeState, type State } from "../model/state";
import type { Trace } from "../sampling/trace";
import { steepestPoint } from "./fluctuations";
import type { Mbar } from "./mbar";
import { type Balance, balance, freeEnergyOf, type Phase, type Variable } from "./phase-balance";
import { checkTarget, joinRuns, reach } from "./reweighting";
import type { Estimate } from "./time-series";
import { combine, reciprocal, toEstimate } from "./uncertain";
import { findValley, isClear, type VolumeHistogram, volumeHistogram } from "./volume-histogram";

export interface EqualAreaOptions {
  /** A first guess. What is not varied stays as it is here. */
  state: State;
  /**
   * The densities that part the peaks: one for two phases, or two for three, when the temperature is varied too.
   * Default: the one at the deepest valley.
   */
  dividers?: readonly number[];
  /** Default `betaPressure`. */
  vary?: "betaPressure" | "field";
}

/** What was held fixed has no error. */
export interface PhaseEquilibrium {
  readonly reducedTemperature?: Estimate;
  readonly betaPressure: Estimate;
  /** N/<V> of each phase. */
  readonly densities: readonly Estimate[];
}

export interface EqualArea extends PhaseEquilibrium {
  /** If it was varied. */
  readonly field?: Estimate;
  readonly histogram: VolumeHistogram;
}

export interface BoundaryOptions {
  /** A temperature and pressure at which the phases are known to coexist. Its own error is not counted. */
  from: { readonly reducedTemperature: number; readonly betaPressure: number };
  /** Each is solved from the one before, so list them in order away from `from`. */
  temperatures: ArrayLike<number>;
}

export interface StabilityOptions {
  /** The state whose pressure is varied, which is constrained unless it says otherwise. */
  state: Omit<State, "betaPressure">;
  minPressure: number;
  maxPressure: number;
}

export interface StabilityLimit {
  readonly betaPressure: Estimate;
  readonly density: Estimate;
}

function describe(
  found: Balance,
  variables: readonly Variable[],
  phases: readonly Phase[],
): PhaseEquilibrium & { field?: Estimate } {
  for (const { mbar, restriction } of phases) reach(mbar, { ...found.state, ...restriction });
  const { betaPressure, reducedTemperature } = found.state;
  const solved = found.variables.map((variable, i) =>
    variables[i] === "beta"
      ? ["reducedTemperature", toEstimate(reciprocal(variable))]
      : [variables[i], toEstimate(variable)],
  );
  return {
    ...(reducedTemperature && { reducedTemperature: { value: reducedTemperature, standardError: 0 } }),
    betaPressure: { value: betaPressure, standardError: 0 },
    ...Object.fromEntries(solved),
    densities: phases.map((phase) => toEstimate(found.density(phase))),
  };
}

/** Equal areas can be found either side of any density, so a divider must be less likely than the middle of each phase. */
function checkValleys(mbar: Mbar, state: State, dividers: readonly number[], densities: readonly Estimate[]): void {
  for (const [i, divider] of dividers.entries()) {
    const middles = [densities[i].value, densities[i + 1].value];
    const width = Math.min(divider / middles[0], middles[1] / divider) ** 0.4;
    const heightAt = (density: number): number =>
      mbar.at({ ...state, minDensity: density / width, maxDensity: density * width }).freeEnergy;
    if (heightAt(divider) > Math.max(...middles.map(heightAt))) continue;
    const detail = `the density ${show(divider)} lies in no valley of the distribution at ${describeState(state)}, so it does not part two phases. Look at the histogram, or leave dividers out.`;
    throw new ComputationError("no-transition", detail, ["dividers", i]);
  }
}

/** The state at which two or three peaks of the volume's distribution have equal areas. Densities come in rising order. */
export function equalArea(traces: readonly Trace[], options: EqualAreaOptions): EqualArea {
  requireKnownKeys(options, [], ["state", "dividers", "vary"]);
  const mbar = joinRuns(traces);
  let state = checkTarget(mbar, options.state);
  const vary = requireOneOf(options.vary ?? "betaPressure", ["vary"], ["betaPressure", "field"]);
  if (vary === "field" && state.field === "constrained")
    throw invalidValue(["state", "field"], "a number to vary", state.field);
  let { dividers } = options;
  if (dividers === undefined) {
    const valley = findValley(mbar, state);
    if (!valley || !isClear(valley)) {
      const detail = `near ${describeState(state)} the volume shows no second peak at any pressure. Try a state farther from the critical point, longer runs, or runs that cover both phases.`;
      throw new ComputationError("no-transition", detail);
    }
    dividers = [valley.density];
    if (vary === "betaPressure") state = { ...state, betaPressure: valley.betaPressure };
  }
  const isRising = Array.isArray(dividers) && dividers.every((density, i) => density > (dividers[i - 1] ?? 0));
  if (!isRising || dividers.length < 1 || dividers.length > 2)
    throw invalidValue(["dividers"], "one density, or two in rising order", dividers);
  const phases = [state.minDensity, ...dividers].map(
    (minDensity, i): Phase => ({ mbar, restriction: { minDensity, maxDensity: dividers[i] ?? state.maxDensity } }),
  );
  const variables: Variable[] = dividers.length === 1 ? [vary] : [vary, "beta"];
  const found = balance(
    dividers.map((_, i) => ({ phases: [phases[i], phases[i + 1]] })),
    variables,
    state,
  );
  const equilibrium = describe(found, variables, phases);
  if (options.dividers) checkValleys(mbar, found.state, dividers, equilibrium.densities);
  return { ...equilibrium, histogram: volumeHistogram(mbar, found.state, 100) };
}

/**
 * Follows a line of coexistence from a known point, given runs of each phase along it: Nayhouse (2015), eq. 5.1 and 5.2.
 * A phase has the field and the walls of its first run.
 */
export function traceBoundary(
  first: readonly Trace[],
  second: readonly Trace[],
  options: BoundaryOptions,
): PhaseEquilibrium[] {
  requireKnownKeys(options, [], ["from", "temperatures"]);
  requireKnownKeys(options.from, ["from"], ["reducedTemperature", "betaPressure"]);
  if (!options.temperatures?.length)
    throw invalidValue(["temperatures"], "a list of temperatures", options.temperatures);
  const [a, b] = [joinRuns(first, "first"), joinRuns(second, "second")].map((mbar): Phase => {
    const { state } = mbar.samples.traces[0];
    const { field, minDensity, maxDensity } = "replicas" in state ? state.replicas[0] : state;
    reach(mbar, { ...checkTarget(mbar, options.from, "from"), field, minDensity, maxDensity });
    return { mbar, restriction: { field, minDensity, maxDensity } };
  });
  let state: State = options.from;
  const offset = combine([1, freeEnergyOf(b, state)], [-1, freeEnergyOf(a, state)]);
  return Array.from(options.temperatures, (temperature, i) => {
    const guess = { ...state, reducedTemperature: requirePositive(temperature, ["temperatures", i]) };
    const found = balance([{ phases: [a, b], offset }], ["betaPressure"], guess);
    state = found.state;
    return describe(found, ["betaPressure"], [a, b]);
  });
}

/** The limit of mechanical stability: the inflection of the isotherm, below which only its cells hold the solid together. */
export function stabilityLimit(traces: readonly Trace[], options: StabilityOptions): StabilityLimit {
  requireKnownKeys(options, [], ["state", "minPressure", "maxPressure"]);
  const from = requirePositive(options.minPressure, ["minPressure"]);
  const to = requirePositive(options.maxPressure, ["maxPressure"]);
  if (to <= from) throw invalidValue(["maxPressure"], `more than minPressure, ${show(from)}`, to);
  const mbar = joinRuns(traces);
  const state = checkTarget(mbar, { field: "constrained", ...options.state, betaPressure: from });
  for (const betaPressure of [from, to]) reach(mbar, { ...state, betaPressure });
  const point = steepestPoint(mbar, state, from, to);
  if (point) return { betaPressure: toEstimate(point.betaPressure), density: toEstimate(point.density) };
  throw new ComputationError(
    "no-transition",
    `the isotherm shows no clear step between p = ${show(from)} and ${show(to)}. Try a wider range, or longer runs.`,
  );
}
