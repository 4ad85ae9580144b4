import { type LimiterFunction, slopeOf } from "../../finite-volume/limiters";
import { massOf } from "../../population/population";
import type { CompiledLaw, Model } from "../../problem/model";
import type { Instant } from "../../run/instant";
import { headLength, LOST } from "../../run/ledger";
import { MASS, NUMBER } from "../cell-vector";
import type { Grid } from "../grid";
import { dot } from "../vectors";

/** The density at an edge, times the edge's size, as multiples of the counts below and above it. */
export type EdgeWeights = readonly [below: number, above: number];

/** How the density at an edge follows from the counts: by a slope in the upwind cell, or linearly on a geometric grid. */
export type EdgeRule = LimiterFunction | { readonly growing: EdgeWeights; readonly shrinking: EdgeWeights };

/** The particles that growth and dispersion carry through each edge of a grid per unit time. */
export class EdgeFluxes {
  /** The growth rate at each edge, and the dispersion over the distance that it spans there, after `update`. */
  readonly speeds: Float64Array;
  readonly conductances: Float64Array;
  readonly fluxes: Float64Array;
  private readonly densities: Float64Array;
  /** The distance between the centres on the two sides of each edge. Past the last the density is zero. */
  private readonly spans: Float64Array;
  /** The mass that a particle gains as it passes each edge. */
  private readonly gains: Float64Array;
  private readonly head: number;
  private varies = true;

  /** Particles that shrink past a first edge above zero count as lost, unless they `dissolve`. */
  constructor(
    private readonly model: Model,
    private readonly grid: Grid,
    private readonly rule: EdgeRule,
    private readonly dissolve: boolean,
  ) {
    const { cells, centres, widths, pivots, from, to, massPower } = grid;
    const perEdge = (): Float64Array => new Float64Array(cells + 1);
    [this.speeds, this.conductances, this.fluxes] = [perEdge(), perEdge(), perEdge()];
    this.densities = new Float64Array(cells);
    this.spans = perEdge().map((_, e) => (e > 0 && e < cells ? centres[e] - centres[e - 1] : widths[cells - 1]));
    const bottom = dissolve ? 0 : massOf(from, massPower);
    this.gains = perEdge().map((_, e) => (e < cells ? pivots[e] : massOf(to, massPower)) - (pivots[e - 1] ?? bottom));
    this.head = headLength(model);
  }

  /** Evaluates the laws. */
  update(now: Instant): void {
    if (!this.varies) return;
    const { growth, dispersion } = this.model;
    const reads = now.reads;
    if (growth) {
      this.sample(growth, now, this.speeds);
      this.speeds[0] = Math.min(growth.dependsOnSize ? this.firstSpeed(growth, now) : this.speeds[1], 0);
    }
    if (dispersion) {
      const { conductances, spans } = this;
      this.sample(dispersion, now, conductances);
      for (let e = 1; e < spans.length; e++) conductances[e] /= spans[e];
    }
    this.varies = now.reads !== reads;
  }

  private sample(law: CompiledLaw, now: Instant, values: Float64Array): void {
    const { edges } = this.grid;
    const rate = law.at(now);
    if (law.dependsOnSize) for (let e = 1; e < edges.length; e++) values[e] = rate(edges[e], 0);
    else values.fill(rate(0, 0), 1);
  }

  /** A law may be singular at zero. One that vanishes there as a root lets particles out; one in proportion to size does not. */
  private firstSpeed(growth: CompiledLaw, now: Instant): number {
    const { from, widths } = this.grid;
    const inside = from || widths[0] / 4;
    const speed = growth.at(now)(inside, 0);
    return from === 0 && Math.abs(growth.unchecked(now)(1e-9 * inside, 0)) < 1e-8 * Math.abs(speed) ? 0 : speed;
  }

  /** Sets `fluxes` for these counts. */
  evaluate(counts: Float64Array): void {
    const { densities, fluxes, conductances, speeds, rule } = this;
    const { widths, cells } = this.grid;
    for (let i = 0; i < cells; i++) densities[i] = counts[i] / widths[i];
    fluxes[0] = speeds[0] * densities[0];
    for (let e = 1; e < cells; e++) fluxes[e] = conductances[e] * (densities[e - 1] - densities[e]);
    fluxes[cells] = conductances[cells] * densities[cells - 1];
    if (!this.model.growth) return;
    if (typeof rule === "function") this.addSloped(rule);
    else this.addWeighted(counts, rule.growing, rule.shrinking);
  }

  private addSloped(limiter: LimiterFunction): void {
    const { densities, fluxes, speeds, spans } = this;
    const { widths, cells } = this.grid;
    const bounded = !limiter.unlimited;
    for (let e = 1; e <= cells; e++) {
      const speed = speeds[e];
      const way = speed > 0 ? 1 : -1;
      const cell = speed > 0 ? e - 1 : e;
      if (cell === cells) break;
      let density = densities[cell];
      if (cell > 0 && cell < cells - 1) {
        const behind = density - densities[cell - way];
        const ahead = densities[cell + way] - density;
        const half = (widths[cell] / 2) * slopeOf(limiter, behind / spans[e - way], ahead / spans[e]);
        // On uneven cells a limiter alone would let the edge's value pass the neighbour's mean.
        density += bounded && Math.abs(half) > Math.abs(ahead) ? ahead : half;
      }
      fluxes[e] += speed * density;
    }
  }

  private addWeighted(counts: Float64Array, growing: EdgeWeights, shrinking: EdgeWeights): void {
    const { fluxes, speeds } = this;
    const { edges, cells } = this.grid;
    for (let e = 1; e < cells; e++) {
      const weights = speeds[e] > 0 ? growing : shrinking;
      fluxes[e] += (speeds[e] * (weights[0] * counts[e - 1] + weights[1] * counts[e])) / edges[e];
    }
    fluxes[cells] += (Math.max(speeds[cells], 0) * growing[0] * counts[cells - 1]) / edges[cells];
  }

  /** Adds the effect of `fluxes` on the counts. */
  move(change: Float64Array): void {
    const { fluxes } = this;
    for (let i = 0; i < change.length; i++) change[i] += fluxes[i] - fluxes[i + 1];
  }

  /** Adds `factor` times the effect of `fluxes` on what is lost to the vector `all`. Returns the same for `GROWN`. */
  book(factor: number, all: Float64Array): number {
    const { fluxes, gains, head } = this;
    const { cells, from, to, massPower } = this.grid;
    const below = from > 0 && !this.dissolve ? -factor * fluxes[0] : 0;
    const massBelow = below * massOf(from, massPower);
    all[head + NUMBER] += below;
    all[head + MASS] += massBelow;
    all[LOST] += massBelow + factor * fluxes[cells] * massOf(to, massPower);
    return factor * dot(fluxes, gains);
  }
}
