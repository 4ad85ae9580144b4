import type { Warning } from "@ostwald/numerics";
import type { TemperatureProgramme } from "../../crystallizer";

/** What a controller is told at each sample. Valid only during the call. */
export interface ShapeMeasurement {
  readonly t: number;
  /** Of the contents and the jacket, in kelvin. */
  readonly T: number;
  readonly jacket: number;
  /** With its noise. */
  readonly c: number;
  /** The crystals in the vessel, and the nuclei formed so far. */
  readonly count: number;
  readonly nucleated: number;
  /** The number mean of each face's size. */
  meanSizes(): Float64Array;
}

/** The moves that a predictive controller plans. */
export interface Lookahead {
  /** The length of each, in s. It is rounded to whole samples. */
  readonly interval?: number;
  /** Their number. */
  readonly horizon?: number;
}

/** Sets the jacket. A function gives the temperature that it wants, and the jacket moves there within its limits. */
export type ShapeController =
  /** Ends the batch at this mean aspect ratio. Without one, it reaches `time.meanVolume` as soon as the limits allow. */
  | ({ readonly name: "mpc"; readonly aspectRatio?: number } & Lookahead)
  /** Nayhouse 2015, eq. 6.17: the ratio of the growth rates of a single crystal. */
  | ({ readonly name: "ratio-mpc"; readonly aspectRatio: number } & Lookahead)
  /** Nayhouse 2015, eq. 6.22: the same, with least mean sizes and a limit on the nuclei of the batch's second half. */
  | ({
      readonly name: "limited-mpc";
      readonly aspectRatio: number;
      readonly minimumSizes?: ArrayLike<number>;
      readonly nucleationLimit?: number;
    } & Lookahead)
  /** Kwon et al. 2013, eq. 29: the ratio of the mean sizes of aggregates. */
  | ({ readonly name: "one-step-mpc"; readonly aspectRatio: number } & Lookahead)
  /** Nayhouse 2015, eq. 7.20: tracks `time.meanVolume`. */
  | ({ readonly name: "volume-mpc" } & Lookahead)
  /** Of the jacket. Default: that of the start. */
  | { readonly name: "constant-temperature"; readonly temperature?: number }
  /** Steers the jacket to T* + gain (T* - T), where T* gives this sigma. Defaults: the sigma of the start, and 0. */
  | { readonly name: "constant-supersaturation"; readonly supersaturation?: number; readonly gain?: number }
  /** The same, where T* gives this ratio of the growth rates. Default gain 2. */
  | { readonly name: "constant-ratio"; readonly aspectRatio: number; readonly gain?: number }
  | { readonly name: "schedule"; readonly jacket: TemperatureProgramme }
  | ((now: ShapeMeasurement) => number);

export type Named<Name extends string> = Extract<ShapeController, { name: Name }>;

/** How a controller judges a batch that has ended. */
export interface Verdict {
  readonly status?: "unreachable" | "infeasible";
  readonly warnings: readonly Warning[];
}

/** A controller at work. */
export interface Policy {
  /** The jacket's temperature for the sample that starts now. */
  jacket(now: ShapeMeasurement): number;
  /** For a jacket that is known in advance. */
  scheduled?(t: number): number;
  verdict?(end: ShapeMeasurement, meanAspect: number | null): Verdict;
}
