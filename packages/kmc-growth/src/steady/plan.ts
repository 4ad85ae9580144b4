import { InputError, type TaskOptions, type Warning } from "@ostwald/numerics";
import { requireInteger, requireNonNegative, requirePositive, show } from "@ostwald/numerics/internal";
import type { SurfaceRates } from "../face/face";
import { LATTICE_KEYS, type LatticeOptions, latticeSettings, latticeWarnings } from "../lattice/state";
import { TASK_KEYS } from "../threads/chains";
import { type Sample, type Sampling, SMOOTH } from "./sampling";

export interface SteadyOptions extends LatticeOptions, TaskOptions {
  /** A run goes on until its standard error is this share of the rate. Default 1e-3. */
  tolerance?: number;
  /** Or until the standard error is this many layers a second, which serves where the rate is near zero. */
  absoluteTolerance?: number;
  /** The most executed events of a run to a precision. Default 2e8, or 1000 a site if that is more. */
  maxEvents?: number;
  /** In place of a precision: the events to measure over, null ones included. */
  events?: number;
  /** The executed events to discard first, while the flat start roughens. Default 100 a site. */
  warmup?: number;
}

const PRECISION_KEYS = ["tolerance", "absoluteTolerance", "maxEvents"] as const;
export const STEADY_KEYS: readonly string[] = [...LATTICE_KEYS, ...TASK_KEYS, ...PRECISION_KEYS, "events", "warmup"];
export const DEFAULT_TOLERANCE = 1e-3;

/** Where many rates are measured, those smaller than this are held to the tolerance as a share of it. */
export function rateFloor({ adsorption, sticking }: SurfaceRates): number {
  return 0.2 * adsorption * sticking;
}

/** `floor` times the tolerance is the default absolute tolerance. */
export function planSampling(rates: SurfaceRates, options: SteadyOptions, stream: number, floor: number): Sampling {
  const settings = latticeSettings(options);
  const sites = settings.lattice ** 2;
  const warmup = requireInteger(options.warmup ?? 100 * sites, ["warmup"], 0, 1e13);
  const plan = { ...settings, rates, stream, warmup, keepsHeights: false };
  if (options.events !== undefined) {
    const other = PRECISION_KEYS.find((key) => options[key] !== undefined);
    if (other) throw new InputError("invalid-value", `give either events or ${other}, not both`, [other]);
    const events = requireInteger(options.events, ["events"], 1000, 1e13);
    return { kind: "sampling", plan: { ...plan, goal: { events } } };
  }
  const tolerance = requirePositive(options.tolerance ?? DEFAULT_TOLERANCE, ["tolerance"]);
  const absoluteTolerance = requireNonNegative(options.absoluteTolerance ?? tolerance * floor, ["absoluteTolerance"]);
  const maxEvents = requireInteger(options.maxEvents ?? Math.max(2e8, 1000 * sites), ["maxEvents"], 1000, 1e13);
  return { kind: "sampling", plan: { ...plan, goal: { tolerance, absoluteTolerance, maxEvents } } };
}

/** One warning for each kind of trouble among the samples. */
export function sampleWarnings(samples: readonly Sample[], options: LatticeOptions): Warning[] {
  const warnings = latticeWarnings(latticeSettings(options).lattice);
  const note = (code: string, applies: (sample: Sample) => boolean, describe: (sample: Sample) => string): void => {
    const found = samples.filter(applies);
    if (found.length === 0) return;
    const share = samples.length > 1 ? `In ${found.length} of ${samples.length} runs, the` : "The";
    warnings.push({ code, message: `${share} ${describe(found[0])}` });
  };
  const digits = (value: number): string => show(Number(value.toPrecision(3)));
  note(
    "frozen-surface",
    ({ status }) => status === "frozen",
    () => "rates allow no event that changes the surface, so it does not grow.",
  );
  note(
    "tolerance-not-met",
    ({ status }) => status === "event-limit",
    ({ rate, standardError }) =>
      `limit of events came before the precision was confirmed, at ${digits(rate)} ± ${digits(standardError)} layers/s. Raise maxEvents, or give an absoluteTolerance if the rate is near zero.`,
  );
  note(
    "short-run",
    ({ isShort }) => isShort,
    () =>
      "surface changed too slowly for the length of the run, so the standard error may be too small. Run more events.",
  );
  note(
    "smooth-face",
    ({ status, roughness }) => status !== "frozen" && roughness < SMOOTH,
    ({ roughness }) =>
      `face stays smooth (roughness ${digits(roughness)} layers), so each layer must nucleate, and the rate may depend on the size of the lattice. Compare with a larger one.`,
  );
  return warnings;
}

export function overallStatus(
  samples: readonly Sample[],
  { events }: SteadyOptions,
): "converged" | "event-limit" | "completed" {
  if (events !== undefined) return "completed";
  return samples.some(({ status }) => status === "event-limit") ? "event-limit" : "converged";
}
