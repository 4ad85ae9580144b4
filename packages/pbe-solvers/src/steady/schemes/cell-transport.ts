import { addPoint, type Cubics, cellHolding, heightAt, NODES, SHARES, TO_LOWER } from "../../characteristics/cubics";
import { Speeds } from "../../characteristics/transport";
import type { Points } from "../../population/population";
import type { Model } from "../../problem/model";
import type { Conditions } from "../../problem/problem";

/**
 * Growth and dispersion on fixed cells that hold cubics: the upwind, local discontinuous Galerkin method. Its damping is
 * of the seventh order in the cell width, and so hardly moves a Hopf point.
 *
 * Unless the top is `open`, nothing leaves through it. The last cell then carries m0 to m3 of all that lies beyond, so the
 * equations hold those of the moments, and cutting off the tail adds no false eigenvalues.
 */
export class CellTransport {
  private readonly speeds?: Speeds;
  /** The Legendre moments of dn/dx in one cell. */
  private readonly slope = new Float64Array(4);

  constructor(
    private readonly model: Model,
    private readonly field: Cubics & Points,
    private readonly open: boolean,
  ) {
    this.speeds = model.growth && new Speeds(model.growth);
  }

  /** Writes the rates of the cells' moments. To be called before `emit`. */
  evaluate(now: Conditions, rates: Float64Array): void {
    rates.fill(0);
    if (this.speeds) this.grow(now, this.speeds, rates);
    if (this.model.dispersion) this.disperse(this.model.dispersion.at(now), rates);
  }

  /** A source of one size, on the side of an edge to which growth leads. */
  emit(size: number, rate: number, rates: Float64Array): void {
    const { edges } = this.field;
    const cell = cellHolding(edges, size * (1 + 1e-12));
    const place = (2 * (size - edges[cell])) / (edges[cell + 1] - edges[cell]) - 1;
    // The checked law names the cause if nuclei are born on a singularity.
    const speed = size > 0 ? this.speeds?.above(size, size) : this.speeds?.at(0, 0);
    if (place > -1 + 1e-9 || (speed ?? 0) >= 0) addPoint(rates, 4 * cell, place, rate);
    else if (cell > 0) addPoint(rates, 4 * (cell - 1), 1, rate);
  }

  private densityAt(cell: number, s: number): number {
    const { edges, moments } = this.field;
    return heightAt(moments, 4 * cell, s) / (edges[cell + 1] - edges[cell]);
  }

  /** Adds the effect of `flow`, a number times its speed, at the Gauss point `q`. */
  private addFlow(cell: number, q: number, flow: number, rates: Float64Array): void {
    const { edges } = this.field;
    const s = NODES[q];
    const drift = (2 * flow) / (edges[cell + 1] - edges[cell]);
    rates[4 * cell + 1] += drift;
    rates[4 * cell + 2] += drift * 3 * s;
    rates[4 * cell + 3] += drift * (7.5 * s * s - 1.5);
  }

  /** Adds an upward flux through the lower edge of `cell`. */
  private addFlux(cell: number, flux: number, rates: Float64Array): void {
    if (cell > 0) addPoint(rates, 4 * (cell - 1), 1, -flux);
    if (4 * cell < rates.length) addPoint(rates, 4 * cell, -1, flux);
  }

  private grow(now: Conditions, speeds: Speeds, rates: Float64Array): void {
    const { edges, sizes, numbers } = this.field;
    const cells = edges.length - 1;
    speeds.update(now);
    for (let i = 0; i < 4 * cells; i++) this.addFlow(i >> 2, i & 3, numbers[i] * speeds.at(sizes[i], 0), rates);
    for (let cell = 1; cell < cells; cell++) {
      const upward = Math.max(speeds.below(edges[cell]), 0) * this.densityAt(cell - 1, 1);
      this.addFlux(cell, upward + Math.min(speeds.above(edges[cell], 0), 0) * this.densityAt(cell, -1), rates);
    }
    if (this.open) this.addFlux(cells, Math.max(speeds.of(edges[cells]), 0) * this.densityAt(cells - 1, 1), rates);
    if (!(speeds.above(0, edges[1]) < 0)) return;
    // The flux is extrapolated from the Gauss points, so it is finite even where the speed is not.
    let flux = 0;
    for (let q = 0; q < 4; q++) flux += TO_LOWER[q] * numbers[q] * speeds.at(sizes[q], 0);
    this.addFlux(0, flux / edges[1], rates);
  }

  /** At an edge the density is that of the cell below, and its slope that of the cell above. */
  private disperse(dispersionAt: (x: number, y: number) => number, rates: Float64Array): void {
    const { slope } = this;
    const { edges, moments, sizes } = this.field;
    for (let cell = 0, at = 0; cell + 1 < edges.length; cell++, at += 4) {
      const width = edges[cell + 1] - edges[cell];
      slope[0] = 0;
      slope[1] = (-2 * moments[at]) / width;
      slope[2] = (-6 * moments[at + 1]) / width;
      slope[3] = (-2 * moments[at] - 10 * moments[at + 2]) / width;
      addPoint(slope, 0, 1, this.densityAt(cell, 1));
      addPoint(slope, 0, -1, cell > 0 ? -this.densityAt(cell - 1, 1) : -this.densityAt(0, -1));
      for (let q = 0; q < 4; q++) {
        this.addFlow(cell, q, -dispersionAt(sizes[at + q], 0) * SHARES[q] * heightAt(slope, 0, NODES[q]), rates);
      }
      if (cell > 0) this.addFlux(cell, (-dispersionAt(edges[cell], 0) * heightAt(slope, 0, -1)) / width, rates);
    }
  }
}
