import { type Conditions, completeConditions, SurfaceLattice, surfacePreset, surfaceRates } from "@ostwald/kmc-growth";
import { type Recent, remember } from "../running/recent";
import { type Simulation, serveSimulation } from "../running/serve";

export interface FaceSettings {
  readonly celsius: number;
  /** In mg/mL. */
  readonly concentration: number;
}

export interface FaceFrame {
  /** In layers above the mean, row by row. */
  readonly relief: Float64Array;
  readonly layers: number;
  readonly roughness: number;
  readonly saturationRatio: number;
  /** In seconds, nm/s and layers. */
  readonly recent: Recent<"time" | "rate" | "roughness">;
  /** The seconds that `recent` covers at most. */
  readonly span: number;
  readonly warnings: string[];
}

const MATERIAL = surfacePreset("lysozyme");
const FACE = MATERIAL.faces[110];
const NANOMETRES_A_LAYER = MATERIAL.layerThickness * 1e9;
/** In seconds. The face grows in real time. */
const SPAN = 30;
/** Longer than any one advance, so that an earlier sample is always at hand. */
const AVERAGED = 2;

function conditionsOf({ celsius, concentration }: FaceSettings): Conditions {
  return completeConditions(MATERIAL, { temperature: 273.15 + celsius, concentration });
}

function warningsAt(saturationRatio: number): string[] {
  const [least, most] = MATERIAL.range.saturationRatio;
  if (saturationRatio >= least && saturationRatio <= most) return [];
  return [`The kinetics were fitted for saturation ratios from ${least} to ${most}, and may not hold here.`];
}

function start(first: FaceSettings): Simulation<FaceSettings, FaceFrame> {
  const options = { lattice: MATERIAL.lattice, clock: MATERIAL.clock };
  const lattice = new SurfaceLattice(surfaceRates(FACE, conditionsOf(first)), options);
  const recent: FaceFrame["recent"] = { time: [], rate: [], roughness: [] };
  const grown = { time: [0], layers: [0] };
  return (settings, seconds) => {
    const conditions = conditionsOf(settings);
    const saturationRatio = conditions.saturationRatio as number;
    lattice.setRates(surfaceRates(FACE, conditions));
    lattice.advance(seconds);
    const { time, meanHeight: layers } = lattice;
    const roughness = lattice.roughness();
    if (seconds > 0) {
      remember(grown, { time, layers }, AVERAGED);
      const rate = (NANOMETRES_A_LAYER * (layers - grown.layers[0])) / (time - grown.time[0]);
      remember(recent, { time, rate, roughness }, SPAN);
    }
    const relief = lattice.heights().map((height) => height - layers);
    return { relief, layers, roughness, saturationRatio, recent, span: SPAN, warnings: warningsAt(saturationRatio) };
  };
}

serveSimulation(start);
