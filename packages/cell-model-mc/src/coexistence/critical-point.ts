import { ComputationError, type TaskOptions, type Warning } from "@ostwald/numerics";
import { type CondensationPoint, fitCriticalPoint } from "../analysis/fits";
import type { Balance } from "../analysis/phase-balance";
import type { Estimate } from "../analysis/time-series";
import { propagate, toEstimate, type Uncertain } from "../analysis/uncertain";
import { checkField, type State } from "../model/state";
import type { Boundary } from "./boundary";
import type { Campaign, Cost } from "./campaign";
import { addCrossing, boundaryAcross, criticalGuessAt, type Field, LOWER_GUESS, resolveValleys } from "./condensation";
import { type SearchSettings, search } from "./settings";

/** Shares of the guessed critical temperature. Nearer to it, a small box no longer parts its phases. */
const FIT_SHARES = [0.895, 0.91, 0.93, 0.945, 0.96];
/** One set of windows, at this share, is reweighted to all of them. */
const CROSSING_SHARE = 0.93;
const MOST_TRIES = 4;

export interface CriticalPointSettings extends SearchSettings {
  /** Default 0. */
  readonly field?: number | "constrained";
  /** Of the temperature. Default: 0.3% of it. */
  readonly standardError?: number;
}

export interface VapourLiquidPoint extends CondensationPoint {
  readonly betaPressure: Estimate;
}

/** The errors are statistical. The fit itself and the size of the box may add a per cent or two. */
export interface CriticalPoint {
  readonly reducedTemperature: Estimate;
  readonly density: Estimate;
}

export interface CriticalPointSearch extends CriticalPoint {
  /** Those that were fitted, by rising temperature. */
  readonly points: readonly VapourLiquidPoint[];
  readonly cost: Cost;
  readonly warnings: readonly Warning[];
}

/** A boundary, and a temperature at which it is wanted. */
export interface Station {
  readonly boundary: Boundary;
  readonly temperature: number;
}

export interface Solved extends Station {
  readonly found: Balance;
}

/** Solves every station, and gives nothing if any needs more rungs first. */
export function solveStations(campaign: Campaign, stations: readonly Station[]): Solved[] | undefined {
  const solved = stations.map((station) => ({ ...station, found: station.boundary.at(station.temperature) }));
  const covered = solved.map(({ boundary, found }) => campaign.cover(boundary.phases, found.state));
  return covered.every(Boolean) ? solved : undefined;
}

export function toVapourLiquidPoint({ boundary, temperature, found }: Solved): VapourLiquidPoint {
  const [vapourDensity, liquidDensity] = boundary.phases.map((phase) => toEstimate(found.density(phase)));
  return {
    reducedTemperature: temperature,
    betaPressure: toEstimate(found.variables[0]),
    vapourDensity,
    liquidDensity,
  };
}

/** The temperatures just below the critical point at which two phases can be told apart, in rising order. */
export async function startCritical(campaign: Campaign, field: Field, tries: number = MOST_TRIES): Promise<Station[]> {
  const guess = criticalGuessAt(campaign, field);
  const ladder = campaign.ladder();
  const base = addCrossing(campaign, ladder, CROSSING_SHARE * guess, field);
  const states = FIT_SHARES.map(
    (share): State => ({ ...base, reducedTemperature: Number((share * guess).toPrecision(3)) }),
  );
  const valleys = await resolveValleys(campaign, ladder, states);
  const stations = valleys.flatMap((valley, i) =>
    valley
      ? [{ boundary: boundaryAcross(ladder, states[i], valley), temperature: states[i].reducedTemperature as number }]
      : [],
  );
  if (stations.length >= 3) return stations;
  campaign.criticalGuess *= LOWER_GUESS;
  if (tries > 1) return startCritical(campaign, field, tries - 1);
  const detail = `vapour and liquid could be told apart at only ${stations.length} of the temperatures just below ${guess.toPrecision(3)}, and a critical point needs 3. Try more particles.`;
  throw new ComputationError("no-transition", detail);
}

/** The fit, with errors that allow for the points sharing their samples. */
export function fitStations(solved: readonly Solved[]): { reducedTemperature: Uncertain; density: Uncertain } {
  const densities = solved.flatMap(({ boundary, found }) => boundary.phases.map((phase) => found.density(phase)));
  const estimates = densities.map(toEstimate);
  const fitted = (key: keyof CriticalPoint): Uncertain =>
    propagate(densities, (values) => {
      const at = (i: number): Estimate => ({ ...estimates[i], value: values[i] });
      const points = solved.map(({ temperature }, i) => ({
        reducedTemperature: temperature,
        vapourDensity: at(2 * i),
        liquidDensity: at(2 * i + 1),
      }));
      return fitCriticalPoint(points)[key].value;
    });
  return { reducedTemperature: fitted("reducedTemperature"), density: fitted("density") };
}

/** The end of the condensation line at any field, whether or not the solid makes it metastable. */
export function findCriticalPoint(
  settings: CriticalPointSettings,
  options: TaskOptions = {},
): Promise<CriticalPointSearch> {
  return search(settings, ["field"], options, async (campaign) => {
    const stations = await startCritical(campaign, checkField(settings.field ?? 0, ["field"]));
    return campaign.refine(() => {
      const solved = solveStations(campaign, stations);
      if (!solved) return undefined;
      const { reducedTemperature, density } = fitStations(solved);
      const result = (): CriticalPointSearch => ({
        reducedTemperature: toEstimate(reducedTemperature),
        density: toEstimate(density),
        points: solved.map(toVapourLiquidPoint),
        cost: campaign.cost,
        warnings: campaign.warnings,
      });
      return {
        goals: [
          { quantity: reducedTemperature, standardError: settings.standardError ?? 0.003 * reducedTemperature.value },
        ],
        result,
      };
    });
  });
}
