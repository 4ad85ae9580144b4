import { InputError, OstwaldError, Random, type Warning } from "@ostwald/numerics";
import { invalidValue, requireInteger, show } from "@ostwald/numerics/internal";
import type { ShapeBatch } from "../batch";
import type { Policy, ShapeMeasurement } from "../control/controller";
import { policyOf } from "../control/policies";
import { solveMoments } from "../model/lognormal";
import { Plant } from "../plant/plant";
import { Lookout } from "./lookout";
import { crystalsOf, snapshotOf } from "./observe";
import type { ShapeSimulation, ShapeSnapshot } from "./result";
import { setUp } from "./setup";

export interface ShapeSettings {
  /** Of the noise and of live lattices. Default 1. */
  seed?: number;
  /** From 0.1 to 4. Cells in size and shape, and steps in time, shrink in proportion. Default 1. */
  resolution?: number;
  /** Whether to run the lognormal moment model under the same jacket. Default false. */
  momentModel?: boolean;
}

export const SETTINGS: readonly string[] = ["seed", "resolution", "momentModel"];

/** At resolution 1: the least spells of growth in a batch, and the most of the crystals that may merge in one. */
const SPELLS = 300;
const LOSS = 0.1;
/** The jacket is kept for the moment model so many times in a batch. */
const JACKET_POINTS = 4000;

/**
 * A batch under its controller. Growth and aggregation take turns as in the leapfrog form of Strang's splitting: each
 * aggregation covers a span centred on the present, and the two are level at every output.
 */
export class BatchRun {
  readonly plant: Plant;
  readonly seed: number;
  private readonly policy: Policy;
  private readonly random: Random;
  private readonly lookout: Lookout;
  private readonly history: ShapeSnapshot[] = [];
  private readonly jacketPath = { knots: [] as number[], values: [] as number[] };
  private readonly firstVolume: number;
  private samples = 0;
  private fluctuation = 1;
  private mergedUntil = 0;

  constructor(
    batch: ShapeBatch,
    private readonly settings: ShapeSettings,
  ) {
    const { resolution = 1, momentModel = false } = settings;
    if (!(typeof resolution === "number" && resolution >= 0.1 && resolution <= 4)) {
      throw invalidValue(["resolution"], "a number from 0.1 to 4", resolution);
    }
    if (typeof momentModel !== "boolean") throw invalidValue(["momentModel"], "true or false", momentModel);
    this.seed = requireInteger(settings.seed ?? 1, ["seed"], 0, Number.MAX_SAFE_INTEGER);
    this.random = new Random(this.seed);
    const plant = new Plant(setUp(batch), resolution);
    if (plant.volume >= plant.setup.meanVolume * plant.count) {
      const detail = `the seeds already have a mean volume of ${show(plant.volume / plant.count)} m3. Ask for more.`;
      if (plant.count > 0) throw new InputError("invalid-value", detail, ["time", "meanVolume"]);
    }
    this.plant = plant;
    this.firstVolume = plant.volume;
    this.policy = policyOf(batch.controller ?? { name: "constant-temperature" }, plant);
    this.lookout = new Lookout(plant);
    this.record();
  }

  get done(): boolean {
    return this.plant.t >= this.plant.setup.end || this.plant.hasReachedVolume;
  }

  /** Grows the crystals under control, until they are next to merge or to be recorded. `settle` must follow. */
  grow(): void {
    const { plant } = this;
    const { sample } = plant.setup;
    const output = this.nextOutput();
    const lossRate = plant.aggregation?.lossRate ?? 0;
    const spell = Math.min(plant.setup.end / SPELLS, LOSS / lossRate) / plant.resolution;
    const left = output - this.mergedUntil;
    const until = left > 0 ? this.mergedUntil + left / Math.ceil(left / spell) / 2 : output;
    while (plant.t < until && !plant.hasReachedVolume) {
      if (plant.t >= (this.samples - 1e-6) * sample) this.control();
      const next = this.samples * sample;
      plant.grow(next < until - 1e-6 * sample ? next : until, this.fluctuation);
    }
  }

  settle(): void {
    const { plant } = this;
    const output = this.nextOutput();
    const centred = 2 * plant.t - this.mergedUntil;
    const reach = plant.hasReachedVolume ? plant.t : centred > output - 1e-9 * output ? output : centred;
    const duration = Math.max(reach - this.mergedUntil, 0);
    plant.regroup(duration);
    this.mergedUntil += duration;
    if (reach === output) this.mergedUntil = output;
    this.record();
  }

  snapshot(): ShapeSnapshot {
    return snapshotOf(this.plant, this.policy.scheduled?.(this.plant.t) ?? this.plant.jacket);
  }

  result(): ShapeSimulation {
    const { plant } = this;
    const { setup } = plant;
    const { substance, amount, concentration } = setup;
    const final = this.snapshot();
    const history = [...this.history];
    if (plant.hasReachedVolume && history.at(-1)?.t !== final.t) history.push(final);
    const verdict = this.done ? this.policy.verdict?.(this.measure(plant.c), final.meanAspect) : undefined;
    const gap =
      (plant.population.totalVolume() - this.firstVolume) * substance.density - (concentration - plant.c) * amount;
    const { warnings: modelWarnings = [], ...moments } = this.settings.momentModel ? this.momentModel(history) : {};
    return {
      status: verdict?.status ?? (plant.hasReachedVolume ? "stopped" : "completed"),
      faces: [...substance.names],
      final,
      history,
      ...crystalsOf(plant),
      ...moments,
      errorEstimate: null,
      balanceError: Math.abs(gap) / (concentration * amount + this.firstVolume * substance.density),
      warnings: [
        ...(verdict?.warnings ?? []),
        ...this.lookout.warnings,
        ...modelWarnings,
        ...(this.done ? this.closingWarnings(final) : []),
      ],
      cost: { steps: plant.steps, aggregationSteps: plant.aggregation?.steps ?? 0, events: 0 },
    };
  }

  /** The batch stands even if its model breaks down. */
  private momentModel(history: readonly ShapeSnapshot[]): Partial<Pick<ShapeSimulation, "momentModel" | "warnings">> {
    const { knots, values } = this.jacketPath;
    const jacket = { knots: Float64Array.from(knots), values: Float64Array.from(values) };
    const times = history.map(({ t }) => t);
    if (times.at(-1) !== this.plant.t) times.push(this.plant.t);
    try {
      return { momentModel: solveMoments(this.plant.setup, jacket, times) };
    } catch (error) {
      if (!(error instanceof OstwaldError)) throw error;
      const message = `the moment model could not follow this batch (${error.code}), and is left out.`;
      return { warnings: [{ code: "moment-model-failed", message }] };
    }
  }

  private nextOutput(): number {
    const { outputs, end } = this.plant.setup;
    return outputs[this.history.length] ?? end;
  }

  private record(): void {
    const { t, setup } = this.plant;
    this.lookout.look();
    while (setup.outputs[this.history.length] <= t) this.history.push(this.snapshot());
  }

  private measure(c: number): ShapeMeasurement {
    const { t, T, jacket, count, nucleated, population } = this.plant;
    return { t, T, jacket, c, count, nucleated, meanSizes: () => population.meanSizes() };
  }

  private control(): void {
    const { plant, jacketPath } = this;
    const { noise, end, sample } = plant.setup;
    const factor = (sd: number): number => (sd > 0 ? Math.max(1 + sd * this.random.normal(), sd) : 1);
    this.fluctuation = factor(noise.solution);
    plant.jacket = this.policy.jacket(this.measure(plant.c * this.fluctuation * factor(noise.measurement)));
    this.samples++;
    if (plant.t < (jacketPath.knots.at(-1) ?? -Infinity) + end / JACKET_POINTS - sample) return;
    jacketPath.knots.push(plant.t + sample / 2);
    jacketPath.values.push(plant.jacket);
  }

  private closingWarnings({ count, meanVolume, t }: ShapeSnapshot): Warning[] {
    const { setup, hasReachedVolume } = this.plant;
    if (count < 0.999) {
      return [
        { code: "no-crystals", message: `only ${show(count)} crystals are expected in the whole vessel at the end.` },
      ];
    }
    if (setup.meanVolume === Infinity || hasReachedVolume) return [];
    const message = `the mean volume is ${show(meanVolume)} m3 at t = ${show(t)} s, short of the ${show(setup.meanVolume)} m3 asked for.`;
    return [{ code: "volume-not-reached", message }];
  }
}
