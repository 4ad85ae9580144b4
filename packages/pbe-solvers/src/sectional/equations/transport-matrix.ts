import { OstwaldError } from "@ostwald/numerics";
import { factorLu, solveLu } from "@ostwald/numerics/internal";
import type { Model } from "../../problem/model";
import { bookGrowth, FED, FIRST_STATE, GROWN, LOST, NUCLEATED, REMOVED } from "../../run/ledger";
import { addScaled, scale, zeroNegatives } from "../vectors";
import type { ClassEquations } from "./class-equations";

/**
 * The stiff part A of the Jacobian of class equations: dispersion, upwind growth and losses, which are tridiagonal, and
 * the columns of the states. It keeps the ledger as the equations do, and I - c A is solved in a time linear in the cells.
 */
export class TransportMatrix {
  /** The flux through edge e is upward[e] N(e - 1) - downward[e] N(e). */
  private readonly upward: Float64Array;
  private readonly downward: Float64Array;
  private readonly lossRates: Float64Array;
  private readonly removalRates: Float64Array;
  /** Where A puts a unit of the mass that merges or breaks: in proportion to the counts. */
  private readonly products: Float64Array;
  private readonly inverseDiagonal: Float64Array;
  private readonly columns: Float64Array[];
  private readonly solvedColumns: Float64Array[];
  private readonly border: Float64Array;
  private readonly borderPivots: Int32Array;
  private readonly borderValues: Float64Array;
  private readonly shifted: Float64Array;
  private readonly statePeaks: Float64Array;
  private c = 0;

  constructor(
    private readonly model: Model,
    private readonly equations: ClassEquations,
  ) {
    const { cells, initial } = equations;
    const states = model.states.length;
    this.upward = new Float64Array(cells + 1);
    this.downward = new Float64Array(cells + 1);
    this.lossRates = new Float64Array(cells);
    this.removalRates = new Float64Array(cells);
    this.products = new Float64Array(cells);
    this.inverseDiagonal = new Float64Array(cells);
    this.columns = model.states.map(() => new Float64Array(initial.length));
    this.solvedColumns = model.states.map(() => new Float64Array(initial.length));
    this.border = new Float64Array(states * states);
    this.borderPivots = new Int32Array(states);
    this.borderValues = new Float64Array(states);
    this.statePeaks = new Float64Array(states);
    this.shifted = new Float64Array(initial.length);
  }

  /** Takes A at `y`, where the rates were last evaluated and gave `slope`. That costs one evaluation for each state. */
  update(t: number, y: Float64Array, slope: Float64Array): void {
    const { upward, downward, equations, shifted, statePeaks } = this;
    const { speeds, conductances } = equations.edgeFluxes;
    const { widths, cells } = equations.grid;
    for (let i = 0; i < cells; i++) {
      upward[i + 1] = (Math.max(speeds[i + 1], 0) + conductances[i + 1]) / widths[i];
      downward[i] = (Math.max(-speeds[i], 0) + conductances[i]) / widths[i];
    }
    this.takeLosses(y);
    for (const [j, column] of this.columns.entries()) {
      const k = FIRST_STATE + j;
      statePeaks[j] = Math.max(statePeaks[j], Math.abs(y[k]));
      shifted.set(y);
      shifted[k] += 1e-8 * Math.max(Math.abs(y[k]), 1e-6 * statePeaks[j]);
      column.fill(0);
      if (shifted[k] === y[k]) continue;
      try {
        equations.rates(t, shifted, column);
      } catch (error) {
        // A state at the edge of a law's domain. Any column serves, at the price of shorter steps.
        if (error instanceof OstwaldError) continue;
        throw error;
      }
      addScaled(column, -1, slope);
      scale(column, 1 / (shifted[k] - y[k]));
      this.closeLedger(column);
    }
  }

  private takeLosses(y: Float64Array): void {
    const { equations, products, lossRates } = this;
    if (equations.removal) this.removalRates.set(equations.removal.values);
    if (!(this.model.aggregation || this.model.breakage)) return;
    products.set(this.countsOf(y));
    zeroNegatives(products);
    const mass = equations.grid.mass(products);
    const populated = mass > 1e-250;
    scale(products, populated ? 1 / mass : 0);
    if (populated) lossRates.set(equations.lossRates);
    else lossRates.fill(0);
  }

  /** Differencing magnifies round-off, which would leak from the ledger. */
  private closeLedger(column: Float64Array): void {
    const booked = column[GROWN] + column[NUCLEATED] + column[FED] - column[REMOVED] - column[LOST];
    column[GROWN] += this.equations.grid.mass(this.countsOf(column)) - booked;
    for (const [i, { rate, perMassFormed }] of this.model.states.entries()) {
      if (!rate) column[FIRST_STATE + i] = perMassFormed * (column[GROWN] + column[NUCLEATED]);
    }
  }

  /** Prepares to solve with I - c A. Returns false if that is singular. */
  factor(c: number): boolean {
    const { upward, downward, inverseDiagonal, border, columns } = this;
    this.c = c;
    // Fluxes cancel in the sum of a column, which gives the pivots without a subtraction.
    let keptShare = 1;
    for (let i = 0; i < inverseDiagonal.length; i++) {
      const surplus = 1 + c * (downward[i] * keptShare + this.lossRates[i] + this.removalRates[i]);
      inverseDiagonal[i] = 1 / (surplus + c * upward[i + 1]);
      keptShare = surplus * inverseDiagonal[i];
    }
    const states = columns.length;
    for (const [j, solved] of this.solvedColumns.entries()) {
      addScaled(solved.fill(0), c, columns[j]);
      this.solveTransport(solved);
      for (let i = 0; i < states; i++) border[i * states + j] = Number(i === j) - solved[FIRST_STATE + i];
    }
    return factorLu(states, border, this.borderPivots);
  }

  /** Replaces `b` by the solution of (I - c A) x = b. */
  solve(b: Float64Array): void {
    const { borderValues, solvedColumns } = this;
    this.solveTransport(b);
    for (let j = 0; j < borderValues.length; j++) borderValues[j] = b[FIRST_STATE + j];
    solveLu(borderValues.length, this.border, this.borderPivots, borderValues);
    for (let j = 0; j < borderValues.length; j++) addScaled(b, borderValues[j], solvedColumns[j]);
  }

  private solveTransport(b: Float64Array): void {
    const { upward, downward, inverseDiagonal, c, equations } = this;
    const { cells, firstCount: first, edgeFluxes } = equations;
    const { fluxes } = edgeFluxes;
    let previous = 0;
    for (let i = 0; i < cells; i++) {
      previous = (b[first + i] + c * upward[i] * previous) * inverseDiagonal[i];
      // Subnormal numbers are slow.
      if (Math.abs(previous) < 1e-250) previous = 0;
      b[first + i] = previous;
    }
    let next = 0;
    for (let i = cells - 1; i >= 0; i--) {
      const downflow = downward[i + 1] * next;
      next = b[first + i] + c * inverseDiagonal[i] * downflow;
      if (Math.abs(next) < 1e-250) next = 0;
      b[first + i] = next;
      fluxes[i + 1] = upward[i + 1] * next - downflow;
    }
    fluxes[0] = -downward[0] * next;
    bookGrowth(this.model, b, edgeFluxes.book(c, b));
    if (this.model.removal) b[REMOVED] += c * this.massAtRates(this.removalRates, b);
    if (this.model.aggregation || this.model.breakage) {
      addScaled(this.countsOf(b), c * this.massAtRates(this.lossRates, b), this.products);
    }
  }

  private massAtRates(rates: Float64Array, vector: Float64Array): number {
    const { firstCount, grid } = this.equations;
    let mass = 0;
    for (let i = 0; i < rates.length; i++) mass += rates[i] * vector[firstCount + i] * grid.pivots[i];
    return mass;
  }

  private countsOf(vector: Float64Array): Float64Array {
    const { firstCount, cells } = this.equations;
    return vector.subarray(firstCount, firstCount + cells);
  }
}
