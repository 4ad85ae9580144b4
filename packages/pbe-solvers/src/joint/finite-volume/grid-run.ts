import type { SchemeOptions } from "../../finite-volume/options";
import { PaceWatch } from "../../finite-volume/run-on-grid";
import type { MethodSettings } from "../../method";
import { firstTime } from "../../run/first-time";
import { bookGrowth, FED, GROWN, LOST, NUCLEATED, REMOVED } from "../../run/ledger";
import { Timeline } from "../../run/timeline";
import { addScaled } from "../../sectional/vectors";
import type { JointModel } from "../problem/model";
import type { Axes } from "./axis";
import { Cells } from "./cells";
import { Forecast } from "./forecast";
import { type Inflow, inflowsOf } from "./inflows";
import { type Beyond, massBeyond, nothingBeyond, type Placed, place } from "./place";
import { Splitting } from "./splitting";
import { fullTablesOf } from "./transfer";

/** A forecast is planned for so many steps of the grid, and serves for twice as many at most. */
const STEPS_PER_FORECAST = 4;

/** A model on one grid, to be advanced until its timeline is done. Every output time ends a step. */
export class GridRun {
  readonly cells: Cells;
  readonly initial: Placed;
  readonly timeline: Timeline;
  /** What the grid has lost so far. Particles that shrink to size zero are not lost. */
  readonly lost: Beyond = nothingBeyond();
  readonly forecast: Forecast;
  readonly splitting: Splitting;
  steps = 0;

  private readonly inflows: Inflow[];
  private readonly paceWatch: PaceWatch;

  constructor(
    private readonly model: JointModel,
    readonly axes: Axes,
    scheme: SchemeOptions,
    settings: MethodSettings,
  ) {
    const { vessel, initial } = model;
    this.cells = new Cells(axes, fullTablesOf(model));
    this.initial = place(axes, initial.parts, initial.moment([0, 0]), model.mass);
    this.inflows = inflowsOf(model, axes);
    this.splitting = new Splitting(model, this.cells, this.inflows, scheme, Math.max(settings.tolerance, 1e-6));
    this.paceWatch = new PaceWatch(vessel.end);
    const forecast = new Forecast(model, this.cells, this.inflows, Math.max(settings.tolerance, 1e-8));
    this.forecast = forecast;
    this.timeline = new Timeline(vessel, settings, model.reported.length + 1, forecast.now);
    this.cells.add(this.initial, 1);
    this.lose(this.initial.beyond, 1);
    forecast.start[LOST] = massBeyond(this.lost);
    forecast.observe(0);
    this.timeline.start(() => {
      forecast.show(0);
      return forecast.start;
    });
  }

  advance(): void {
    const { timeline, forecast, splitting } = this;
    const { stopWhen, outputs } = this.model.vessel;
    const from = timeline.t;
    forecast.begin(timeline.atBreakpoint);
    if (timeline.atBreakpoint) splitting.look(forecast, from);
    const limit = Math.min(timeline.limit(), outputs[timeline.snapshots.length]);
    const share = STEPS_PER_FORECAST / Math.ceil((limit - from) * splitting.pace);
    const reach = forecast.extend(share < 1 ? from + share * (limit - from) : limit);
    const stops = (t: number): boolean => {
      forecast.show(t);
      return stopWhen?.at(forecast.now)(0, 0) !== 0;
    };
    const end = (stopWhen && firstTime(from, reach, stops)) ?? reach;
    let to = from;
    let steps = 0;
    do to = splitting.step(forecast, to, end);
    while (++steps < 2 * STEPS_PER_FORECAST && to < end);
    this.steps += steps;

    const correction = this.settle(to);
    if (this.model.vessel.delays.length > 0) forecast.lookBack();
    timeline.advance(to, (t) => {
      const y = t === to ? forecast.start : forecast.at(t);
      if (t !== to) addScaled(y, (t - from) / (to - from), correction);
      forecast.load(t, y);
      return y;
    });
    if (!stopWhen) this.paceWatch.check(to, this.steps, this.cells.visited);
  }

  /** Makes the next forecast start from what the grid has done by `t`. Returns how far that is from the last forecast. */
  private settle(t: number): Float64Array {
    const { forecast, lost, model } = this;
    const { start } = forecast;
    const unexplained = (y: Float64Array): number =>
      forecast.massIn(y) - y[GROWN] - y[NUCLEATED] - y[FED] + y[REMOVED] + y[LOST];
    const atStart = unexplained(start);
    for (const [k, { particles }] of this.inflows.entries()) this.lose(particles.beyond, forecast.amount(k, t));
    this.collectEscaped();
    const expected = forecast.at(t).slice();
    start.set(expected);
    start[LOST] = massBeyond(lost);
    start[REMOVED] = this.splitting.removal?.mass ?? 0;
    forecast.observe(t, expected);
    bookGrowth(model.vessel, start, unexplained(start) - atStart);
    return start.map((value, i) => value - expected[i]);
  }

  private lose({ numbers, masses }: Beyond, factor: number): void {
    for (let axis = 0; axis < 2; axis++) {
      for (let side = 0; side < 2; side++) {
        this.lost.numbers[axis][side] += factor * numbers[axis][side];
        this.lost.masses[axis][side] += factor * masses[axis][side];
      }
    }
  }

  private collectEscaped(): void {
    const { axes, lost } = this;
    for (const [axis, sides] of this.cells.data.escaped.entries()) {
      const other = axes[1 - axis];
      for (const [side, escaped] of sides.entries()) {
        const edge = side ? axes[axis].to : axes[axis].from;
        const counts = escaped.subarray(0, other.cells);
        const number = edge > 0 ? other.moment(counts, 0) : 0;
        lost.numbers[axis][side] += number;
        for (const { orders, factor } of number === 0 ? [] : this.model.mass.terms) {
          lost.masses[axis][side] += factor * edge ** orders[axis] * other.moment(counts, orders[1 - axis]);
        }
        escaped.fill(0);
      }
    }
  }

  /** For each axis, whether what has passed its end would add more than the share `allowed` to its third moment. */
  overflows(allowed: number): boolean[] {
    return this.axes.map(({ to }, d) => {
      const third = this.cells.moment(d === 0 ? [3, 0] : [0, 3]);
      return this.lost.numbers[d][1] * to ** 3 > allowed * Math.max(third, 0);
    });
  }
}
