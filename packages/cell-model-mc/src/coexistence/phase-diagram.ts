import { InputError, type TaskOptions, type Warning } from "@ostwald/numerics";
import { invalidValue, requirePositive } from "@ostwald/numerics/internal";
import type { Balance } from "../analysis/phase-balance";
import type { Estimate } from "../analysis/time-series";
import { reciprocal, toEstimate } from "../analysis/uncertain";
import { isThermal } from "../model/potential";
import type { Boundary } from "./boundary";
import type { Campaign, Cost, Goal } from "./campaign";
import {
  type CriticalPoint,
  fitStations,
  type Solved,
  type Station,
  solveStations,
  startCritical,
  toVapourLiquidPoint,
  type VapourLiquidPoint,
} from "./critical-point";
import { type FreezingCurves, freezingCurves } from "./curves";
import { extendBridge } from "./freezing";
import { CHEMICAL_POTENTIAL_ERROR, type SearchSettings, search } from "./settings";
import { followSolid } from "./solid-line";
import { isLiquid, type TriplePoint } from "./triple-point";

const MOST_TEMPERATURES = 200;

export interface PhaseDiagramSettings extends SearchSettings {
  /** Where the solid's boundary is wanted. If they reach below the critical point, condensation is found too. */
  readonly temperatures: ArrayLike<number>;
  /**
   * Of the difference of the chemical potentials at every point, in kT, and relative to the critical temperature.
   * Default 0.003.
   */
  readonly standardError?: number;
}

export interface FluidSolidPoint {
  readonly reducedTemperature: number;
  readonly betaPressure: Estimate;
  readonly fluidDensity: Estimate;
  readonly solidDensity: Estimate;
}

export interface ThreePhasePoint {
  readonly reducedTemperature: Estimate;
  readonly betaPressure: Estimate;
  readonly vapourDensity: Estimate;
  readonly liquidDensity: Estimate;
  readonly solidDensity: Estimate;
}

export interface PhaseDiagram extends FreezingCurves {
  /** By rising temperature. Below a triple point the fluid is the vapour. */
  readonly freezing: readonly FluidSolidPoint[];
  readonly condensation: readonly VapourLiquidPoint[];
  /** It is metastable, and all of `condensation` with it, if it lies within the region of fluid and solid. */
  readonly criticalPoint?: CriticalPoint & { readonly metastable: boolean };
  readonly triplePoint?: ThreePhasePoint;
  readonly cost: Cost;
  readonly warnings: readonly Warning[];
}

function checkTemperatures(temperatures: ArrayLike<number>): number[] {
  if (typeof temperatures !== "object" || !(temperatures?.length >= 1 && temperatures.length <= MOST_TEMPERATURES)) {
    throw invalidValue(["temperatures"], `a list of 1 to ${MOST_TEMPERATURES} temperatures`, temperatures);
  }
  return [...new Set(Array.from(temperatures, (value, i) => requirePositive(value, ["temperatures", i])))].sort(
    (a, b) => a - b,
  );
}

function toFluidSolidPoint({ boundary, temperature, found }: Solved): FluidSolidPoint {
  const [fluidDensity, solidDensity] = boundary.phases.map((phase) => toEstimate(found.density(phase)));
  return { reducedTemperature: temperature, betaPressure: toEstimate(found.variables[0]), fluidDensity, solidDensity };
}

function toThreePhasePoint({ phases }: TriplePoint, found: Balance): ThreePhasePoint {
  const [beta, pressure] = found.variables;
  const [vapourDensity, , liquidDensity, solidDensity] = phases.map((phase) => toEstimate(found.density(phase)));
  return {
    reducedTemperature: toEstimate(reciprocal(beta)),
    betaPressure: toEstimate(pressure),
    vapourDensity,
    liquidDensity,
    solidDensity,
  };
}

async function draw(campaign: Campaign, temperatures: readonly number[], standardError: number): Promise<PhaseDiagram> {
  const { criticalGuess } = campaign;
  const near = temperatures[0] < criticalGuess ? await startCritical(campaign, 0) : [];
  const condense = async (temperature: number): Promise<Boundary> => {
    const { boundary, temperature: start } =
      near.find((station) => station.temperature >= temperature) ?? near[near.length - 1];
    boundary.at(start);
    await boundary.trace(campaign, temperature);
    return boundary;
  };
  // The solid is followed past the critical point, to see on which side of it the line runs.
  const lowest = Math.min(temperatures[0], near.at(-1)?.temperature ?? Infinity);
  const line = await followSolid(campaign, temperatures[temperatures.length - 1], lowest, condense);
  const { triple, freezing } = line;
  const metastable =
    near.length > 0 && !triple && !isLiquid(campaign, freezing.boundary, freezing.boundary.nearest(lowest));
  const floor = triple?.solve().state.reducedTemperature ?? 0;
  const below =
    near.length === 0 || metastable ? [] : temperatures.filter((value) => value > floor && value < near[0].temperature);
  if (below.length > 0) await condense(below[0]);
  const boiling = below.map((temperature): Station => ({ boundary: near[0].boundary, temperature }));

  return campaign.refine(() => {
    const solids = temperatures.map(
      (temperature): Station => ({ boundary: line.boundaryAt(temperature), temperature }),
    );
    const meeting = triple?.solve();
    const solved = solveStations(campaign, [...solids, ...boiling, ...near]);
    if (
      !solved ||
      (triple && meeting && !campaign.cover(triple.phases, meeting.state)) ||
      extendBridge(freezing.bridge)
    )
      return undefined;
    const critical = near.length > 0 ? fitStations(solved.slice(-near.length)) : undefined;
    const gaps = [...solved.flatMap(({ found }) => found.gaps), ...(meeting?.gaps ?? [])];
    const goals = gaps.map(
      (quantity): Goal => ({ quantity, standardError: standardError * campaign.system.particles }),
    );
    if (critical)
      goals.push({
        quantity: critical.reducedTemperature,
        standardError: standardError * critical.reducedTemperature.value,
      });
    const result = (): PhaseDiagram => ({
      freezing: solved.slice(0, solids.length).map(toFluidSolidPoint),
      condensation: solved
        .slice(solids.length)
        .filter(({ temperature }) => temperature > floor)
        .map(toVapourLiquidPoint),
      criticalPoint: critical && {
        reducedTemperature: toEstimate(critical.reducedTemperature),
        density: toEstimate(critical.density),
        metastable,
      },
      triplePoint: triple && meeting && toThreePhasePoint(triple, meeting),
      ...freezingCurves(freezing),
      cost: campaign.cost,
      warnings: campaign.warnings,
    });
    return { goals, result };
  });
}

/** The lines of freezing, condensation and sublimation over a range of temperatures, with the points where they end. */
export function phaseDiagram(settings: PhaseDiagramSettings, options: TaskOptions = {}): Promise<PhaseDiagram> {
  return search(settings, ["temperatures"], options, (campaign) => {
    const { potential } = campaign.system;
    if (!isThermal(potential)) {
      const detail = `the ${potential.name} potential is the same at every temperature, so it has no diagram. Ask for the coexistence of fluid and solid.`;
      throw new InputError("invalid-value", detail, ["potential"]);
    }
    return draw(campaign, checkTemperatures(settings.temperatures), settings.standardError ?? CHEMICAL_POTENTIAL_ERROR);
  });
}
