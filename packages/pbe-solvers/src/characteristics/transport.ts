import type { CompiledLaw, SizeFunction } from "../problem/model";
import type { Conditions } from "../problem/problem";
import { addPoint, isEmpty, NODES, TO_LOWER, TO_UPPER } from "./cubics";
import type { Field } from "./field";

/** A law that jumps at a pinned edge is read this far to either side of it. */
const NUDGE = 1e-12;

/** The growth law at one time, read safely at and beside edges. */
export class Speeds {
  at: SizeFunction = () => 0;
  /** Not finite if the law is singular there, as diffusion-limited growth is. */
  atZero = 0;

  constructor(private readonly law: CompiledLaw) {}

  update(now: Conditions): void {
    this.atZero = this.law.unchecked(now)(0, 0);
    this.at = this.law.at(now);
  }

  /** The speed of an edge or an atom. One that sits on a singularity at zero stays there. */
  of(size: number): number {
    return size > 0 ? this.at(size, 0) : Number.isFinite(this.atZero) ? this.atZero : 0;
  }

  /** Just above `size`. At a singular zero only the sign counts, and is taken well inside a cell that ends at `upper`. */
  above(size: number, upper: number): number {
    return size > 0 || Number.isFinite(this.atZero) ? this.of(size * (1 + NUDGE)) : this.of(1e-6 * upper);
  }

  below(size: number): number {
    return this.of(size * (1 - NUDGE));
  }
}

/**
 * Growth. Edges move with the particles, so nothing crosses them and fronts stay sharp; within a cell, the cubic follows
 * whatever part of the growth law is not linear in size. Particles cross pinned edges by an upwind flux.
 */
export class Transport {
  private readonly edgeSpeeds: Float64Array;
  private readonly pointSpeeds: Float64Array;
  private readonly pinned: number[];

  constructor(
    private readonly field: Field,
    private readonly speeds: Speeds,
    private readonly massPower: 1 | 3,
  ) {
    this.edgeSpeeds = new Float64Array(field.cellCount + 1);
    this.pointSpeeds = new Float64Array(field.sizes.length);
    this.pinned = field.mesh.cells.flatMap((cell, i) => (cell.pinned ? [i] : []));
  }

  /** Adds a source at the pinned edge of this size to the rates of the cells' moments. */
  emit(size: number, rate: number, momentRates: Float64Array): void {
    const { edges } = this.field;
    let cell = 0;
    for (const i of this.pinned) if (Math.abs(edges[i] - size) < Math.abs(edges[cell] - size)) cell = i;
    // The checked law names the cause if nuclei are born on a singularity.
    const speed = size > 0 ? this.speeds.above(size, size) : this.speeds.at(0, 0);
    if (speed >= 0) addPoint(momentRates, 4 * cell, -1, rate);
    else if (cell > 0) addPoint(momentRates, 4 * (cell - 1), 1, rate);
  }

  /** Adds growth to the state's rates, of which `momentRates` holds the sources. Returns the mass grown per unit time. */
  evaluate(momentRates: Float64Array, dydt: Float64Array): number {
    const { field, speeds, edgeSpeeds, pointSpeeds } = this;
    const { edges, moments, sizes, numbers, cellCount } = field;
    const { cells } = field.mesh;
    let grown = 0;
    for (let i = 0; i < sizes.length; i++) {
      pointSpeeds[i] = numbers[i] === 0 ? 0 : speeds.of(sizes[i]);
      grown += numbers[i] * pointSpeeds[i] * (this.massPower === 1 ? 1 : 3 * sizes[i] * sizes[i]);
    }
    for (let i = 0; i < field.atomCount; i++) dydt[field.atomSizesAt + i] = pointSpeeds[4 * cellCount + i];
    for (let i = 1; i <= cellCount; i++) {
      const shut = cells[i - 1].pinned && edges[i] === edges[i - 1];
      if (i < cellCount && cells[i].pinned) edgeSpeeds[i] = 0;
      else edgeSpeeds[i] = shut ? Math.max(speeds.above(edges[i], 0), 0) : speeds.of(edges[i]);
      dydt[field.edgesAt + i] = edgeSpeeds[i];
    }
    for (const cell of this.pinned) this.crossPinnedEdge(cell, momentRates);

    for (let i = 0; i < cellCount; i++) {
      const at = 4 * i;
      if (isEmpty(moments, at)) continue;
      const width = edges[i + 1] - edges[i];
      const stretching = edgeSpeeds[i + 1] - edgeSpeeds[i];
      let first = stretching * moments[at + 1];
      let second = 2 * stretching * moments[at + 2];
      let third = 3 * stretching * moments[at + 3];
      for (let q = 0; q < 4; q++) {
        const s = NODES[q];
        const drift = 2 * numbers[at + q] * (pointSpeeds[at + q] - edgeSpeeds[i] - 0.5 * stretching * (1 + s));
        first += drift;
        second += drift * 3 * s;
        third += drift * (7.5 * s * s - 1.5);
      }
      dydt[field.momentsAt + at + 1] += first;
      dydt[field.momentsAt + at + 2] += second * width;
      dydt[field.momentsAt + at + 3] += third * width * width;
    }
    return grown;
  }

  /** The flux is extrapolated from the Gauss points, so it is finite even where the speed is not. */
  private crossPinnedEdge(above: number, momentRates: Float64Array): void {
    const { edges, cellCount } = this.field;
    const edge = edges[above];
    if (above > 0 && edges[above - 1] < edge && this.speeds.below(edge) > 0) {
      const flux = this.fluxAt(above - 1, TO_UPPER);
      addPoint(momentRates, 4 * (above - 1), 1, -flux);
      addPoint(momentRates, 4 * above, -1, flux);
    }
    const open = edges[above + 1] > edge ? above : above + 1;
    if (open < cellCount && edges[open + 1] > edge && this.speeds.above(edge, edges[open + 1]) < 0) {
      const flux = this.fluxAt(open, TO_LOWER);
      addPoint(momentRates, 4 * open, -1, flux);
      if (above > 0) addPoint(momentRates, 4 * (above - 1), 1, -flux);
    }
  }

  private fluxAt(cell: number, weights: Float64Array): number {
    const { numbers, edges } = this.field;
    let flux = 0;
    for (let q = 0; q < 4; q++) flux += weights[q] * numbers[4 * cell + q] * this.pointSpeeds[4 * cell + q];
    return flux / (edges[cell + 1] - edges[cell]);
  }
}
