// The field of a body's own sites on its panels.
import type { Site } from "../body";
import { directSum } from "../multipole/layer-sum";
import { boundsOf } from "../multipole/octree";
import { Bins } from "../surface/bins";
import { AREA, Patch, POINT_SIZE } from "../surface/patch";
import { distance } from "../surface/vector";
import type { Panels } from "./panels";

/** A panel is cut until its parts lie this many of their radii from the nearest site. */
const CLEARANCE = 3;
const MOST_CUTS = 16;

function sitePoints(sites: readonly Site[]): Float64Array {
  const points = new Float64Array(POINT_SIZE * sites.length);
  for (const [i, { position, dipole, charge }] of sites.entries()) {
    points.set(position, POINT_SIZE * i);
    if (dipole) points.set(dipole, POINT_SIZE * i + 3);
    points[POINT_SIZE * i + AREA] = charge;
  }
  return points;
}

export interface SiteField {
  /** Of the sites in vacuum: divide by the inner permittivity for S. */
  readonly field: Float64Array;
  /** The integral over the surface of the product of the potential's and its derivative's departures from their panel means. */
  readonly covariance: number;
}

/** A rule on the panels that is fine enough for the field of any charges and dipoles at the places of the given sites. */
export class SiteQuadrature {
  private readonly points: Float64Array;
  /** Where each panel's points end. */
  private readonly ends: Int32Array;

  constructor(panels: Panels, sites: readonly Site[]) {
    const { lower, upper } = boundsOf(panels.points);
    const reach = (CLEARANCE + 1) * panels.largestRadius;
    const bins = new Bins<Site>(lower, upper, reach / 2);
    for (const site of sites) bins.add(site, { centre: site.position, radius: 0 }, reach);
    const cuts = panels.radii.map((radius, i) => {
      const centroid = panels.centroid(i);
      const nearest = bins
        .at(...centroid)
        .reduce((least, site) => Math.min(least, distance(site.position, centroid)), reach);
      return Math.min(MOST_CUTS, Math.ceil((CLEARANCE * radius) / Math.max(nearest - radius / 2, nearest / 4)));
    });
    this.points = new Float64Array(POINT_SIZE * cuts.reduce((sum, count) => sum + 3 * count * count, 0));
    this.ends = new Int32Array(panels.count);
    const patch = new Patch();
    for (let i = 0, end = 0; i < panels.count; i++) {
      end += patch.load(panels.mesh, i).rule(cuts[i], this.points.subarray(POINT_SIZE * end));
      this.ends[i] = end;
    }
  }

  fieldOf(sites: readonly Site[]): SiteField {
    const sums = directSum(this.points, sitePoints(sites), 0);
    const field = new Float64Array(2 * this.ends.length);
    return { field, covariance: this.gather(sums, field) };
  }

  /** Adds the points' sums up by panel, and gives the covariance. */
  private gather(sums: Float64Array, field: Float64Array): number {
    const { points, ends } = this;
    let covariance = 0;
    for (let i = 0, k = 0; i < ends.length; i++) {
      let area = 0;
      for (; k < ends[i]; k++) {
        const weight = points[POINT_SIZE * k + AREA];
        const flux = sums[sums.length / 2 + k];
        area += weight;
        field[i] += sums[k];
        field[ends.length + i] += flux;
        if (weight > 0) covariance += (sums[k] * flux) / weight;
      }
      covariance -= (field[i] * field[ends.length + i]) / area;
    }
    return covariance;
  }
}
