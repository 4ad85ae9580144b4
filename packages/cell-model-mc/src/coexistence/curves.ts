// What the ladders show on the way to a transition, for plots.
import { meanOf } from "@ostwald/numerics/internal";
import { steepestPoint } from "../analysis/fluctuations";
import { reweightPhase } from "../analysis/phase-balance";
import type { StabilityLimit } from "../analysis/transitions";
import { toEstimate } from "../analysis/uncertain";
import { weightedMean } from "../analysis/weighted";
import type { Boundary } from "./boundary";
import type { Freezing } from "./freezing";

const ISOTHERM_POINTS = 31;

export interface Isotherm {
  /** `fluid` spans vapour and liquid, and the loop between them. */
  readonly phase: "fluid" | "solid";
  readonly reducedTemperature?: number;
  readonly betaPressure: Float64Array;
  readonly density: Float64Array;
}

/** The path from the fluid to the constrained solid. */
export interface Occupancy {
  readonly field: Float64Array;
  /** <K>/N. */
  readonly occupied: Float64Array;
}

export interface FreezingCurves {
  readonly isotherms: readonly Isotherm[];
  readonly occupancy: Occupancy;
  /** On the solid's isotherm, if it shows one. */
  readonly stabilityLimit?: StabilityLimit;
}

export function freezingCurves({ boundary, bridge, base }: Freezing): FreezingCurves {
  const { reducedTemperature, betaPressure: from } = base;
  const to = boundary.at(reducedTemperature).state.betaPressure;
  const betaPressure = Float64Array.from(
    { length: ISOTHERM_POINTS },
    (_, i) => from + ((to - from) * i) / (ISOTHERM_POINTS - 1),
  );
  const isotherms = boundary.phases.map((phase, i): Isotherm => {
    const { particles, volume } = phase.mbar.samples;
    const density = betaPressure.map(
      (p) => particles / weightedMean(reweightPhase(phase, { ...base, betaPressure: p }).weights, volume),
    );
    return { phase: i === 0 ? "fluid" : "solid", reducedTemperature, betaPressure, density };
  });
  const rungs = [...bridge.rungs].sort((a, b) => Number(a.state.field) - Number(b.state.field));
  const limit = steepestPoint(boundary.phases[1].mbar, { ...base, field: "constrained" }, from, to);
  return {
    isotherms,
    occupancy: {
      field: Float64Array.from(rungs, ({ state }) => Number(state.field)),
      occupied: Float64Array.from(rungs, ({ trace }) => meanOf(trace.singlyOccupied) / trace.particles),
    },
    stabilityLimit: limit && { betaPressure: toEstimate(limit.betaPressure), density: toEstimate(limit.density) },
  };
}

/** The mean pressure in each of the windows that cross from vapour to liquid. */
export function crossingIsotherm({ phases: [{ ladder }] }: Boundary): Isotherm {
  const { reducedTemperature } = ladder.rungs[0].state;
  const rungs = ladder.rungs.filter(
    ({ state }) =>
      state.umbrella && state.reducedTemperature === reducedTemperature && !state.minDensity && !state.maxDensity,
  );
  rungs.sort((a, b) => a.density - b.density);
  return {
    phase: "fluid",
    reducedTemperature,
    betaPressure: Float64Array.from(rungs, ({ pressure }) => pressure),
    density: Float64Array.from(rungs, ({ density }) => density),
  };
}
