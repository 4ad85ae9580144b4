import { ComputationError } from "@ostwald/numerics";
import { createStepper, knotsPassed, type Stepper, show } from "@ostwald/numerics/internal";
import { inOwnTerms } from "../../simulation/run-vessel";
import { DISSOLVED, HEAT, PIPE } from "../../vessel/state-names";
import type { BatchOutcome, Recipe } from "../problem";
import type { Task } from "../task";
import { GroupEquations, growsLinearly } from "./equations";
import { groupMoments, ORDERS } from "./groups";

/** How many groups there are of each kind, and the relative error of a time step. */
export interface Resolution {
  readonly seeds: number;
  readonly nuclei: number;
  readonly tolerance: number;
}

/** A moment needs no relative accuracy while it stands for less than this share of the solute. */
const NEGLIGIBLE = 1e-6;
/** The driving force is a small difference, so the states behind it are held more tightly than the moments. */
const STATE_SHARE = 0.03;
/** In m, for a batch without seeds. */
const TYPICAL_SIZE = 1e-4;
/** In one piece of a recipe. */
const MOST_STEPS = 3000;
/** A piece within this share of the batch is tried in one step. */
const SHORT_PIECE = 0.02;
/** In a single run, so many explicit steps cost less than the first use of the implicit method. */
const EXPLICIT_STEPS = 300;

/** Whether one group of seeds and one of nuclei give the exact moments. */
export function closesExactly({ vessel: { model } }: Task): boolean {
  const { dispersion, aggregation, breakage, removal } = model;
  return !(aggregation || breakage || dispersion || removal?.dependsOnSize) && growsLinearly(model);
}

export function resolutionOf(task: Task, tolerance: number): Resolution {
  if (task.curve) return { seeds: 5, nuclei: 5, tolerance };
  return closesExactly(task) ? { seeds: 1, nuclei: 1, tolerance } : { seeds: 1, nuclei: 2, tolerance };
}

/** The sizes, and the yield, of a batch with these moments and states. */
export function measuresOf(
  { vessel }: Task,
  moment: (order: number) => number,
  states: Readonly<Record<string, number>>,
): Omit<BatchOutcome, "seedMass" | "nucleatedMass"> {
  const [m3, m4, m5] = [moment(3), moment(4), moment(5)];
  const left = states[DISSOLVED] + (states.dissolvedWithdrawn ?? 0) + (states[PIPE] ?? 0);
  const inPipe = vessel.batch.problem.states?.[PIPE]?.initial ?? 0;
  const offered = vessel.batch.balance.initialDissolved + inPipe + (states.dissolvedFed ?? 0);
  return {
    crystalMass: vessel.massPerMoment * m3,
    meanSize: m3 > 0 ? m4 / m3 : 0,
    variation: m4 > 0 ? Math.sqrt(Math.max((m3 / m4) * (m5 / m4) - 1, 0)) : 0,
    yield: offered > 0 ? 1 - left / offered : 0,
  };
}

/** A batch as a few moments, prepared once and then run under any number of temperature programmes. */
export class ReducedBatch {
  readonly initial: Float64Array;
  readonly equations: GroupEquations;
  /** Below this size, an entry of the state needs no relative accuracy. */
  readonly floors: Float64Array;
  private readonly stepper: Stepper;
  private readonly stiff: number[];
  private from = 0;
  private setting = 0;
  private slope = 0;
  private explicitUntil = 0;

  constructor(
    readonly task: Task,
    readonly resolution: Resolution,
  ) {
    const { model, batch } = task.vessel;
    const { seeds, nuclei, tolerance } = resolution;
    const equations = new GroupEquations(task.vessel, seeds + nuclei);
    const { first, length } = equations;
    this.equations = equations;
    this.initial = new Float64Array(length);
    this.initial.set(model.states.map(({ initial }) => initial));
    this.initial.set(groupMoments(model.initial.points, seeds), first);
    this.stiff = model.states.flatMap(({ name }, i) => (name === DISSOLVED || name === HEAT ? [i] : []));

    const [, , , m3, m4] = groupMoments(model.initial.points, 1);
    const size = m3 > 0 ? m4 / m3 : TYPICAL_SIZE;
    const solute = Math.max(batch.balance.initialDissolved, task.vessel.solubilityAt(task.window.start));
    const floors = this.initial.map((_, i) =>
      i < first
        ? 1e-3 * Math.min(solute, 1)
        : ((NEGLIGIBLE * solute) / batch.balance.massFactor) * size ** (((i - first) % ORDERS) - 3),
    );
    this.floors = floors;
    this.stepper = createStepper({
      rates: (t, y, rates) => equations.set(t, y, this.setting + this.slope * (t - this.from)).writeRates(rates),
      allowedError(before, after, allowed): void {
        for (let i = 0; i < length; i++) {
          const scale = Math.max(Math.abs(before[i]), Math.abs(after[i]), floors[i]);
          allowed[i] = tolerance * (i < first ? STATE_SHARE * scale : scale);
        }
      },
    });
  }

  /** Nuclei born from now on join the group for this share of the batch. */
  enter(share: number): void {
    const { seeds, nuclei } = this.resolution;
    this.equations.nursery = seeds + Math.min(Math.floor(share * nuclei), nuclei - 1);
  }

  /**
   * Advances `y` in place while the temperature moves evenly from `start` to `end`. `look` is called at `looks` even
   * times, the last at the end, with the equations set to each. A run `isSingle` if it is not one of many that are differenced.
   */
  advance(
    y: Float64Array,
    from: number,
    to: number,
    start: number,
    end: number,
    looks: number = 0,
    look?: (index: number) => void,
    isSingle: boolean = false,
  ): void {
    const { stepper, equations } = this;
    const { duration, vessel } = this.task;
    const { breakpoints } = vessel.model;
    this.from = from;
    this.setting = start;
    this.slope = (end - start) / (to - from);
    try {
      stepper.restart(from, y, this.stiff);
      // A first step that does not depend on earlier runs keeps differences between runs smooth.
      stepper.stepSize = isSingle && to - from < SHORT_PIECE * duration ? to - from : (to - from) / 4;
      for (let next = 1, steps = 0; stepper.t < to; steps++) {
        if (steps > MOST_STEPS + breakpoints.length) {
          const detail = `the reduced model takes more than ${MOST_STEPS} steps near t = ${show(stepper.t)} s. Check the rates and their units.`;
          throw new ComputationError("too-many-steps", detail);
        }
        // With no time ahead, the stepper sees no gain in the implicit method.
        const horizon = isSingle && stepper.cost.steps < this.explicitUntil ? stepper.t : duration + to;
        const corner = knotsPassed(breakpoints, stepper.t * (1 + 1e-12));
        stepper.step(corner < breakpoints.length - 1 ? Math.min(breakpoints[corner], to) : to, horizon);
        for (; next < looks && from + ((to - from) * next) / looks <= stepper.t; next++) {
          const t = from + ((to - from) * next) / looks;
          stepper.interpolate(t, y);
          equations.set(t, y, start + ((end - start) * next) / looks);
          look?.(next - 1);
        }
      }
      y.set(stepper.y);
      equations.set(to, y, end);
      if (looks > 0) look?.(looks - 1);
    } catch (error) {
      throw inOwnTerms(error, this.task.vessel.batch);
    }
  }

  /** The outcome of a whole recipe. `look` is called at each of its times, and so that there are `looks` in each piece. */
  run({ t, T }: Recipe, look?: () => void, looks: number = 3): BatchOutcome {
    const y = this.initial.slice();
    this.explicitUntil = this.stepper.cost.steps + t.length + EXPLICIT_STEPS;
    this.equations.set(0, y, T[0]);
    look?.();
    for (let i = 1; i < t.length; i++) {
      this.enter((i - 1) / (t.length - 1));
      this.advance(y, t[i - 1], t[i], T[i - 1], T[i], look ? looks : 0, look, true);
    }
    return this.outcome(y);
  }

  outcome(y: Float64Array): BatchOutcome {
    const { task, equations } = this;
    const { first, length } = equations.set(equations.t, y, task.window.start);
    let nucleated = 0;
    for (let at = first + this.resolution.seeds * ORDERS + 3; at < length; at += ORDERS) nucleated += y[at];
    const measures = measuresOf(task, (order) => equations.moment(order), equations.states);
    const nucleatedMass = task.vessel.massPerMoment * Math.max(nucleated, 0);
    const distance = task.curve && { distance: task.curve.distanceOfGroups(y, first) };
    return { ...measures, seedMass: measures.crystalMass - nucleatedMass, nucleatedMass, ...distance };
  }
}
