import { Nuclei } from "../../finite-volume/nuclei";
import { massOf } from "../../population/population";
import type { Model } from "../../problem/model";
import type { Instant } from "../../run/instant";
import { GROWN, headLength, LOST, NUCLEATED, REMOVED, writeStateRates } from "../../run/ledger";
import type { Equations } from "../../run/march";
import { OnsetWatch } from "../../run/onset";
import { AggregationSum } from "../aggregation/aggregation";
import { BreakageSum } from "../breakage";
import { CellRates } from "../cell-rates";
import { CellVector, MASS, NUMBER, placeOnGrid } from "../cell-vector";
import type { Grid } from "../grid";
import { feedsOf, type Inflow } from "../inflow";
import { addScaled, multiply } from "../vectors";
import { CellTolerance } from "./cell-tolerance";
import { EdgeFluxes, type EdgeRule } from "./edge-fluxes";

/** What sets one method on a fixed grid apart from another. */
export interface ClassRules {
  readonly edges: EdgeRule;
  /** Whether the products of aggregation are pooled by cell before they are shared between pivots. */
  readonly averaged?: boolean;
  /** Whether a count that has reached zero is kept from falling further, which creates particles. */
  readonly clipped?: boolean;
  /** Whether particles that shrink past the first edge count as dissolved, rather than as lost. */
  readonly dissolve?: boolean;
}

/**
 * A population balance on a fixed grid as ordinary differential equations. The unknowns are those of a `CellVector`: the
 * ledger, the states, two tallies, and from `firstCount` on the counts. With `clipped`, the number created comes last.
 * No rate depends on the ledger or a tally. Aggregation takes a negative count as zero; all else is linear in it.
 */
export class ClassEquations implements Equations {
  readonly initial: Float64Array;
  readonly cells: number;
  readonly firstCount: number;
  readonly aggregation: AggregationSum | undefined;
  readonly edgeFluxes: EdgeFluxes;
  /** The share of each cell that merges or breaks per unit time, at the last evaluation. */
  readonly lossRates: Float64Array;
  readonly removal: CellRates | undefined;
  /** The time at which the next step begins. */
  from = 0;

  private readonly state: CellVector;
  private readonly change: CellVector;
  private readonly breakage: BreakageSum | undefined;
  private readonly feeds: Inflow[];
  private readonly nuclei: Nuclei;
  private readonly tolerance: CellTolerance;
  private readonly onset: OnsetWatch;
  /** The latest time at which the step being tried has evaluated the rates. */
  private reach = 0;
  private readonly scratch: Float64Array;

  /** `stepTolerance` is the relative error of one step. */
  constructor(
    private readonly model: Model,
    readonly grid: Grid,
    private readonly now: Instant,
    private readonly rules: ClassRules,
    stepTolerance: number,
    start: CellVector = placeOnGrid(model, grid, model.initial),
  ) {
    this.cells = grid.cells;
    this.firstCount = headLength(model) + 2;
    this.initial = new Float64Array(start.all.length + (rules.clipped ? 1 : 0));
    this.initial.set(start.all);
    this.state = new CellVector(model, grid);
    this.change = new CellVector(model, grid);
    this.edgeFluxes = new EdgeFluxes(model, grid, rules.edges, rules.dissolve ?? false);
    this.aggregation = model.aggregation && new AggregationSum(model.aggregation, grid, rules.averaged);
    this.breakage = model.breakage && new BreakageSum(model.breakage, grid);
    this.removal = model.removal && new CellRates(model.removal, grid, grid.centres);
    this.feeds = feedsOf(model, grid);
    this.nuclei = new Nuclei(grid, model.nucleation?.size ?? 0, false);
    this.tolerance = new CellTolerance(model, grid, stepTolerance);
    this.onset = new OnsetWatch(model);
    this.lossRates = new Float64Array(grid.cells);
    this.scratch = new Float64Array(grid.cells);
  }

  readonly load = (t: number, y: Float64Array): void => {
    const { state } = this;
    state.all.set(this.rules.clipped ? y.subarray(0, -1) : y);
    state.show(this.now, t);
  };

  readonly allowedError = (before: Float64Array, after: Float64Array, allowed: Float64Array): void => {
    const { from, firstCount } = this;
    this.tolerance.write(before, after, allowed);
    const isEmpty = before.findLastIndex((entry) => entry !== 0) < firstCount;
    if (this.onset.excuses(from, this.reach - from, isEmpty, before, after)) allowed.fill(Infinity, firstCount);
    this.reach = 0;
  };

  readonly rates = (t: number, y: Float64Array, dydt: Float64Array): void => {
    const { model, now, change, edgeFluxes } = this;
    const { counts } = this.state;
    if (t > this.reach) this.reach = t;
    this.load(t, y);
    change.all.fill(0);
    if (model.growth || model.dispersion) {
      edgeFluxes.update(now);
      edgeFluxes.evaluate(this.rules.clipped ? this.positiveCounts() : counts);
      edgeFluxes.move(change.counts);
      change.all[GROWN] = edgeFluxes.book(1, change.all);
    }
    this.lossRates.fill(0);
    if (this.breakage) this.fragment(this.breakage);
    if (this.aggregation) this.aggregate(this.aggregation);
    if (this.removal) this.remove(this.removal);
    this.tolerance.noteInflow(t, this.addInflows());
    if (this.rules.clipped) dydt[dydt.length - 1] = this.holdAtZero();
    writeStateRates(model, now, change.all);
    dydt.set(change.all);
  };

  private positiveCounts(): Float64Array {
    const { scratch } = this;
    const { counts } = this.state;
    for (let i = 0; i < counts.length; i++) scratch[i] = Math.max(counts[i], 0);
    return scratch;
  }

  private aggregate(aggregation: AggregationSum): void {
    const counts = this.positiveCounts();
    aggregation.evaluate(this.now, counts, this.state.usedCells());
    const { births, lossRates, lostMass } = aggregation.rates;
    const change = this.change.counts;
    for (let i = 0; i < change.length; i++) change[i] += births[i] - lossRates[i] * counts[i];
    this.change.all[LOST] += lostMass;
    addScaled(this.lossRates, 1, lossRates);
  }

  private fragment(breakage: BreakageSum): void {
    const { change, lossRates, cells } = this;
    const { counts } = this.state;
    breakage.addLossRates(this.now, cells, lossRates);
    for (let i = 0; i < cells; i++) change.counts[i] -= lossRates[i] * counts[i];
    breakage.addBirths(counts, cells, change.counts);
    change.all[LOST] += breakage.lostMass;
    change.below[NUMBER] += breakage.lostNumber;
    change.below[MASS] += breakage.lostMass;
  }

  private remove(removal: CellRates): void {
    const { change, scratch: removed } = this;
    removal.update(this.now, this.cells);
    multiply(removed, this.state.counts, removal.values);
    addScaled(change.counts, -1, removed);
    change.all[REMOVED] = this.grid.mass(removed);
  }

  /** Returns the number that arrives per unit time. */
  private addInflows(): number {
    const { now, model, grid } = this;
    let number = model.nucleation?.rate.at(now)(0, 0) ?? 0;
    if (model.nucleation) this.nucleate(number, model.nucleation.size);
    for (const { rate, perUnit } of this.feeds) {
      const units = rate.at(now)(0, 0);
      addScaled(this.change.all, units, perUnit.all);
      number += units * grid.moment(perUnit.counts, 0);
    }
    return number;
  }

  /** Where particles grow, what a nucleus weighs in its cell beyond its own mass is growth. */
  private nucleate(rate: number, size: number): void {
    const { model, change, nuclei } = this;
    nuclei.addAtOrigin(rate, change.counts);
    const own = model.growth || model.dispersion ? massOf(size, model.massPower) : nuclei.entryMass;
    change.all[NUCLEATED] = rate * own;
    change.all[GROWN] += rate * (nuclei.entryMass - own);
  }

  /** Returns the number created per unit time. Its mass is booked as growth, so that a solute supplies it. */
  private holdAtZero(): number {
    const { change, state, grid } = this;
    let created = 0;
    for (let i = 0; i < grid.cells; i++) {
      if (state.counts[i] > 0 || change.counts[i] >= 0) continue;
      created -= change.counts[i];
      change.all[GROWN] -= change.counts[i] * grid.pivots[i];
      change.counts[i] = 0;
    }
    return created;
  }
}
