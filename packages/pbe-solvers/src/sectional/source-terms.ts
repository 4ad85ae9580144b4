import type { Model } from "../problem/model";
import type { Instant } from "../run/instant";
import { FED, LOST, REMOVED } from "../run/ledger";
import { AggregationSum } from "./aggregation/aggregation";
import { BreakageSum } from "./breakage";
import { CellRates } from "./cell-rates";
import { type CellVector, MASS, NUMBER, placeOnGrid } from "./cell-vector";
import type { Grid } from "./grid";

/** The most of a cell that one Euler step is planned to take. The rest is a margin for rates that have risen since. */
const MOST_TAKEN = 0.9;

export function hasSources({ aggregation, breakage, removal, feed }: Model): boolean {
  return Boolean(aggregation || breakage || removal || feed);
}

/**
 * The rates of aggregation, breakage, removal and feed on a grid.
 *
 * A cell that an Euler step would more than empty takes part with only a share of its particles. That keeps every count
 * positive and the mass exact at any step, so the fast rates of all but empty cells do not set the step. It delays those
 * particles by about a step; `active` lets the caller judge whether they are too many.
 */
export class SourceTerms {
  /** The counts that took part in the last evaluation. */
  readonly active: Float64Array;
  readonly aggregation: AggregationSum | undefined;
  evaluations = 0;

  private readonly breakage: BreakageSum | undefined;
  private readonly removal: CellRates | undefined;
  private readonly feed: CellVector | undefined;
  private readonly feedMass: number;
  private feedVaries = false;
  private readonly linearLoss: Float64Array;
  /** Aggregation's loss rates in the last evaluation, which predict the next. */
  private readonly mergerLoss: Float64Array;

  constructor(
    private readonly model: Model,
    private readonly grid: Grid,
    private readonly now: Instant,
  ) {
    this.aggregation = model.aggregation && new AggregationSum(model.aggregation, grid);
    this.breakage = model.breakage && new BreakageSum(model.breakage, grid);
    this.removal = model.removal && new CellRates(model.removal, grid, grid.centres);
    this.feed = model.feed && placeOnGrid(model, grid, model.feed.population);
    this.feedMass = this.feed ? grid.mass(this.feed.counts) + this.feed.all[LOST] : 0;
    this.active = new Float64Array(grid.cells);
    this.linearLoss = new Float64Array(grid.cells);
    this.mergerLoss = new Float64Array(grid.cells);
  }

  /** Whether any law has looked at the conditions. */
  get varies(): boolean {
    return Boolean(this.aggregation?.varies || this.breakage?.varies || this.removal?.varies || this.feedVaries);
  }

  /** Writes the rates for an Euler step of the length `step`. */
  evaluate(t: number, state: CellVector, step: number, rates: CellVector): void {
    const { now, active, linearLoss, mergerLoss, aggregation, breakage, removal } = this;
    const { pivots, cells } = this.grid;
    const used = state.usedCells();
    this.evaluations++;
    state.show(now, t);
    rates.all.fill(0);
    removal?.update(now, used);
    if (removal) linearLoss.set(removal.values);
    else linearLoss.fill(0);
    breakage?.addLossRates(now, used, linearLoss);
    this.chooseActive(state.counts, step);

    const change = rates.counts;
    if (aggregation) {
      this.aggregate(aggregation, state.counts, used, step);
      const { births, lostMass } = aggregation.rates;
      for (let i = 0; i < cells; i++) change[i] = births[i];
      rates.all[LOST] = lostMass;
    }
    for (let i = 0; i < used; i++) change[i] -= (linearLoss[i] + mergerLoss[i]) * active[i];
    if (breakage) {
      breakage.addBirths(active, used, change);
      rates.all[LOST] += breakage.lostMass;
      rates.below[NUMBER] = breakage.lostNumber;
      rates.below[MASS] = breakage.lostMass;
    }
    if (removal) {
      let removed = 0;
      for (let i = 0; i < used; i++) removed += removal.values[i] * active[i] * pivots[i];
      rates.all[REMOVED] = removed;
    }
    this.addFeed(rates);
  }

  private chooseActive(counts: Float64Array, step: number): void {
    const { active, linearLoss, mergerLoss } = this;
    for (let i = 0; i < counts.length; i++) {
      const taken = step * (linearLoss[i] + mergerLoss[i]);
      active[i] = taken > MOST_TAKEN ? (counts[i] * MOST_TAKEN) / taken : counts[i];
    }
  }

  private aggregate(aggregation: AggregationSum, counts: Float64Array, used: number, step: number): void {
    const { active, linearLoss, mergerLoss } = this;
    aggregation.evaluate(this.now, active, used);
    const { lossRates } = aggregation.rates;
    let overdrawn = false;
    for (let i = 0; i < used; i++) {
      const taken = step * (linearLoss[i] + lossRates[i]) * active[i];
      if (taken <= counts[i]) continue;
      active[i] *= (MOST_TAKEN * counts[i]) / taken;
      overdrawn = true;
    }
    // Fewer partners only lower the rates, so a second sum is the last.
    if (overdrawn) aggregation.evaluate(this.now, active, used);
    mergerLoss.set(aggregation.rates.lossRates);
  }

  private addFeed(rates: CellVector): void {
    const { feed, model, now } = this;
    if (!feed || !model.feed) return;
    const reads = now.reads;
    const rate = model.feed.rate.at(now)(0, 0);
    this.feedVaries ||= now.reads !== reads;
    for (let i = 0; i < feed.counts.length; i++) rates.counts[i] += rate * feed.counts[i];
    rates.below[NUMBER] += rate * feed.below[NUMBER];
    rates.below[MASS] += rate * feed.below[MASS];
    rates.all[LOST] += rate * feed.all[LOST];
    rates.all[FED] = rate * this.feedMass;
  }
}
