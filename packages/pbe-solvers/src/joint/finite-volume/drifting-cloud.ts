import type { Conditions } from "../../problem/problem";
import { type Cloud, emptyCloud } from "../instant";
import type { JointModel } from "../problem/model";
import { type Axes, momentOn } from "./axis";
import { PATCH_MOMENTS } from "./bands";
import type { Inflow } from "./inflows";

/** What is kept of each point: where it starts, its number there, its two rates of growth and its rate of removal. */
const [NUMBER, GROWTH, REMOVAL, FIELDS] = [2, 3, 5, 6];

/**
 * A few points that stand for the particles during a step: four for each patch of cells and each inflow, with its number,
 * mean and covariance. They move and dwindle at the rates that they had at the start. A point moves by handing its number
 * over to its end position, so that a law with a cut size does not jump in time.
 */
export class DriftingCloud {
  /** The largest of the mean rates of removal: that of the particles present, and that of each inflow. */
  removalRate = 0;

  private cloud: Cloud = emptyCloud(0, 2);
  private count = 0;
  private horizon = 0;
  private records = new Float64Array(0);
  private readonly inflowMoments: Float64Array[];

  constructor(
    private readonly model: JointModel,
    private readonly axes: Axes,
    inflows: readonly Inflow[],
  ) {
    this.inflowMoments = inflows.map(({ particles }) =>
      new Float64Array(PATCH_MOMENTS).map((_, k) =>
        (k >> 2) + (k & 3) <= 2 ? momentOn(axes, particles, [k >> 2, k & 3]) : 0,
      ),
    );
  }

  /** Starts again from the moments of patches, at rest. */
  reset(patches: Float64Array): void {
    const capacity = 4 * (this.inflowMoments.length + patches.length / PATCH_MOMENTS);
    if (2 * capacity > this.cloud.points.length) {
      this.cloud = emptyCloud(4 * capacity, 2);
      this.records = new Float64Array(2 * capacity * FIELDS);
    }
    this.count = 0;
    for (const moments of this.inflowMoments) this.addPatch(moments, 0);
    for (let at = 0; at < patches.length; at += PATCH_MOMENTS) if (patches[at] !== 0) this.addPatch(patches, at);
    this.aim(0);
  }

  /** Takes each point's rates from the conditions at the start. */
  launch(now: Conditions): void {
    const { records, model, count } = this;
    const point = new Float64Array(2);
    for (const [k, law] of [...model.growth, model.removal].entries()) {
      const rate = law?.at(now);
      for (let at = 0; rate && at < count * FIELDS; at += FIELDS) {
        point[0] = records[at];
        point[1] = records[at + 1];
        records[at + GROWTH + k] = rate(point, point);
      }
    }
    this.removalRate = 0;
    for (let group = 0; model.removal && group <= this.inflowMoments.length; group++) {
      let [number, leaving] = [0, 0];
      for (let i = 4 * group; i < (group < this.inflowMoments.length ? 4 * group + 4 : count); i++) {
        number += Math.abs(records[i * FIELDS + NUMBER]);
        leaving += Math.abs(records[i * FIELDS + NUMBER]) * records[i * FIELDS + REMOVAL];
      }
      this.removalRate = Math.max(this.removalRate, leaving / number || 0);
    }
  }

  /** Places each point where it starts, and where it will be after the time `horizon`. */
  aim(horizon: number): void {
    const { records, axes } = this;
    const { points } = this.cloud;
    this.horizon = horizon;
    this.cloud.count = 2 * this.count;
    for (let i = 0, at = 0; i < this.count; i++, at += FIELDS) {
      for (let d = 0; d < 2; d++) {
        const start = records[at + d];
        const end = start + this.ageOf(i, horizon) * records[at + GROWTH + d];
        points[2 * i][d] = start;
        points[2 * i + 1][d] = Math.max(end, Math.min(start, axes[d].centres[0]));
      }
    }
  }

  /** The points after the time `elapsed`, in which each inflow has brought `amounts[offset + k]` units. */
  at(elapsed: number, amounts: Float64Array, offset: number): Cloud {
    const { records, cloud } = this;
    const moved = this.horizon === 0 ? 0 : elapsed / this.horizon;
    for (let i = 0, at = 0; i < this.count; i++, at += FIELDS) {
      const removal = records[at + REMOVAL];
      let number = records[at + NUMBER] * (removal === 0 ? 1 : Math.exp(-removal * this.ageOf(i, elapsed)));
      if (i >> 2 < this.inflowMoments.length) number *= Math.max(amounts[offset + (i >> 2)], 0);
      cloud.numbers[2 * i] = (1 - moved) * number;
      cloud.numbers[2 * i + 1] = moved * number;
    }
    return cloud;
  }

  /** What flows in during a step has been there for half of it, on the mean. */
  private ageOf(point: number, elapsed: number): number {
    return point >> 2 < this.inflowMoments.length ? elapsed / 2 : elapsed;
  }

  private addPatch(moments: Float64Array, at: number): void {
    const number = moments[at];
    const [x, sdX] = this.spreadOf(0, moments[at + 4] / number, moments[at + 8] / number);
    const [y, sdY] = this.spreadOf(1, moments[at + 1] / number, moments[at + 2] / number);
    const correlation = Math.min(Math.max((moments[at + 5] / number - x * y) / (sdX * sdY) || 0, -1), 1);
    for (let corner = 0; corner < 4; corner++) {
      const [right, above] = [corner & 1 ? 1 : -1, corner & 2 ? 1 : -1];
      const record = FIELDS * this.count++;
      this.records[record] = x + right * sdX;
      this.records[record + 1] = y + above * sdY;
      this.records[record + NUMBER] = (number * (1 + right * above * correlation)) / 4;
      this.records.fill(0, record + GROWTH, record + FIELDS);
    }
  }

  /** A mean and a deviation that keep both points above the start of the grid, whatever negative counts have done. */
  private spreadOf(axis: number, mean: number, meanSquare: number): [number, number] {
    const { from, to, centres } = this.axes[axis];
    const centre = Math.min(Math.max(mean || 0, centres[0]), to);
    return [centre, Math.min(Math.sqrt(meanSquare - centre ** 2) || 0, 0.95 * (centre - from))];
  }
}
