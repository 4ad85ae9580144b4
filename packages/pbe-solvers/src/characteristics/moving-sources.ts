import { massOf, sizeOf } from "../population/population";
import type { Conditions } from "../problem/problem";
import type { Atom, Cell } from "./mesh";
import type { Plan } from "./plan";
import type { Scales } from "./scales";

/** Only the products of this many atoms, the fullest, are followed. */
const MOST_ATOMS = 4;
/** Errors by which a cell is left as it is, and by which it is halved. */
const KEEP = 0.5;
const HALVE = 2;

interface Source {
  readonly size: number;
  /** How far it will still move through the particles around it, at its present speed. Negative if downwards. */
  readonly travel: number;
  /** A cell of this width takes so few of its particles that their places do not matter. */
  readonly finest: number;
}

/**
 * Growing atoms merge and break into single sizes that move at another speed than the particles there, and so sweep across
 * the cells. A cell that is half swept looks badly resolved, but comes out right once it is swept whole, whereas splitting
 * it would fix the wrong shape for good. So cells are cut to size ahead of a source, and ever finer towards where it will end.
 */
export class MovingSources {
  private readonly sources: Source[] = [];

  constructor(
    atoms: readonly Atom[],
    private readonly plan: Plan,
    private readonly scales: Scales,
    now: Conditions,
    timeLeft: number,
  ) {
    const { growth, aggregation, breakage, massPower } = plan.model;
    if (!growth || atoms.length === 0) return;
    const speed = growth.unchecked(now);
    const massRate = (size: number): number => speed(size, 0) * (massPower === 1 ? 1 : 3 * size * size);
    const add = (mass: number, gain: number, rate: number): void => {
      const size = sizeOf(mass, massPower);
      const drift = speed(size, 0) * (gain / massRate(size) - 1);
      const allowed = plan.accuracy * scales.shapeUnit(size, size);
      const travel = drift * timeLeft;
      if (rate * plan.model.end > allowed && Number.isFinite(travel)) {
        this.sources.push({ size, travel, finest: (3 * allowed * Math.abs(drift)) / rate });
      }
    };
    const fullest = atoms.toSorted((a, b) => b.number - a.number).slice(0, MOST_ATOMS);
    for (const [i, { size, number }] of fullest.entries()) {
      for (const other of aggregation ? fullest.slice(i) : []) {
        const rate = (aggregation?.unchecked(now)(size, other.size) ?? 0) * number * other.number;
        add(massOf(size, massPower) + massOf(other.size, massPower), massRate(size) + massRate(other.size), rate);
      }
      for (const { count, fraction, offset } of breakage?.pieces ?? []) {
        const rate = (breakage?.rate.unchecked(now)(size, 0) ?? 0) * number * count;
        if (fraction > 0) add(fraction * massOf(size, massPower) + offset, fraction * massRate(size), rate);
      }
    }
  }

  /** The error by which to treat a cell whose own shape gives `error`. */
  overrule({ lower, upper }: Cell, error: number): number {
    let verdict = error;
    for (const { size, travel, finest } of this.sources) {
      const [near, far] = travel > 0 ? [lower - size, upper - size] : [size - upper, size - lower];
      const widest = 12 * this.plan.accuracy ** 0.25 * this.scales.classWidth(size);
      const left = Math.abs(travel);
      if (far <= 0 || near > Math.min(2 * left, 2 * widest)) continue;
      const allowed = Math.min(widest, Math.max(Math.abs(left - Math.max(near, 0)) / 2, finest, 1e-3 * widest));
      if (near <= 0 && far < left && upper - lower < 2 * widest) return KEEP;
      if (upper - lower > allowed / 2) verdict = Math.max(verdict, upper - lower > allowed ? HALVE : KEEP);
    }
    return verdict;
  }
}
