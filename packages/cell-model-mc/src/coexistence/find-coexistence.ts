import { ComputationError, InputError, type TaskOptions, type Warning } from "@ostwald/numerics";
import { requirePositive, show } from "@ostwald/numerics/internal";
import type { Balance } from "../analysis/phase-balance";
import type { Estimate } from "../analysis/time-series";
import { reciprocal, toEstimate, type Uncertain } from "../analysis/uncertain";
import { type VolumeHistogram, volumeHistogram } from "../analysis/volume-histogram";
import { isThermal } from "../model/potential";
import { checkField } from "../model/state";
import { unusedTemperature } from "../sampling/sample-states";
import type { Campaign, Cost, Goal } from "./campaign";
import { criticalGuessAt, type Field, startCondensation } from "./condensation";
import { crossingIsotherm, type FreezingCurves, freezingCurves, type Isotherm } from "./curves";
import { extendBridge } from "./freezing";
import type { LadderPhase } from "./ladder";
import { CHEMICAL_POTENTIAL_ERROR, type SearchSettings, search } from "./settings";
import { followSolid } from "./solid-line";

export type PhaseName = "fluid" | "vapour" | "liquid" | "solid";

export interface CoexistenceSettings extends SearchSettings {
  /** Fluid and solid; vapour and liquid; or vapour, liquid and solid for the triple point. */
  readonly between: readonly PhaseName[];
  /** Hard spheres and the triple point need none. */
  readonly reducedTemperature?: number;
  /** For vapour and liquid only. Default 0. */
  readonly field?: number | "constrained";
  /**
   * Of the pressure, or of the triple point's temperature. Default: what an error of 0.003 kT in the difference of the
   * chemical potentials gives.
   */
  readonly standardError?: number;
}

export interface CoexistingPhase {
  readonly name: PhaseName;
  /** N/<V>. */
  readonly density: Estimate;
  readonly histogram: VolumeHistogram;
}

export interface Coexistence extends Partial<FreezingCurves> {
  readonly betaPressure: Estimate;
  /** Of the triple point. */
  readonly reducedTemperature?: Estimate;
  /** By rising density. */
  readonly phases: readonly CoexistingPhase[];
  /** At the temperature where the phases were joined, from which the line may have been traced. */
  readonly isotherms: readonly Isotherm[];
  readonly cost: Cost;
  readonly warnings: readonly Warning[];
}

type Found = Omit<Coexistence, "cost">;

const HISTOGRAM_BINS = 40;

function describePhases(
  found: Balance,
  phases: readonly LadderPhase[],
  names: readonly PhaseName[],
): CoexistingPhase[] {
  return phases.map((phase, i) => ({
    name: names[i],
    density: toEstimate(found.density(phase)),
    histogram: volumeHistogram(phase.mbar, { ...found.state, ...phase.restriction }, HISTOGRAM_BINS),
  }));
}

function goalsOf(campaign: Campaign, found: Balance, quantity: Uncertain, standardError: number | undefined): Goal[] {
  if (standardError !== undefined) return [{ quantity, standardError }];
  return found.gaps.map((gap) => ({
    quantity: gap,
    standardError: CHEMICAL_POTENTIAL_ERROR * campaign.system.particles,
  }));
}

async function freeze(campaign: Campaign, temperature: number | undefined, standardError?: number): Promise<Found> {
  const line = await followSolid(campaign, temperature, temperature, (end) => startCondensation(campaign, end, 0));
  return campaign.refine(() => {
    const boundary = line.boundaryAt(temperature);
    const found = boundary.at(temperature);
    if (!campaign.cover(boundary.phases, found.state) || extendBridge(line.freezing.bridge)) return undefined;
    const [pressure] = found.variables;
    const message = `T = ${show(temperature)} is below the triple point, so the fluid is the vapour and this is sublimation.`;
    const result = (): Found => ({
      betaPressure: toEstimate(pressure),
      phases: describePhases(found, boundary.phases, ["fluid", "solid"]),
      ...freezingCurves(line.freezing),
      warnings: boundary === line.sublimation ? [{ code: "sublimation", message }] : [],
    });
    return { goals: goalsOf(campaign, found, pressure, standardError), result };
  });
}

async function condense(campaign: Campaign, temperature: number, field: Field, standardError?: number): Promise<Found> {
  const boundary = await startCondensation(campaign, temperature, field);
  return campaign.refine(() => {
    const found = boundary.at(temperature);
    if (!campaign.cover(boundary.phases, found.state)) return undefined;
    const [pressure] = found.variables;
    const result = (): Found => ({
      betaPressure: toEstimate(pressure),
      phases: describePhases(found, boundary.phases, ["vapour", "liquid"]),
      isotherms: [crossingIsotherm(boundary)],
      warnings: [],
    });
    return { goals: goalsOf(campaign, found, pressure, standardError), result };
  });
}

async function meet(campaign: Campaign, standardError?: number): Promise<Found> {
  const { freezing, triple } = await followSolid(campaign, criticalGuessAt(campaign, 0), 0, (end) =>
    startCondensation(campaign, end, 0),
  );
  if (!triple) {
    const detail =
      "there is no triple point: the solid forms before the vapour can condense, so the liquid is never stable. A phase diagram shows the metastable critical point.";
    throw new ComputationError("no-transition", detail, ["between"]);
  }
  return campaign.refine(() => {
    const found = triple.solve();
    if (!campaign.cover(triple.phases, found.state) || extendBridge(freezing.bridge)) return undefined;
    const [beta, pressure] = found.variables;
    const [vapour, , liquid, solid] = triple.phases;
    const result = (): Found => ({
      reducedTemperature: toEstimate(reciprocal(beta)),
      betaPressure: toEstimate(pressure),
      phases: describePhases(found, [vapour, liquid, solid], ["vapour", "liquid", "solid"]),
      ...freezingCurves(freezing),
      warnings: [],
    });
    return { goals: goalsOf(campaign, found, reciprocal(beta), standardError), result };
  });
}

function transitionOf(between: readonly PhaseName[]): "freezing" | "condensation" | "triple" {
  const names = Array.isArray(between) ? [...between].sort().join() : "";
  if (names === "fluid,solid") return "freezing";
  if (names === "liquid,vapour") return "condensation";
  if (names === "liquid,solid,vapour") return "triple";
  const received = Array.isArray(between) ? `[${between.join(", ")}]` : show(between);
  throw new InputError(
    "invalid-value",
    `expected [fluid, solid], [vapour, liquid] or [vapour, liquid, solid], got ${received}`,
    ["between"],
  );
}

/**
 * Where phases coexist in a box of N particles, the solid being the constrained one. The ladder of states is chosen,
 * refined and sampled until the standard error is reached.
 */
export function findCoexistence(settings: CoexistenceSettings, options: TaskOptions = {}): Promise<Coexistence> {
  return search(settings, ["between", "reducedTemperature", "field"], options, async (campaign) => {
    const { potential } = campaign.system;
    const { reducedTemperature, standardError } = settings;
    const transition = transitionOf(settings.between);
    if (settings.field !== undefined && transition !== "condensation") {
      throw new InputError("conflicting-keys", "only vapour and liquid can be given a field. Leave this out.", [
        "field",
      ]);
    }
    const isNeeded = isThermal(potential) && transition !== "triple";
    if (isNeeded || reducedTemperature !== undefined) requirePositive(reducedTemperature, ["reducedTemperature"]);
    const temperature = isNeeded ? reducedTemperature : undefined;
    const unused = unusedTemperature(potential, reducedTemperature);
    if (transition === "triple" && reducedTemperature !== undefined) {
      unused.push({
        code: "unused-option",
        message: "reducedTemperature has no effect, since the triple point has its own.",
      });
    }
    const found = await (transition === "freezing"
      ? freeze(campaign, temperature, standardError)
      : transition === "triple"
        ? meet(campaign, standardError)
        : condense(campaign, temperature ?? 1, checkField(settings.field ?? 0, ["field"]), standardError));
    return { ...found, cost: campaign.cost, warnings: [...unused, ...found.warnings, ...campaign.warnings] };
  });
}
