import { ComputationError, type RunControl, type Warning } from "@ostwald/numerics";
import { partOfRun, show } from "@ostwald/numerics/internal";
import { errorOf, type Uncertain, varianceFrom } from "../analysis/uncertain";
import { criticalTemperatureGuess, effectiveDiameter } from "../model/scales";
import { describeState, type State } from "../model/state";
import type { SavedState } from "../sampling/saved-state";
import { onLattice, type System } from "../sampling/start";
import { branch, type Stretch, type StretchPool, sweepsPerSecond } from "../sampling/tasks";
import { Ladder, type LadderPhase, type Rung } from "./ladder";

/** Gaps are in standard deviations. Neighbours this far apart still share a seventh of their samples. */
const WIDEST_GAP = 2.6;
const USUAL_GAP = 1.9;
const MOST_SPLITS = 8;
const MOST_DOUBLINGS = 7;
/** A state is covered by a rung this near. */
const NEAR = 1.1;
const TASK_SECONDS = 2;
const PILOT_SAMPLES = 250;
/**
 * Dense windows under a field order and melt slowly, and hold long-lived vacancies. A first run that sees neither shows a
 * small error and is never lengthened, so theirs is this many times as long.
 */
const ORDERING_FACTOR = 6;
const ORDERING_PACKING = 0.7;
/** The total effort grows at most this many times before the errors are looked at again. */
const MOST_GROWTH = 3;
/** A rung that causes this share of a goal's variance must be worth this many samples before its error is believed. */
const WEIGHTY_SHARE = 0.05;
const TRUSTED_SAMPLES = 25;

/** A quantity, and the standard error that it must reach. */
export interface Goal {
  readonly quantity: Uncertain;
  readonly standardError: number;
}

export interface Cost {
  readonly states: number;
  /** In all, equilibration included. */
  readonly sweeps: number;
}

/** Runs the ladders of one calculation: starts their rungs, closes their gaps, and shares out the effort. */
export class Campaign {
  /** Of the critical temperature at no field. It is lowered if it proves too high. */
  criticalGuess: number;
  private readonly ladders: Ladder[] = [];
  private readonly diameters = new Map<number, number>();
  private streams = 0;
  private sweeps = 0;
  /** The sweeps that all is expected to take, and the progress last reported. */
  private expected = 0;
  private progress = 0;

  constructor(
    readonly system: Required<System>,
    private readonly pool: StretchPool,
    private readonly control: RunControl,
    private readonly maxSweeps: number,
  ) {
    this.criticalGuess = criticalTemperatureGuess(system.potential);
  }

  private get rungs(): Rung[] {
    return this.ladders.flatMap(({ rungs }) => rungs);
  }

  get cost(): Cost {
    return { states: this.rungs.length, sweeps: this.sweeps };
  }

  get warnings(): Warning[] {
    const restarts = this.rungs.reduce((sum, rung) => sum + rung.restarts, 0);
    if (restarts === 0) return [];
    const message = `the fluid crystallized by itself ${restarts} times. Those samples were left out, and the runs started again.`;
    return [{ code: "fluid-crystallized", message }];
  }

  /** The cube of the effective diameter, which turns a density into that of hard spheres. */
  coreVolume(temperature: number = 1): number {
    const diameter = this.diameters.get(temperature) ?? effectiveDiameter(this.system.potential, temperature);
    this.diameters.set(temperature, diameter);
    return diameter ** 3;
  }

  ladder(): Ladder {
    this.ladders.push(new Ladder());
    return this.ladders[this.ladders.length - 1];
  }

  lattice(state: State, density: number): SavedState {
    return onLattice(this.system.potential, this.system.particles, state, density).close();
  }

  private packing({ state, origin }: Rung): number {
    return (state.umbrella?.density ?? origin.particles / origin.edge ** 3) * this.coreVolume(state.reducedTemperature);
  }

  /** The length of a first run. A gas is quick, and a hard core makes its volume slower in proportion to N. */
  private pilotSweeps(rung: Rung): number {
    const { potential, particles } = this.system;
    const dense =
      potential.name === "lennard-jones"
        ? 200 * (potential.n ?? 6)
        : potential.name === "table"
          ? 2500
          : 30 * particles;
    const { umbrella, field } = rung.state;
    if (umbrella && field && this.packing(rung) > ORDERING_PACKING) return ORDERING_FACTOR * dense;
    return Math.round(dense * (umbrella ? 1 : Math.min(Math.max(this.packing(rung) / 0.3, 0.2), 1)));
  }

  private stretchOf(rung: Rung): Stretch {
    const { potential, particles, seed } = this.system;
    const { state, origin, stride } = rung;
    const samples = Math.ceil(Math.min(rung.owed, TASK_SECONDS * sweepsPerSecond(potential, particles)) / stride);
    const mustStayFluid = state.field === 0 && this.packing(rung) > 0.6;
    if (rung.saved) return { saved: rung.saved, samples, stride, mustStayFluid };
    const tuning = Math.round(this.pilotSweeps(rung) * (origin.sweeps === 0 ? 0.7 : 0.4));
    const held = origin.sweeps === 0 ? 100 : 0;
    return { saved: branch(origin, state, seed, this.streams++), held, tuning, samples, stride, mustStayFluid };
  }

  /** Runs every rung for what it owes. */
  private async run(): Promise<void> {
    for (const rung of this.rungs.filter(({ sweeps }) => sweeps === 0)) {
      rung.owed = Math.max(rung.owed, this.pilotSweeps(rung));
      rung.stride = Math.ceil(rung.owed / PILOT_SAMPLES);
    }
    for (;;) {
      // The longest go first, so that the threads end together.
      const due = this.rungs.filter(({ owed, saved }) => owed > 0 || !saved).sort((a, b) => b.owed - a.owed);
      if (due.length === 0) return;
      if (this.sweeps > this.maxSweeps) throw this.tooLong("some states are still poorly sampled");
      const stretches = due.map((rung) => this.stretchOf(rung));
      for (const { held = 0, tuning = 0, samples, stride } of stretches)
        this.sweeps += held + tuning + samples * stride;
      const from = this.progress;
      const share = this.expected > 0 ? this.sweeps / this.expected : 0;
      this.progress = Math.min(Math.max(share, from + 0.01 * (1 - from) ** 4), Math.max(from, 0.98));
      const results = await this.pool.map(stretches, partOfRun(this.control, from, this.progress));
      for (const [i, { saved, trace, hasCrystallized }] of results.entries()) {
        due[i].append(trace);
        due[i].saved = hasCrystallized ? undefined : saved;
        if (hasCrystallized) this.restart(due[i]);
      }
    }
  }

  private restart(rung: Rung): void {
    rung.owed = Math.max(rung.owed, 1);
    if (++rung.restarts <= 6 + rung.sweeps / (4 * this.pilotSweeps(rung))) return;
    const detail = `the fluid keeps crystallizing by itself at ${describeState(rung.state)}, so it cannot be sampled as a phase. Try more particles, or a higher temperature.`;
    throw new ComputationError("fluid-crystallized", detail);
  }

  /** Runs what is owed, and adds rungs until all neighbours overlap. */
  async settle(): Promise<void> {
    for (let isComplete = false; !isComplete; ) {
      await this.run();
      isComplete = true;
      for (const ladder of this.ladders) {
        for (const rung of [...ladder.rungs]) {
          if (this.closeGap(ladder, rung)) isComplete = false;
        }
      }
    }
  }

  /** Adds states or sweeps between a rung and its parent if they overlap too little, and says whether it did. */
  private closeGap(ladder: Ladder, rung: Rung): boolean {
    const { expected, seen } = rung.gap;
    if (!rung.parent || Math.max(expected, seen) <= WIDEST_GAP) return false;
    if (rung.splits >= MOST_SPLITS || rung.doublings >= MOST_DOUBLINGS) {
      const detail = `the samples jump near ${describeState(rung.state)}, however closely the states are spaced: another transition lies in the way. Try another temperature, or fewer particles.`;
      throw new ComputationError("poor-overlap", detail);
    }
    if (expected > USUAL_GAP) ladder.split(rung, Math.min(Math.ceil(expected / USUAL_GAP) - 1, 8));
    else {
      rung.doublings++;
      for (const stuck of [rung, rung.parent])
        stuck.owed = Math.max(stuck.owed, Math.min(rung.sweeps, rung.parent.sweeps));
    }
    return true;
  }

  /** Adds a rung for each phase that has none near the state, and says whether all had one. They run at the next `settle`. */
  cover(phases: readonly LadderPhase[], state: State): boolean {
    const covered = phases.map(({ ladder, restriction }) => {
      const target = { ...state, ...restriction };
      // A condensed phase may be wanted under slight tension, which is sampled at the least pressure instead.
      if (target.betaPressure <= 0) target.betaPressure = 1e-3 / this.coreVolume(state.reducedTemperature);
      const covers = (rung: Rung): boolean => {
        const { umbrella, minDensity = 0, maxDensity = Infinity } = rung.state;
        const { spread, inside } = rung.compare(target);
        // The sliver between two nearby walls lies in the valley, which the windows sample.
        const isOpen =
          minDensity <= 1.15 * (target.minDensity ?? 0) && 1.15 * maxDensity >= (target.maxDensity ?? Infinity);
        return !umbrella && isOpen && spread < NEAR && inside > 0.5;
      };
      const rung = ladder.nearest(target);
      if (covers(rung) || ladder.sampled.some(covers)) return true;
      ladder.add(target, rung.saved as SavedState, rung);
      return false;
    });
    return covered.every(Boolean);
  }

  /** Makes the rungs of a ladder twice as long. */
  async double(ladder: Ladder): Promise<void> {
    for (const rung of ladder.rungs) rung.owed = rung.sweeps;
    await this.settle();
  }

  /** Samples until `assess` gives a result whose goals are met. It gives nothing when it has had to add rungs. */
  async refine<Result>(assess: () => { goals: readonly Goal[]; result: () => Result } | undefined): Promise<Result> {
    for (;;) {
      await this.settle();
      const assessment = assess();
      if (assessment && !this.allot(assessment.goals)) return assessment.result();
    }
  }

  /**
   * Shares out more sweeps, and says whether any are needed. The variance is a sum of terms c / n over the rungs, which
   * for a given total is least when n goes as the root of c.
   */
  private allot(goals: readonly Goal[]): boolean {
    const { rungs } = this;
    const ratios = goals.map(({ quantity, standardError }) => (errorOf(quantity) / standardError) ** 2);
    const worst = Math.max(...ratios);
    const wanted = rungs.map(({ sweeps }) => sweeps);
    const shares = goals.map(({ quantity, standardError }) =>
      rungs.map(({ trace }) => varianceFrom(quantity, trace) / standardError ** 2),
    );
    for (const share of shares.filter((_, goal) => ratios[goal] > 1)) {
      const own = new Map(rungs.map((rung, k) => [rung, Math.sqrt(share[k] * rung.sweeps)]));
      // A short run can miss a slow mode, so each rung is credited with part of what its neighbours show.
      const roots = rungs.map((rung) => {
        const neighbours = rungs.filter((other) => other.parent === rung || other === rung.parent);
        return Math.hypot(own.get(rung) ?? 0, ...neighbours.map((other) => 0.6 * (own.get(other) ?? 0)));
      });
      const varianceAt = (scale: number): number =>
        rungs.reduce((sum, { sweeps }, k) => sum + share[k] * Math.min(1, sweeps / (scale * roots[k])), 0);
      let scale = 1;
      // A little beyond the goal, lest the run stop on a chance low of the estimated error.
      while (varianceAt(scale) > 0.9) scale *= 1.02;
      for (const k of rungs.keys()) wanted[k] = Math.max(wanted[k], scale * roots[k]);
    }
    const done = rungs.reduce((sum, { sweeps }) => sum + sweeps, 0);
    const more = wanted.reduce((sum, sweeps) => sum + sweeps) - done;
    this.expected = this.sweeps + 1.1 * more;
    if (worst > 1 && (this.sweeps + more / 4 > this.maxSweeps || this.sweeps > 0.9 * this.maxSweeps)) {
      const reached = `the standard error is ${show(Number(Math.sqrt(worst).toPrecision(3)))} times what was asked`;
      throw this.tooLong(
        `${reached}, and reaching that would take about ${show(Number(this.expected.toPrecision(2)))} sweeps`,
      );
    }
    const part = Math.min(1, ((MOST_GROWTH - 1) * done) / more, (this.maxSweeps - this.sweeps) / (1.1 * more));
    for (const [k, rung] of rungs.entries()) {
      const weight = Math.max(...shares.map((share) => share[k]));
      const isShort = rung.effectiveSamples < TRUSTED_SAMPLES * Math.min(1, Math.sqrt(weight / WEIGHTY_SHARE));
      rung.owed = Math.max(more > 0 ? Math.round(part * (wanted[k] - rung.sweeps)) : 0, isShort ? rung.sweeps : 0);
    }
    return rungs.some(({ owed }) => owed > 0);
  }

  private tooLong(reason: string): ComputationError {
    const detail = `after ${show(this.sweeps)} sweeps ${reason}. Ask for a larger standardError, or raise maxSweeps from ${show(this.maxSweeps)}.`;
    return new ComputationError("not-converged", detail);
  }
}
