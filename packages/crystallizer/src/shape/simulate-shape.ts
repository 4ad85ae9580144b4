import type { RunControl } from "@ostwald/numerics";
import { checkpoint, invalidValue, partOfRun, requireKnownKeys, requireNonNegative } from "@ostwald/numerics/internal";
import type { ShapeBatch } from "./batch";
import { BatchRun, SETTINGS, type ShapeSettings } from "./run/batch-run";
import type { ShapeSimulation, ShapeSnapshot } from "./run/result";

export interface ShapeOptions extends ShapeSettings, RunControl {
  /** Whether to run again at half the resolution, for `errorEstimate`. Default false. */
  verify?: boolean;
}

/** A batch that is advanced by hand. However it is advanced, it gives the result of `simulateShape`. */
export interface ShapeStepper {
  readonly done: boolean;
  /** Runs on to time `t` or a little past it, and gives the batch as it then is. */
  advanceTo(t: number): ShapeSnapshot;
  /** The result so far. */
  result(): ShapeSimulation;
}

function finish(batch: ShapeBatch, settings: ShapeSettings, control: RunControl): ShapeSimulation {
  const run = new BatchRun(batch, settings);
  while (!run.done) {
    checkpoint(control, run.plant.t / run.plant.setup.end);
    run.grow();
    run.settle();
  }
  checkpoint(control, 1);
  return run.result();
}

function largestGap(...finals: [ShapeSnapshot, ShapeSnapshot]): number {
  const [fine, coarse] = finals.map(({ t, c, count, meanAspect, meanSizes }) => [
    t,
    c,
    count,
    meanAspect ?? 0,
    ...(meanSizes ?? []),
  ]);
  return Math.max(...fine.map((value, i) => (value > 0 ? Math.abs((coarse[i] ?? 0) / value - 1) : 0)));
}

/** Runs a batch of crystals whose faces grow at their own rates, under a controller of the jacket. */
export function simulateShape(batch: ShapeBatch, options: ShapeOptions = {}): ShapeSimulation {
  requireKnownKeys(options, [], [...SETTINGS, "verify", "signal", "onProgress"]);
  const { verify = false, seed, resolution = 1 } = options;
  if (typeof verify !== "boolean") throw invalidValue(["verify"], "true or false", verify);
  if (!verify) return finish(batch, options, options);
  if (resolution < 0.2) throw invalidValue(["resolution"], "at least 0.2, since verify halves it", resolution);
  const result = finish(batch, options, partOfRun(options, 0, 0.75));
  const coarse = finish(batch, { seed, resolution: resolution / 2 }, partOfRun(options, 0.75, 1));
  return { ...result, errorEstimate: largestGap(result.final, coarse.final) };
}

export function createShapeStepper(batch: ShapeBatch, settings: ShapeSettings = {}): ShapeStepper {
  requireKnownKeys(settings, [], SETTINGS);
  const run = new BatchRun(batch, settings);
  return {
    get done(): boolean {
      return run.done;
    },
    advanceTo(t) {
      requireNonNegative(t, ["t"]);
      while (!run.done && run.plant.t < t) {
        run.grow();
        run.settle();
      }
      return run.snapshot();
    },
    result: () => run.result(),
  };
}
