import type { Model, SizeFunction } from "../problem/model";
import type { Conditions } from "../problem/problem";
import { extrapolationTo, heightAt, NODES } from "./cubics";
import { type Integrand, integrandsAt } from "./integrands";
import { type Cell, type Mesh, magnitude, recut } from "./mesh";
import { MovingSources } from "./moving-sources";
import type { Plan } from "./plan";
import { cube, Scales } from "./scales";

/** Laws are probed here, beyond the outer Gauss points, for what those points cannot see. */
const PROBE = 0.995;
const TO_PROBES = [extrapolationTo(-PROBE), extrapolationTo(PROBE)];

/** Judges cells at one time. Errors are in units of the accuracy asked for, so that 1 is just acceptable. */
export class CellJudge {
  readonly scales: Scales;
  private readonly sources: MovingSources;
  private readonly growth?: SizeFunction;
  private readonly rates: SizeFunction[];
  private readonly integrands: Integrand[];
  private readonly growthVaries: boolean;
  private readonly mixes: boolean;
  private readonly known = new Map<Cell, number>();
  private readonly values = new Float64Array(4);

  constructor(
    mesh: Mesh,
    private readonly plan: Plan,
    now: Conditions,
    private readonly timeLeft: number,
  ) {
    const { growth, removal, breakage, aggregation }: Model = plan.model;
    this.scales = new Scales(mesh, plan, now);
    this.integrands = this.scales.mean > 0 ? integrandsAt(plan.integrating, now, this.scales.mean) : [];
    this.sources = new MovingSources(mesh.atoms, plan, this.scales, now, timeLeft);
    this.growth = growth?.unchecked(now);
    this.growthVaries = growth?.dependsOnSize ?? false;
    this.rates = [removal, breakage?.rate].flatMap((law) => (law?.dependsOnSize ? [law.unchecked(now)] : []));
    this.mixes = aggregation !== undefined || breakage !== undefined;
  }

  error(cell: Cell): number {
    let error = this.known.get(cell);
    if (error === undefined) {
      error = this.sources.overrule(cell, this.assess(cell));
      this.known.set(cell, error);
    }
    return error;
  }

  private assess(cell: Cell): number {
    const { lower, upper, moments } = cell;
    const number = magnitude(moments);
    if (number === 0) return 0;
    const unit = this.scales.shapeUnit(lower, upper);
    // The next Legendre term, from the rate at which the last ones fall.
    const second = 1.9 * Math.abs(moments[2]);
    const third = 2.3 * Math.abs(moments[3]);
    const fall = Math.min(Math.sqrt((second + third) / (Math.abs(moments[0]) + 1.5 * Math.abs(moments[1]))), 1);
    let error = fall * (third + 0.3 * fall * second);
    // The kernel and the fragments are seen only at Gauss points, so even a perfect cubic may not hold too much.
    if (this.mixes) error += 0.02 * number * cube(Math.min(number / unit, 1));
    const misplaced = error * this.visibleShare(lower, upper) + this.lawError(cell, number, unit);
    const { accuracy, stepAccuracy } = this.plan;
    const inIntegrals = this.integralError(cell, number) / Math.min(accuracy, 10 * stepAccuracy);
    return Math.max(misplaced / (unit * accuracy), inIntegrals);
  }

  /**
   * The share of a law's integral that is in doubt because a cubic cannot follow the integrand across the cell. It is
   * overstated, since two levels may keep the same cell, and their difference would then not show its error.
   */
  private integralError(cell: Cell, number: number): number {
    // An integral that is all but zero need not be resolved, unless it is the far tail that could spoil it.
    const fewest = cell.upper < 10 * this.scales.bulk ? 1e-9 * this.scales.number : 0;
    let worst = 0;
    for (const { at, total } of this.integrands) {
      const misfit = this.misfit(at, cell);
      worst = Math.max(worst, (0.3 * number * misfit) / Math.max(total, fewest * misfit, 1e-250) || 0);
    }
    return worst;
  }

  /** The error made in replacing two neighbours by other cells. */
  change([below, above]: readonly Cell[], replacement: readonly Cell[]): number {
    const [newBelow, newAbove] = recut(replacement, below.upper);
    const moved = (old: Cell, fresh: Cell): number => {
      for (let k = 0; k < 4; k++) this.values[k] = old.moments[k] - fresh.moments[k];
      return magnitude(this.values);
    };
    const misplaced = (moved(below, newBelow) + moved(above, newAbove)) * this.visibleShare(below.lower, above.upper);
    return misplaced / (this.scales.shapeUnit(below.lower, above.upper) * this.plan.accuracy);
  }

  /** Particles misplaced within a cell are miscounted only if a class edge falls in that cell. */
  private visibleShare(lower: number, upper: number): number {
    return Math.min((upper - lower) / this.scales.classWidth(upper), 1) || 0;
  }

  /** The number of particles that laws will misplace because a cubic cannot follow them across the cell. */
  private lawError(cell: Cell, number: number, unit: number): number {
    const width = cell.upper - cell.lower;
    if (number < 0.1 * unit * this.plan.accuracy || width === 0) return 0;
    const speed = Math.abs(this.growth?.(cell.lower + width / 2, 0) ?? 0) || 0;
    const stay = Math.min(this.timeLeft, width / speed);
    let share = 0;
    for (const rate of this.rates) {
      const misfit = this.misfit(rate, cell);
      share += 4 * misfit * Math.min(stay, 1 / Math.max(Math.min(this.values[0], this.values[3]), 0));
    }
    if (this.growth && this.growthVaries) {
      // It is the flux that must be smooth: where the speed is singular, the density vanishes.
      const misfit = this.misfit(this.growth, cell, true) / number;
      share += (misfit * stay * this.visibleShare(cell.lower, cell.upper)) / width;
    }
    return 0.05 * number * Math.min(share || 0, 1);
  }

  private misfit(law: SizeFunction, { lower, upper, moments }: Cell, timesDensity: boolean = false): number {
    const { values } = this;
    const at = (s: number): number =>
      law(lower + ((upper - lower) * (1 + s)) / 2, 0) * (timesDensity ? heightAt(moments, 0, s) : 1);
    for (let q = 0; q < 4; q++) values[q] = at(NODES[q]);
    let misfit = 0;
    // Towards zero a singular speed would magnify the least error of the density.
    for (let side = timesDensity && lower === 0 ? 1 : 0; side < 2; side++) {
      let fitted = 0;
      for (let q = 0; q < 4; q++) fitted += TO_PROBES[side][q] * values[q];
      misfit += Math.abs(fitted - at(side === 0 ? -PROBE : PROBE));
    }
    return misfit;
  }
}
