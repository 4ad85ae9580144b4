import type { Model } from "../problem/model";
import type { Instant } from "../run/instant";
import { LOST, REMOVED } from "../run/ledger";
import { AggregationSum } from "./aggregation/aggregation";
import { BreakageSum } from "./breakage";
import { CellRates } from "./cell-rates";
import { type CellVector, MASS, NUMBER } from "./cell-vector";
import type { Grid } from "./grid";
import type { Inflow } from "./inflow";
import { addScaled, multiply } from "./vectors";

/** The most of a cell that one Euler step is planned to take. The rest is a margin for rates that have risen since. */
const MOST_TAKEN = 0.9;

export function hasSources({ aggregation, breakage, removal, feed }: Model): boolean {
  return Boolean(aggregation || breakage || removal || feed);
}

/**
 * The rates of aggregation, breakage, removal and inflow on a grid.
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
  private inflowVaries = false;
  private readonly removed: Float64Array;
  private readonly linearLoss: Float64Array;
  /** Aggregation's loss rates in the last evaluation, which predict the next. */
  private readonly mergerLoss: Float64Array;

  constructor(
    model: Model,
    private readonly grid: Grid,
    private readonly now: Instant,
    private readonly inflows: readonly Inflow[],
  ) {
    this.aggregation = model.aggregation && new AggregationSum(model.aggregation, grid);
    this.breakage = model.breakage && new BreakageSum(model.breakage, grid);
    this.removal = model.removal && new CellRates(model.removal, grid, grid.centres);
    this.active = new Float64Array(grid.cells);
    this.removed = new Float64Array(this.removal ? grid.cells : 0);
    this.linearLoss = new Float64Array(grid.cells);
    this.mergerLoss = new Float64Array(grid.cells);
  }

  /** Whether any law has looked at the conditions. */
  get varies(): boolean {
    return Boolean(this.aggregation?.varies || this.breakage?.varies || this.removal?.varies || this.inflowVaries);
  }

  /** Writes the rates for an Euler step of the length `step`. */
  evaluate(t: number, state: CellVector, step: number, rates: CellVector): void {
    const { now, active, linearLoss, aggregation, breakage, removal } = this;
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
      addScaled(change, 1, births);
      rates.all[LOST] = lostMass;
    }
    this.takeLosses(change);
    if (breakage) {
      breakage.addBirths(active, used, change);
      rates.all[LOST] += breakage.lostMass;
      rates.below[NUMBER] = breakage.lostNumber;
      rates.below[MASS] = breakage.lostMass;
    }
    if (removal) {
      multiply(this.removed, active, removal.values);
      rates.all[REMOVED] = this.grid.mass(this.removed);
    }
    this.addInflows(rates);
  }

  private chooseActive(counts: Float64Array, step: number): void {
    const { active, linearLoss, mergerLoss } = this;
    for (let i = 0; i < counts.length; i++) {
      const taken = step * (linearLoss[i] + mergerLoss[i]);
      active[i] = taken > MOST_TAKEN ? (counts[i] * MOST_TAKEN) / taken : counts[i];
    }
  }

  private takeLosses(change: Float64Array): void {
    const { active, linearLoss, mergerLoss } = this;
    for (let i = 0; i < change.length; i++) change[i] -= (linearLoss[i] + mergerLoss[i]) * active[i];
  }

  private aggregate(aggregation: AggregationSum, counts: Float64Array, used: number, step: number): void {
    aggregation.evaluate(this.now, this.active, used);
    this.mergerLoss.set(aggregation.rates.lossRates);
    if (!this.holdBackOverdrawn(counts, step)) return;
    // Fewer partners only lower the rates, so a second sum is the last.
    aggregation.evaluate(this.now, this.active, used);
    this.mergerLoss.set(aggregation.rates.lossRates);
  }

  private holdBackOverdrawn(counts: Float64Array, step: number): boolean {
    const { active, linearLoss, mergerLoss } = this;
    let overdrawn = false;
    for (let i = 0; i < counts.length; i++) {
      const taken = step * (linearLoss[i] + mergerLoss[i]) * active[i];
      if (taken <= counts[i]) continue;
      active[i] *= (MOST_TAKEN * counts[i]) / taken;
      overdrawn = true;
    }
    return overdrawn;
  }

  private addInflows(rates: CellVector): void {
    const { now } = this;
    const reads = now.reads;
    for (const { rate, perUnit } of this.inflows) addScaled(rates.all, rate.at(now)(0, 0), perUnit.all);
    this.inflowVaries ||= now.reads !== reads;
  }
}
