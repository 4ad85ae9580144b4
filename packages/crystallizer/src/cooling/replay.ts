import { OstwaldError } from "@ostwald/numerics";
import type { Method, SolveOptions } from "@ostwald/pbe-solvers";
import type { Crystallizer } from "../crystallizer";
import { runVessel, type VesselRun } from "../simulation/run-vessel";
import { checkBatch } from "../simulation/to-problem";
import type { BatchOutcome, CoolingPolicy, Recipe } from "./problem";
import { closesExactly, measuresOf, ReducedBatch } from "./reduced/reduced-batch";
import type { Task } from "./task";

/** A history has at least this many rows. */
const LEAST_ROWS = 101;
/** The share of the tolerance that may go to leaving rows of a dense recipe out of its simulation. */
const THINNING = 0.25;
/** Only the analytic route has recipes with so many rows. */
const LEAST_DENSE = 202;
const LEVEL_FAULTS = ["vessel-dry", "vessel-overfilled", "cancelled"];

export interface Replay extends CoolingPolicy {
  /** The relative gap between the full model and the groups that tell seeds from nuclei. */
  readonly gap: number;
  /** The highest growth rate of a nucleus, if there is a limit on it. */
  readonly peakGrowth: number;
}

/** The same recipe with each piece cut into equal parts. */
function subdivided({ t, T }: Recipe): Recipe {
  const parts = Math.ceil(LEAST_ROWS / (t.length - 1));
  const cut = (values: Float64Array): Float64Array =>
    new Float64Array((t.length - 1) * parts + 1).map((_, row) => {
      const i = Math.floor(row / parts);
      return row % parts === 0 ? values[i] : values[i] + ((values[i + 1] - values[i]) * (row % parts)) / parts;
    });
  return { t: cut(t), T: cut(T) };
}

/** Without the rows that a straight line meets to this share of the whole range of temperature. */
function thinned({ t, T }: Recipe, share: number): Recipe {
  const allowed = share * (T.reduce((a, b) => Math.max(a, b)) - T.reduce((a, b) => Math.min(a, b)));
  const kept = [0];
  for (let to = 2, from = 0; to < t.length; to++) {
    const slope = (T[to] - T[from]) / (t[to] - t[from]);
    let fits = true;
    for (let i = from + 1; i < to && fits; i++) fits = Math.abs(T[from] + slope * (t[i] - t[from]) - T[i]) <= allowed;
    if (fits) continue;
    from = to - 1;
    kept.push(from);
  }
  kept.push(t.length - 1);
  return { t: Float64Array.from(kept, (i) => t[i]), T: Float64Array.from(kept, (i) => T[i]) };
}

/** Runs recipes on the full population balance. */
export class FullModel {
  private fine?: ReducedBatch;

  constructor(
    private readonly task: Task,
    private readonly method: Method | undefined,
    private readonly options: SolveOptions,
  ) {}

  /** The state at the given times. */
  run({ t, T }: Recipe, outputs: ArrayLike<number>, distribution: boolean = false): VesselRun {
    const { crystallizer } = this.task;
    const programme = Array.from(t, (time, i) => [time, T[i]] as const);
    const time = { end: outputs[outputs.length - 1], outputs, breakpoints: crystallizer.time?.breakpoints };
    const cooled: Crystallizer = crystallizer.jacket
      ? { ...crystallizer, time, jacket: { ...crystallizer.jacket, temperature: programme } }
      : { ...crystallizer, time, temperature: programme };
    try {
      return runVessel(checkBatch(cooled, this.options.tolerance), this.method, { ...this.options, distribution });
    } catch (error) {
      // The part of a trial run is no result of the problem.
      if (error instanceof OstwaldError) Reflect.deleteProperty(error, "partial");
      throw error;
    }
  }

  /** Throws if the vessel runs dry or over within the batch, which the reduced model does not notice. */
  checkLevel(): void {
    const { vessel, window, duration } = this.task;
    if (!vessel.batch.streams.levelVaries) return;
    try {
      this.run({ t: Float64Array.of(0), T: Float64Array.of(window.start) }, [duration]);
    } catch (error) {
      if (!(error instanceof OstwaldError) || LEVEL_FAULTS.includes(error.code)) throw error;
    }
  }

  replay(recipe: Recipe): Replay {
    const { tolerance = 1e-3 } = this.options;
    // Where growth and not the solubility sets the yield, a small change of temperature counts for more.
    for (let share = THINNING * tolerance, tries = 1; ; share /= 16, tries++) {
      const replay = this.replayThinned(recipe, share);
      if (replay.gap <= tolerance || recipe.t.length < LEAST_DENSE || tries === 3) return replay;
    }
  }

  private replayThinned(recipe: Recipe, share: number): Replay {
    const { task } = this;
    const { distribution = task.curve !== undefined } = this.options;
    const rows = subdivided(recipe);
    // Each corner restarts the solver, and a smooth curve has hundreds of slight ones.
    const isDense = recipe.t.length >= LEAST_DENSE;
    const simplified = isDense ? thinned(recipe, share) : recipe;
    const { simulation, solution } = this.run(simplified, isDense ? simplified.t : rows.t, distribution);
    const groups =
      closesExactly(task) && !task.curve ? { seeds: 1, nuclei: 1 } : { seeds: task.curve ? 16 : 6, nuclei: 10 };
    this.fine ??= new ReducedBatch(task, { ...groups, tolerance: 1e-6 });
    const { equations } = this.fine;
    let peakGrowth = 0;
    const S: number[] = [];
    const look = (): void => {
      S.push(equations.inVessel.S);
      if (task.limits.growthRate < Infinity) peakGrowth = Math.max(peakGrowth, equations.growthOfNuclei);
    };
    const split = this.fine.run(rows, look, 1);
    const { moments, states } = solution.final;
    // A method may give no m4 or m5.
    const whole = moments.length > 5 ? measuresOf(task, (order) => moments[order], states) : split;
    const nucleatedMass = split.crystalMass > 0 ? (split.nucleatedMass / split.crystalMass) * whole.crystalMass : 0;
    // Moments that close are the full model, and theirs is the run that had every row.
    const outcome: BatchOutcome =
      isDense && closesExactly(task)
        ? split
        : { ...split, ...whole, nucleatedMass, seedMass: whole.crystalMass - nucleatedMass };
    // Groups that only grow give the shape more finely than classes do.
    const { aggregation, breakage, dispersion, removal } = task.vessel.model;
    const isMixed = aggregation ?? breakage ?? dispersion ?? removal;
    if (task.curve && isMixed && simulation.distribution)
      outcome.distance = task.curve.distanceOfClasses(simulation.distribution);
    const gapOf = (key: "crystalMass" | "meanSize"): number =>
      whole[key] > 0 ? Math.abs(split[key] / whole[key] - 1) : 0;
    const supersaturations = isDense ? Float64Array.from(S) : simulation.history.S;
    return {
      recipe,
      outcome,
      course: { ...rows, S: supersaturations },
      peakSupersaturation: supersaturations.reduce((a, b) => Math.max(a, b)),
      simulation,
      gap: Math.max(gapOf("crystalMass"), gapOf("meanSize")),
      peakGrowth,
    };
  }
}

export function policyOf({ recipe, course, outcome, peakSupersaturation, simulation }: Replay): CoolingPolicy {
  return { recipe, course, outcome, peakSupersaturation, simulation };
}
