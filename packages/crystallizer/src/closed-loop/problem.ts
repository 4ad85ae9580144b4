import type { ControlStatus } from "@ostwald/mpc-control";
import type { Warning } from "@ostwald/numerics";
import type { CoolingOptions, CoolingPolicy, CoolingProblem, OptimalCooling } from "../cooling/problem";

/** The real batch, as far as it differs from the model that the recipe and the controller have. */
export interface CoolingPlant {
  /** Default: the model. It must have the same measure of concentration, and a jacket only if the model has one. */
  readonly crystallizer?: CoolingProblem["crystallizer"];
  /** Factors on its rates. Default 1. */
  readonly growth?: number;
  readonly nucleation?: number;
  /** The kelvin by which its temperature, or its jacket's, lies above the one that is set. Default 0. */
  readonly temperatureOffset?: number;
}

export interface CoolingControlProblem extends CoolingProblem {
  readonly plant?: CoolingPlant;
  /** How often the batch is measured and the cooling rate chosen, from 2 to 200. Default 24. */
  readonly samples?: number;
  /** Standard deviations: of the concentration as a share of it (default 0.005), and of the temperature in K (0.1). */
  readonly noise?: { readonly concentration?: number; readonly temperature?: number };
}

export interface CoolingControlOptions extends CoolingOptions {
  /** Of the noise. Default 1. */
  seed?: number;
}

export interface Noise {
  readonly concentration: number;
  readonly temperature: number;
}

/** The checked settings of the measurements, which all controllers share. */
export interface Sensors {
  readonly samples: number;
  readonly noise: Noise;
  readonly seed: number;
}

/** What was seen at `t`, and what was done. Temperatures are in kelvin. */
export interface CoolingSample {
  readonly t: number;
  /** In the plant. */
  readonly c: number;
  readonly S: number;
  readonly T: number;
  readonly measuredC: number;
  readonly measuredT: number;
  /** The filter's estimate of the plant's growth rate over the model's, and the standard deviation of its logarithm. */
  readonly growthFactor: number;
  readonly growthFactorSd: number;
  /** In K/s, until the next sample. */
  readonly coolingRate: number;
  /** The controller's. */
  readonly status: ControlStatus;
}

export interface PlantPolicy extends CoolingPolicy {
  /** Relative to the target, or else to the least yield, which can only be missed from below; `null` without either. */
  miss: number | null;
}

/** Every policy as it turns out on the plant. */
export interface CoolingControl {
  /** `degraded` if the controller or its filter failed at any sample. */
  status: "completed" | "degraded";
  /** The optimum for the model, and what the model expects of it. */
  nominal: OptimalCooling;
  mpc: PlantPolicy;
  /** Feedback on the same measurements, which holds the S of `nominal.constantSupersaturation`; `null` if that is. */
  supersaturationControl: PlantPolicy | null;
  /** The recipes of `nominal`, without feedback. */
  openLoop: PlantPolicy;
  constantSupersaturation: PlantPolicy | null;
  linearCooling: PlantPolicy | null;
  samples: CoolingSample[];
  warnings: Warning[];
}

/** A controlled batch that is advanced by hand. */
export interface CoolingLoop {
  readonly nominal: OptimalCooling;
  readonly done: boolean;
  /** Measures, decides, and runs the plant to the next sample. */
  advance(): CoolingSample;
  /** Runs the samples that are left, and compares the policies. */
  finish(): CoolingControl;
}
