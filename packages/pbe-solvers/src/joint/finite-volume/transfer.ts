import type { Limiter } from "../../finite-volume/limiters";
import type { JointModel, PointLaw } from "../problem/model";
import type { Box } from "./axis";
import { FLUX_CHOICES } from "./bands";
import type { Cells } from "./cells";
import { dependence, Field } from "./field";

/** The full tables of shares that a model needs: two for each law that depends on the other coordinate. */
export function fullTablesOf({ growth, dispersion, coordinates }: JointModel): number {
  const crossing = (law: PointLaw | undefined, axis: number): boolean =>
    law !== undefined && dependence(law, coordinates)[1 - axis];
  return 2 * (growth.filter(crossing).length + dispersion.filter(crossing).length);
}

/** Growth or dispersion along one axis, as the share of each cell that passes to each neighbour in a sweep. */
export class Transfer {
  /** The law at the cells' edges. */
  readonly field: Field;
  /** Whether it depends on the other coordinate. */
  readonly full: boolean;

  private readonly upward: Float64Array;
  private readonly downward: Float64Array;
  /** What turns the law at each edge into cells per unit time; for dispersion, into length per unit time. */
  private readonly scales: Float64Array;
  private readonly choice: number;
  private rises = false;
  private falls = false;

  /** Without a `limiter` the law is a coefficient of dispersion. */
  constructor(
    { coordinates, singularAtZero }: JointModel,
    private readonly cells: Cells,
    law: PointLaw,
    readonly axis: number,
    private readonly limiter?: Limiter,
  ) {
    const { edges, centres, edgeWidths, from } = cells.axes[axis];
    const faces = edges.slice();
    if (from === 0 && singularAtZero[axis]) faces[0] = centres[0];
    const places = cells.axes.map((other, d) => (d === axis ? faces : other.centres));
    this.field = new Field(law, coordinates, places);
    this.full = this.field.steps[1 - axis] !== 0;
    this.upward = cells.table(axis, this.full);
    this.downward = cells.table(axis, this.full);
    this.scales = edgeWidths.map((width) => 1 / width);
    // Dispersion carries nothing through size zero.
    if (!limiter && from === 0) this.scales[0] = 0;
    this.choice = FLUX_CHOICES.indexOf(limiter ?? "upwind");
  }

  /** Works out the shares for a sweep of length `step`. Returns the largest Courant number, or share that disperses. */
  prepare(step: number, { first, end }: Box): number {
    const { axis, full, upward, downward, scales } = this;
    const { values, steps, factor } = this.field;
    const { widths } = this.cells.axes[axis];
    const [columnStep, rowStep] = steps;
    const next = steps[axis];
    const endColumn = full || axis === 0 ? end[0] : first[0] + 1;
    const endRow = full || axis === 1 ? end[1] : first[1] + 1;
    const [paired, grows, time] = [!full && axis === 1, this.limiter !== undefined, step * factor];
    let [rising, falling, largest] = [false, false, 0];
    for (let j = first[1]; j < endRow; j++) {
      for (let i = first[0]; i < endColumn; i++) {
        const cell = axis === 0 ? i : j;
        const at = i * columnStep + j * rowStep;
        const lower = time * values[at] * scales[cell];
        const upper = time * values[at + next] * scales[cell + 1];
        let up: number;
        let down: number;
        if (grows) {
          // The particles that reach an edge set out where the rate is another. This keeps the second order in time.
          const stretch = 1 - (upper - lower) / 2;
          up = upper > 0 ? upper * stretch : 0;
          down = lower < 0 ? -lower * stretch : 0;
          if (Math.abs(upper) > largest) largest = Math.abs(upper);
          if (Math.abs(lower) > largest) largest = Math.abs(lower);
        } else {
          up = upper / widths[cell];
          down = lower / widths[cell];
          if (up + down > largest) largest = up + down;
        }
        rising ||= upper > 0;
        falling ||= down !== 0;
        const place = full ? j * this.cells.pitch + i : paired ? 2 * j : i;
        upward[place] = up;
        downward[place] = down;
        if (!paired) continue;
        upward[place + 1] = up;
        downward[place + 1] = down;
      }
    }
    this.rises = rising;
    this.falls = falling;
    return largest;
  }

  sweep(): void {
    const { axis, choice, full, rises, falls } = this;
    if (!rises && !falls) return;
    const [upward, downward] = [rises ? this.upward : undefined, falls ? this.downward : undefined];
    this.cells.sweep({ axis, choice, full, upward, downward });
  }
}
