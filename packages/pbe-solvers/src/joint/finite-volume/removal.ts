import type { JointModel, PointLaw } from "../problem/model";
import { BAND_ROWS } from "./bands";
import type { Cells } from "./cells";
import { Field } from "./field";

/** Takes particles from each cell at the rate of its centre, exactly for a rate that is constant over the step. */
export class Removal {
  readonly field: Field;
  /** The mass taken so far. */
  mass = 0;

  /** For the cells of one row, the share that is taken and the number. */
  private readonly shares: Float64Array;
  private readonly taken: Float64Array;

  constructor(
    private readonly model: JointModel,
    private readonly cells: Cells,
    law: PointLaw,
  ) {
    const centres = cells.axes.map((axis) => axis.centres);
    this.field = new Field(law, model.coordinates, centres);
    this.shares = new Float64Array(cells.pitch);
    this.taken = new Float64Array(cells.pitch);
  }

  apply(step: number): void {
    const { cells, shares, taken } = this;
    const { box, counts, pitch } = cells.present;
    const { spans, axes } = cells;
    const { values, steps, factor } = this.field;
    const [columnStep, rowStep] = steps;
    for (let j = box.first[1]; j < box.end[1]; j++) {
      const band = Math.floor(j / BAND_ROWS);
      const first = spans[2 * band];
      const end = Math.min(spans[2 * band + 1], box.end[0]);
      if (rowStep !== 0 || j % BAND_ROWS === 0) {
        for (let i = first, rate = Number.NaN, share = 0; i < end; i++) {
          const here = values[i * columnStep + j * rowStep];
          if (here !== rate) share = -Math.expm1(-step * factor * here);
          rate = here;
          shares[i] = share;
        }
      }
      for (let i = first; i < end; i++) {
        taken[i] = shares[i] * counts[j * pitch + i];
        counts[j * pitch + i] -= taken[i];
      }
      for (const { orders, factor: weight } of this.model.mass.terms) {
        const powers = axes[0].meanPower(orders[0]);
        let sum = 0;
        for (let i = first; i < end; i++) sum += taken[i] * powers[i];
        this.mass += weight * sum * axes[1].meanPower(orders[1])[j];
      }
    }
  }
}
