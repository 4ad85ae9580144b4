import { Random, type TaskOptions } from "@ostwald/numerics";
import { partOfRun } from "@ostwald/numerics/internal";
import { TaskPool } from "../threads/task-pool";
import type { Results, Tasks } from "../threads/work";
import { uniformOrientations } from "./orientations";
import type { Plan } from "./plan";
import { type Estimate, meanAndError, Samples } from "./samples";
import { type ChosenPose, otherDensity } from "./tasks";

/** Independent sets of orientations, whose spread is the standard error. */
const SETS = 16;
const FIRST_PER_SET = 32;
/** A screening task takes about this many pairs of spheres at each distance. */
const PAIRS_PER_TASK = 2 ** 24;
const MOST_PER_TASK = 256;
/** A coupling task takes about this many spheres times poses. */
const SPHERES_PER_TASK = 4800;
const FIRST_CORE_PER_SET = 1024;
const MOST_CORE_PER_SET = 65_536;

function inParts<Item>(items: readonly Item[], most: number): Item[][] {
  const size = Math.ceil(items.length / Math.ceil(items.length / most));
  return Array.from({ length: Math.ceil(items.length / size) }, (_, k) => items.slice(k * size, (k + 1) * size));
}

/** Adds to the samples of a plan's systems, on the worker pool. */
export class Sampler {
  readonly all: readonly Samples[];
  private readonly plan: Plan;
  private readonly options: TaskOptions;
  private readonly pool: TaskPool;
  private progress = 0;

  constructor(plan: Plan, options: TaskOptions) {
    this.plan = plan;
    this.options = options;
    this.all = plan.systems.map((system) => new Samples(system));
    this.pool = new TaskPool(options);
  }

  close(): void {
    this.pool.close();
  }

  /** It is cheap, so it gets a small share of the allowed error, and sets of its own. */
  async hardCore(): Promise<Estimate> {
    const { systems, seed, tolerance } = this.plan;
    const spheres = systems[0].body.spheres.map(({ centre, radius }) => ({ centre, radius }));
    for (let count = FIRST_CORE_PER_SET; ; count *= 4) {
      const tasks = Array.from({ length: SETS }, (_, k) => ({ spheres, seed, set: SETS + k, count }));
      const core = meanAndError(await this.map("core", tasks, 0.03));
      if (core.error <= (tolerance * core.value) / 4 || count >= MOST_CORE_PER_SET) return core;
    }
  }

  async solveFields(): Promise<void> {
    const charged = this.all.flatMap((samples) => {
      const { medium } = samples.system;
      return medium ? [{ samples, system: { ...samples.system, medium } }] : [];
    });
    const fields = await this.map(
      "field",
      charged.map(({ system }) => ({ system })),
      0.25,
    );
    for (const [k, { samples }] of charged.entries()) samples.field = fields[k];
  }

  /** Doubles the orientations. All systems take the same ones, so their differences are better known than they are. */
  async screen(chosen: readonly Samples[]): Promise<void> {
    const { fixed, seed } = this.plan;
    const jobs = chosen.flatMap((samples) => {
      const done = samples.orientations / SETS;
      const sets = fixed
        ? fixed.map((orientation) => [orientation])
        : Array.from({ length: SETS }, (_, set) => uniformOrientations(seed, set, done, 2 * done || FIRST_PER_SET));
      const most = Math.min(MOST_PER_TASK, Math.ceil(PAIRS_PER_TASK / samples.system.body.spheres.length ** 2));
      return sets.flatMap((own, set) => inParts(own, most).map((orientations) => ({ samples, set, orientations })));
    });
    const tasks = jobs.map(({ samples: { system, field }, orientations }) => ({ system, field, orientations }));
    const results = await this.map("screen", tasks, 0.15);
    for (const [k, { samples, set, orientations }] of jobs.entries())
      samples.blocks.push({ ...results[k], set, orientations });
  }

  /** Solves the coupled problem on `count` more poses of each. */
  async couple(wanted: readonly { samples: Samples; count: number }[], scale: number): Promise<void> {
    const batches = wanted.map(({ samples, count }) => {
      const random = new Random(this.plan.seed, 2 * SETS + samples.coupled.length);
      return { samples, poses: samples.draw(count, scale, random), density: samples.system.density };
    });
    for (const [k, { differences, panels }] of (await this.solvePoses(batches)).entries()) {
      const { samples, poses } = batches[k];
      samples.coupled.push(...poses.map((draw, i) => ({ ...draw, difference: differences[i] })));
      samples.panels = panels;
    }
  }

  /** Solves the first `count` coupled poses of each system again, on another mesh. */
  async compareMeshes(count: number): Promise<void> {
    const batches = this.all
      .filter(({ coupled }) => coupled.length > 0)
      .map((samples) => ({ samples, poses: samples.coupled.slice(0, count), density: otherDensity(samples.system) }));
    for (const [k, other] of (await this.solvePoses(batches)).entries()) batches[k].samples.other = other;
  }

  private async solvePoses(
    batches: readonly { samples: Samples; poses: readonly ChosenPose[]; density: number }[],
  ): Promise<{ differences: number[]; panels: number }[]> {
    const jobs = batches.flatMap(({ samples: { system, field }, poses, density }, batch) => {
      const { medium } = system;
      if (!medium || !field) return [];
      const most = Math.min(batches.length > 1 ? 32 : 16, Math.ceil(SPHERES_PER_TASK / system.body.spheres.length));
      return inParts(poses, most).map((part) => ({
        batch,
        task: { system: { ...system, medium, density }, field, poses: part },
      }));
    });
    const results = await this.map(
      "couple",
      jobs.map(({ task }) => task),
      0.7,
    );
    return batches.map((_, batch) => {
      const own = results.filter((_, k) => jobs[k].batch === batch);
      return { differences: own.flatMap(({ differences }) => [...differences]), panels: own[0].panels };
    });
  }

  /** The number of rounds is not known beforehand, so each takes a `share` of the progress that is left. */
  private async map<Kind extends keyof Tasks>(
    kind: Kind,
    tasks: readonly Tasks[Kind][],
    share: number,
  ): Promise<Results[Kind][]> {
    const from = this.progress;
    this.progress += share * (1 - from);
    return this.pool.map(kind, tasks, partOfRun(this.options, from, this.progress));
  }
}
