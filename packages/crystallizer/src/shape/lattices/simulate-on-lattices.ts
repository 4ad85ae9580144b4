import { type TaskOptions, WorkerPool } from "@ostwald/numerics";
import { checkpoint, requireInteger, requireKnownKeys } from "@ostwald/numerics/internal";
import type { ShapeBatch } from "../batch";
import { BatchRun, SETTINGS, type ShapeSettings } from "../run/batch-run";
import type { ShapeSimulation } from "../run/result";
import { Surfaces } from "./surfaces";
import { type GrownFace, growLattices, type LatticeTask } from "./task";

/** On smaller lattices, growth depends on their size. */
const LEAST_LATTICE = 15;

export interface LiveShapeOptions extends ShapeSettings, TaskOptions {
  /** Sites a side, from 15 to 500. Default 20. */
  lattice?: number;
}

/**
 * The batch of `simulateShape`, with a live lattice for each face of each weighted crystal. The cost goes with their
 * number, so the default `resolution` is 0.2: some tens of weighted crystals. The controller still uses the tables.
 */
export async function simulateShapeOnLattices(
  batch: ShapeBatch,
  options: LiveShapeOptions = {},
): Promise<ShapeSimulation> {
  requireKnownKeys(options, [], [...SETTINGS, "lattice", "threads", "store", "signal", "onProgress"]);
  const { threads, store, signal, resolution = 0.2 } = options;
  const lattice = requireInteger(options.lattice ?? 20, ["lattice"], LEAST_LATTICE, 500);
  const run = new BatchRun(batch, { ...options, resolution });
  const { plant } = run;
  const surfaces = new Surfaces(plant, lattice, run.seed);
  const worker = {
    file: "./crystallizer-worker.js",
    base: import.meta.url,
    inBrowser: (): Worker => new Worker(new URL("./crystallizer-worker.js", import.meta.url), { type: "module" }),
  };
  const pool = new WorkerPool<LatticeTask, GrownFace[]>(growLattices, { threads, store, worker });
  try {
    while (!run.done) {
      checkpoint(options, plant.t / plant.setup.end);
      run.grow();
      const tasks = surfaces.tasks();
      if (tasks.length > 0) surfaces.apply(await pool.map(tasks, { signal }));
      run.settle();
      surfaces.assign();
    }
  } finally {
    pool.close();
  }
  checkpoint(options, 1);
  const result = run.result();
  return { ...result, cost: { ...result.cost, events: Math.round(surfaces.events) } };
}
