import { FIRST_STATE } from "../run/ledger";
import { CellVector } from "../sectional/cell-vector";
import { feedsOf } from "../sectional/inflow";
import { SourceStepper } from "../sectional/source-stepper";
import { SourceTerms } from "../sectional/source-terms";
import { addScaled, zeroNegatives } from "../sectional/vectors";
import type { LimiterFunction } from "./limiters";
import type { Scheme, Setting } from "./schemes";
import { Sweep, shortestSweep } from "./sweep";
import { Track } from "./track";

/** The second sweep is as long as the first. If that takes it past this Courant number, both are shortened. */
const MOST_COURANT = 2.5;
/** The most steps of a sweep, or of the sources, in one split step; fewer if they would store more numbers than this. */
const MOST_INNER_STEPS = 64;
const MOST_STORED = 4e6;
/**
 * From an empty vessel, changes are large against what is there however short the step. A step is never cut below this
 * share of the next output time, times the root of the tolerance.
 */
const SHORTEST_STEP = 1e-3;
const ORDERS = 4;

export type SplittingName = "strang" | "godunov";

/** A sweep with the record of its steps. */
interface Half {
  readonly sweep: Sweep;
  readonly track: Track;
}

/**
 * Strang: half a step of growth, a whole step of the sources, and half a step of growth. Godunov: a whole step of each.
 * Each part takes steps of its own. The sweeps end at Courant number 1, where they smear the least, unless the parts then
 * change too much for each other.
 */
export class Splitting implements Scheme {
  state: CellVector;
  private before: CellVector;
  /** The state after the first sweep. */
  private readonly grown: CellVector;
  /** The state after the sources. */
  private readonly sourced: CellVector;
  /** The negative counts of an unlimited scheme, which the sources pass over. */
  private readonly undershoot: Float64Array;
  private readonly halves: [Half, Half];
  private readonly sources: SourceStepper;
  private readonly sourceTrack: Track;
  private readonly y: Float64Array;
  private readonly rates: CellVector;
  /** The sources' rates of the moments as their part began. */
  private readonly firstRates = new Float64Array(ORDERS);
  private middle = 0;
  private stepSize = Infinity;
  private nextOutput = 1;

  constructor(
    private readonly setting: Setting,
    initial: CellVector,
    limiter: LimiterFunction,
    private readonly order: SplittingName,
  ) {
    const { model, grid, now, tolerance } = setting;
    const half = (): Half => {
      const sweep = new Sweep(model, grid, now, limiter, tolerance);
      return { sweep, track: new Track(sweep.length, 4) };
    };
    this.halves = [half(), half()];
    this.y = new Float64Array(this.halves[0].sweep.length);
    this.sources = new SourceStepper(model, grid, new SourceTerms(model, grid, now, feedsOf(model, grid)), tolerance);
    this.sourceTrack = new Track(initial.all.length, 2);
    this.state = new CellVector(model, grid);
    this.state.all.set(initial.all);
    this.before = new CellVector(model, grid);
    this.grown = new CellVector(model, grid);
    this.sourced = new CellVector(model, grid);
    this.undershoot = new Float64Array(limiter.unlimited ? grid.cells : 0);
    this.rates = new CellVector(model, grid);
  }

  get terms(): SourceTerms {
    return this.sources.terms;
  }

  get evaluations(): number {
    return this.terms.evaluations + this.halves[0].sweep.evaluations + this.halves[1].sweep.evaluations;
  }

  step(t: number, limit: number): number {
    const { model, grid, tolerance } = this.setting;
    while (model.outputs[this.nextOutput] <= t) this.nextOutput++;
    const shortest = SHORTEST_STEP * Math.sqrt(tolerance) * model.outputs[this.nextOutput];
    [this.before, this.state] = [this.state, this.before];
    for (let rejected = false; ; rejected = true) {
      const end = this.attempt(t, limit);
      if (end === undefined) continue;
      const h = end - t;
      const { courantNumber } = this.halves[1].sweep;
      if (courantNumber > MOST_COURANT && h > Math.max(4 * shortestSweep(t, grid), shortest)) {
        this.stepSize = h * Math.max(1 / courantNumber, 0.2);
        continue;
      }
      const excess = this.splittingError(t, end) / tolerance;
      const proposed = Math.max(h * Math.min(Math.max(0.9 / Math.sqrt(excess), 0.1), rejected ? 1 : 10), shortest / 2);
      if (excess > 1 && h > shortest) {
        this.stepSize = proposed;
        continue;
      }
      const sourceRoom = (this.sources.stepSize * innerSteps(this.state.all.length)) / 2;
      this.stepSize = Math.min(
        end === limit && proposed > h ? Math.max(proposed, this.stepSize) : proposed,
        sourceRoom,
      );
      return end;
    }
  }

  /** The sum of what growth and the sources have each done by then. */
  interpolate(t: number, out: CellVector): void {
    const early = t <= this.middle;
    const { sweep, track } = this.halves[early ? 0 : 1];
    this.y.fill(0);
    track.addTo(t, this.y);
    sweep.read(t, this.y, out);
    this.sourceTrack.addTo(t, out.all, (early ? this.grown : this.sources.state).all);
  }

  /** Fills `state` and returns its time, or shortens `stepSize` if a part needs too many steps. */
  private attempt(t: number, limit: number): number | undefined {
    const [first, second] = this.halves;
    const mostSteps = innerSteps(first.sweep.length);
    const symmetric = this.order === "strang";
    const span = Math.max(Math.min(this.stepSize, limit - t), 8 * Number.EPSILON * t);
    this.runSweep(first, t, t + (symmetric ? span / 2 : span), this.before, this.grown, mostSteps / 4);
    this.middle = first.sweep.t;
    const reach = symmetric ? 2 * this.middle - t : this.middle;
    const end = limit - reach <= 1e-8 * (reach - t) + 8 * Number.EPSILON * limit ? limit : reach;
    if (!this.runSources(t, end)) {
      this.stepSize = 0.7 * (this.sources.t - t);
      return undefined;
    }
    if (!symmetric) {
      this.middle = end;
      this.state.all.set(this.sourced.all);
      return end;
    }
    this.runSweep(second, this.middle, end, this.sourced, this.state, mostSteps);
    if (second.sweep.t >= end) return end;
    this.stepSize = 0.9 * (second.sweep.t - t);
    return undefined;
  }

  private runSweep(half: Half, from: number, to: number, start: CellVector, out: CellVector, mostSteps: number): void {
    const { sweep, track } = half;
    sweep.begin(from, start);
    track.clear();
    do {
      const stepStart = sweep.t;
      sweep.step(to, half === this.halves[0]);
      track.record(stepStart, sweep.t, sweep);
      sweep.settle(out);
    } while (sweep.t < to && !sweep.complete && track.steps < mostSteps);
  }

  private runSources(from: number, to: number): boolean {
    const { sources, sourceTrack, firstRates } = this;
    const mostSteps = innerSteps(this.state.all.length);
    const { grown, sourced, undershoot } = this;
    for (let i = 0; i < undershoot.length; i++) undershoot[i] = Math.min(grown.counts[i], 0);
    if (undershoot.length > 0) zeroNegatives(grown.counts);
    sources.restart(from, grown);
    sourceTrack.clear();
    while (sources.t < to && sourceTrack.steps < mostSteps) {
      sources.step(to);
      sourceTrack.record(sources.previousT, sources.t, sources);
      if (sourceTrack.steps > 1 || !this.terms.varies) continue;
      for (let k = 0; k < ORDERS; k++) firstRates[k] = this.setting.grid.moment(sources.firstRates.counts, k);
    }
    sourced.all.set(sources.state.all);
    if (undershoot.length > 0) addScaled(sourced.counts, 1, undershoot);
    return sources.t >= to;
  }

  /**
   * Each part works on particles that lack some of the other's effect. Within the step that errs by an eighth of the
   * product of their relative changes, and a run gathers about as much at its ends.
   */
  private splittingError(t: number, end: number): number {
    const { model, grid } = this.setting;
    const { before, grown, state } = this;
    const sourced = this.sources.state;
    let byGrowth = 0;
    let bySources = 0;
    for (let k = 0; k < ORDERS; k++) {
      const [a, b] = [grid.moment(before.counts, k), grid.moment(grown.counts, k)];
      const [c, d] = [grid.moment(sourced.counts, k), grid.moment(state.counts, k)];
      byGrowth = Math.max(byGrowth, relativeChange(a, b) + relativeChange(c, d));
      bySources = Math.max(bySources, Math.abs(c - b) / Math.max(b, c) || 0);
    }
    for (let k = FIRST_STATE; k < FIRST_STATE + model.states.length; k++) {
      const [a, d] = [before.all[k], state.all[k]];
      byGrowth = Math.max(byGrowth, Math.abs(d - a) / Math.max(Math.abs(a), Math.abs(d)) || 0);
    }
    return Math.max(byGrowth * bySources, this.terms.varies ? this.missedChange(t, end) : 0) / 8;
  }

  /** A law of the sources may answer sharply to a small change by growth. This is the relative effect over the step. */
  private missedChange(t: number, end: number): number {
    const { grid } = this.setting;
    const { sources, rates, before, state, firstRates } = this;
    const eulerStep = (sources.t - sources.previousT) / 2;
    let worst = 0;
    for (let side = 0; side < 2; side++) {
      this.terms.evaluate(side === 0 ? t : end, this.seenBySources(side === 0 ? before : state), eulerStep, rates);
      for (let k = 0; k < ORDERS; k++) {
        const used = side === 0 ? firstRates[k] : grid.moment(sources.lastRates.counts, k);
        const scale = Math.max(grid.moment(before.counts, k), grid.moment(state.counts, k));
        if (scale > 0) worst = Math.max(worst, (2 * (end - t) * Math.abs(grid.moment(rates.counts, k) - used)) / scale);
      }
    }
    return worst;
  }

  /** Overwrites `sourced`, which a finished attempt no longer needs. */
  private seenBySources(state: CellVector): CellVector {
    if (this.undershoot.length === 0) return state;
    this.sourced.all.set(state.all);
    zeroNegatives(this.sourced.counts);
    return this.sourced;
  }
}

function innerSteps(length: number): number {
  return Math.min(Math.max(Math.floor(MOST_STORED / length), 8), MOST_INNER_STEPS);
}

/** Against the smaller of two values, so that a step does not leap over the start or the end of a population. */
function relativeChange(a: number, b: number): number {
  return Math.min(Math.abs(b - a) / Math.min(a, b), 100) || 0;
}
