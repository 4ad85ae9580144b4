import { type FieldPath, InputError } from "@ostwald/numerics";
import {
  invalidValue,
  requireFinite,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
  show,
} from "@ostwald/numerics/internal";
import { requireKelvin } from "../../vessel/temperature";
import type { ConcentrationNoise, ShapeBatch, ShapeSeeds } from "../batch";
import type { OperatingLimits } from "../material/material";
import { shapeMaterial } from "../material/presets";
import { Substance } from "../material/substance";
import { checkSeeds } from "../plant/seeds";
import { Collisions } from "../stirring/collisions";

const MOST_SAMPLES = 1e6;
const MOST_OUTPUTS = 100_000;
/** Beyond this, a Gaussian factor on the concentration could turn negative. */
const MOST_NOISE = 0.15;

/** A batch, checked and complete. */
export interface Setup {
  readonly substance: Substance;
  /** The m3 or kg that concentrations and nucleation are per. */
  readonly amount: number;
  /** NaN if it is not needed. */
  readonly vesselVolume: number;
  readonly concentration: number;
  readonly temperature: number;
  readonly timeConstant: number;
  readonly seeds?: Required<ShapeSeeds>;
  readonly collisions?: Collisions;
  readonly limits: OperatingLimits;
  /** The batch's own limits on sigma, which it is warned of leaving whatever its controller. */
  readonly watchedSigma?: readonly [number, number];
  readonly noise: Required<ConcentrationNoise>;
  readonly end: number;
  /** Infinite if the batch runs to its end. */
  readonly meanVolume: number;
  readonly sample: number;
  readonly outputs: Float64Array;
}

function checkLimits(limits: OperatingLimits, path: FieldPath): OperatingLimits {
  requireKnownKeys(limits, path, ["jacket", "jacketRate", "supersaturation"]);
  for (const [key, check] of [
    ["jacket", requireKelvin],
    ["supersaturation", requireFinite],
  ] as const) {
    const range = limits[key];
    if (range === undefined) continue;
    if (range?.length !== 2) throw invalidValue([...path, key], "a lowest and a highest value", range);
    const [low, high] = range.map((value, i) => check(value, [...path, key, i]));
    if (high <= low) throw invalidValue([...path, key, 1], `more than the lowest value, ${show(low)}`, high);
  }
  if (limits.jacketRate !== undefined) requirePositive(limits.jacketRate, [...path, "jacketRate"]);
  return limits;
}

function checkNoise(noise: ConcentrationNoise): Required<ConcentrationNoise> {
  const keys = ["measurement", "solution"] as const;
  requireKnownKeys(noise, ["noise"], keys);
  const [measurement, solution] = keys.map((key) => {
    const sd = requireNonNegative(noise[key] ?? 0, ["noise", key]);
    if (sd > MOST_NOISE)
      throw invalidValue(["noise", key], `a share of at most ${MOST_NOISE}, such as 0.01 for 1%`, sd);
    return sd;
  });
  return { measurement, solution };
}

function checkTime(time: ShapeBatch["time"]): Pick<Setup, "end" | "meanVolume" | "sample" | "outputs"> {
  requireKnownKeys(time, ["time"], ["end", "meanVolume", "sample", "outputs"]);
  const end = requirePositive(time.end, ["time", "end"]);
  const sample = requirePositive(time.sample ?? Math.min(Math.max(1, end / 1e5), end / 200), ["time", "sample"]);
  if (end / sample > MOST_SAMPLES || sample > end) {
    throw invalidValue(["time", "sample"], `a time from ${show(end / MOST_SAMPLES)} to ${show(end)} s`, sample);
  }
  const { outputs = Array.from({ length: 101 }, (_, i) => (end * i) / 100) } = time;
  if (typeof outputs !== "object" || !(outputs?.length <= MOST_OUTPUTS)) {
    throw invalidValue(["time", "outputs"], `a list of at most ${MOST_OUTPUTS} times`, outputs);
  }
  const inside = (t: number, i: number): number => {
    if (requireNonNegative(t, ["time", "outputs", i]) <= end * (1 + 1e-12)) return Math.min(t, end);
    throw invalidValue(["time", "outputs", i], `a time no later than the end, ${show(end)}`, t);
  };
  const meanVolume =
    time.meanVolume === undefined ? Infinity : requirePositive(time.meanVolume, ["time", "meanVolume"]);
  return { end, meanVolume, sample, outputs: Float64Array.from(outputs, inside).sort() };
}

function checkAmounts({ vessel, aggregation }: ShapeBatch, measure: string): Pick<Setup, "amount" | "vesselVolume"> {
  const read = (key: "volume" | "solvent", need: string | false): number => {
    const path = ["vessel", key];
    if (need && vessel[key] === undefined)
      throw new InputError("missing-value", `this key is missing, but ${need}`, path);
    if (need) return requirePositive(vessel[key], path);
    if (vessel[key] === undefined) return Number.NaN;
    throw new InputError(
      "invalid-value",
      `has no effect, since the material is measured in ${measure}. Leave it out.`,
      path,
    );
  };
  const [byVolume, reason] = [measure === "kg/m3", `the material is measured in ${measure}`];
  const solvent = read("solvent", !byVolume && reason);
  const volume = read("volume", byVolume ? reason : aggregation !== undefined && "aggregation needs it");
  return { amount: byVolume ? volume : solvent, vesselVolume: volume };
}

export function setUp(batch: ShapeBatch): Setup {
  const keys = ["material", "vessel", "seeds", "nucleation", "aggregation", "controller", "limits", "noise", "time"];
  requireKnownKeys(batch, [], keys);
  const { vessel, nucleation = true } = batch;
  if (typeof nucleation !== "boolean") throw invalidValue(["nucleation"], "true or false", nucleation);
  const material = typeof batch.material === "string" ? shapeMaterial(batch.material) : batch.material;
  const substance = new Substance(material, nucleation);
  requireKnownKeys(vessel, ["vessel"], ["volume", "solvent", "concentration", "temperature", "jacketTimeConstant"]);
  const seeds = batch.seeds === undefined ? undefined : checkSeeds(batch.seeds, substance.names.length);
  if (!seeds && !substance.nucleates) {
    throw new InputError("missing-value", "without nucleation, the batch needs seeds", ["seeds"]);
  }
  const own = checkLimits(material.limits ?? {}, ["material", "limits"]);
  const {
    jacket = own.jacket,
    jacketRate = own.jacketRate,
    supersaturation = own.supersaturation,
  } = checkLimits(batch.limits ?? {}, ["limits"]);
  return {
    substance,
    ...checkAmounts(batch, material.measure),
    concentration: requirePositive(vessel.concentration, ["vessel", "concentration"]),
    temperature: requireKelvin(vessel.temperature, ["vessel", "temperature"]),
    timeConstant: requireNonNegative(vessel.jacketTimeConstant, ["vessel", "jacketTimeConstant"]),
    seeds,
    collisions: batch.aggregation === undefined ? undefined : new Collisions(batch.aggregation),
    limits: { jacket, jacketRate, supersaturation },
    watchedSigma: batch.limits?.supersaturation,
    noise: checkNoise(batch.noise ?? {}),
    ...checkTime(batch.time),
  };
}
