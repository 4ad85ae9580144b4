import { massOf, sizeOf } from "../population/population";
import { forEachFed } from "../problem/feed-course";
import type { Breakage, Model } from "../problem/model";
import type { Conditions } from "../problem/problem";
import { FED, NUCLEATED, REMOVED } from "../run/ledger";
import {
  addPoint,
  addSize,
  type Cubics,
  cellHolding,
  heightAt,
  isEmpty,
  lastOpenCell,
  NODES,
  project,
  SHARES,
} from "./cubics";
import type { Field } from "./field";
import { atomAt } from "./lattice";
import type { Plan } from "./plan";
import type { Transport } from "./transport";

/** The rates at which all processes but growth change a field. */
export class Sources {
  /** Rates of the cells' moments, on the field's edges. */
  readonly births: Cubics;
  /** Rates of the numbers at the field's points: a cell's Gauss points, then the atoms. */
  readonly atPoints: Float64Array;
  private readonly model: Model;
  private readonly events = new Float64Array(4);

  constructor(
    private readonly plan: Plan,
    private readonly field: Pick<Field, "edges" | "moments" | "sizes" | "numbers" | "cellCount">,
    private readonly transport: Pick<Transport, "emit"> | undefined,
  ) {
    this.model = plan.model;
    this.births = { edges: field.edges, moments: new Float64Array(field.moments.length) };
    this.atPoints = new Float64Array(field.sizes.length);
  }

  /** Starts afresh with nucleation, feed, removal and breakage, and writes their entries of the ledger. */
  evaluate(now: Conditions, dydt: Float64Array): void {
    const { nucleation, feed, removal, breakage, massPower } = this.model;
    const { sizes, numbers } = this.field;
    this.births.moments.fill(0);
    this.atPoints.fill(0);
    if (nucleation) {
      const rate = nucleation.rate.at(now)(0, 0);
      this.emit(nucleation.size, rate);
      dydt[NUCLEATED] = rate * massOf(nucleation.size, massPower);
    }
    if (feed) {
      dydt[FED] = 0;
      forEachFed(feed, now, (index, rate) => {
        const { atoms } = this.plan.feeds[index];
        project(this.plan.feeds[index], 1, rate, this.births);
        for (let i = 0; i < atoms.sizes.length; i++) {
          if (feed.course) this.addSingleSize(atoms.sizes[i], rate * atoms.numbers[i]);
          else this.emit(atoms.sizes[i], rate * atoms.numbers[i]);
        }
        dydt[FED] += rate * this.plan.feedMasses[index];
      });
    }
    if (removal) {
      const rateAt = removal.at(now);
      let removed = 0;
      for (let i = 0; i < sizes.length; i++) {
        if (numbers[i] === 0) continue;
        const leaving = numbers[i] * rateAt(sizes[i], 0);
        this.atPoints[i] -= leaving;
        removed += leaving * massOf(sizes[i], massPower);
      }
      dydt[REMOVED] = removed;
    }
    if (breakage) this.addBreakage(breakage, now);
  }

  /** Moves the rates at the cells' Gauss points into `births`. */
  gather(): void {
    for (let i = 0; i < this.births.moments.length; i++) {
      if (this.atPoints[i] !== 0) addPoint(this.births.moments, i & ~3, NODES[i & 3], this.atPoints[i]);
    }
  }

  /** A source of one size: an atom if nothing grows, and otherwise the side of a pinned edge to which growth leads. */
  private emit(size: number, rate: number): void {
    if (rate === 0) return;
    if (this.transport) this.transport.emit(size, rate, this.births.moments);
    else this.addSingleSize(size, rate);
  }

  private addSingleSize(size: number, rate: number): void {
    const first = 4 * this.field.cellCount;
    const atom = this.transport ? -1 : atomAt(this.field.sizes, first, size);
    if (atom >= 0) this.atPoints[atom] += rate;
    else addSize(this.births, cellHolding(this.births.edges, size), size, rate);
  }

  private addBreakage({ rate, pieces }: Breakage, now: Conditions): void {
    const { field, events } = this;
    const { massPower } = this.model;
    const rateAt = rate.at(now);
    let total = 0;
    for (let i = 0; i < field.sizes.length; i++) {
      const inCell = i < field.moments.length;
      if ((i & 3) === 0) events.fill(0);
      const size = field.sizes[i];
      const breaking = field.numbers[i] === 0 ? 0 : field.numbers[i] * rateAt(size, 0);
      this.atPoints[i] -= breaking;
      total += breaking;
      if (this.plan.fragments && breaking !== 0) project(this.plan.fragments, size, breaking, this.births);
      if (inCell) addPoint(events, 0, NODES[i & 3], breaking);
      for (const { count, fraction, offset } of pieces) {
        if (fraction === 0) continue;
        if (inCell && (i & 3) === 3) this.addPieces(i >> 2, count, fraction, offset);
        if (inCell || breaking === 0) continue;
        this.addSingleSize(sizeOf(fraction * massOf(size, massPower) + offset, massPower), count * breaking);
      }
    }
    for (const { count, fraction, offset } of pieces)
      if (fraction === 0) this.emit(sizeOf(offset, massPower), count * total);
  }

  /** Carries the breakage events of a cell to the sizes of one kind of piece, cut exactly at the edges that they cross. */
  private addPieces(parent: number, count: number, fraction: number, offset: number): void {
    const { events, births } = this;
    if (isEmpty(events, 0)) return;
    const { massPower } = this.model;
    const lower = births.edges[parent];
    const width = births.edges[parent + 1] - lower;
    const last = lastOpenCell(births.edges);
    let cell = cellHolding(births.edges, sizeOf(fraction * massOf(lower, massPower) + offset, massPower));
    for (let from = 0; from < 1; cell++) {
      const parentAtEdge = sizeOf((massOf(births.edges[cell + 1], massPower) - offset) / fraction, massPower);
      const to = cell >= last || width === 0 ? 1 : Math.min(Math.max((parentAtEdge - lower) / width, from), 1);
      for (let q = 0; q < 4; q++) {
        const place = from + 0.5 * (to - from) * (1 + NODES[q]);
        const size = sizeOf(fraction * massOf(lower + place * width, massPower) + offset, massPower);
        addSize(births, cell, size, count * (to - from) * SHARES[q] * heightAt(events, 0, 2 * place - 1));
      }
      from = to;
    }
  }
}
