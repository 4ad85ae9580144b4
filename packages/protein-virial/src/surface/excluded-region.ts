// The region that a spherical probe cannot enter. Its boundary is the solvent-excluded surface: the points that lie one
// probe radius from the nearest place where the probe's centre can be. That place is on a sphere grown by the probe
// radius, or on an arc where two such spheres meet, so the distance is known exactly.
import type { Sphere, Vector3 } from "../body";
import { type Arc, boundOfArc, exposedArcs } from "./arcs";
import { Bins } from "./bins";
import { distance, squares } from "./vector";

interface GrownSphere extends Sphere {
  /** Those that it meets, the most deeply cutting first. */
  readonly neighbours: GrownSphere[];
}

/** Leaves out spheres that lie within others, and gives the rest their neighbours. */
function grow(spheres: readonly Sphere[], probeRadius: number): GrownSphere[] {
  const all = spheres.map(({ centre, radius }): GrownSphere => {
    return { centre: [centre[0], centre[1], centre[2]], radius: radius + probeRadius, neighbours: [] };
  });
  all.sort((a, b) => a.centre[0] - a.radius - (b.centre[0] - b.radius));
  const hidden = new Set<GrownSphere>();
  for (const [i, a] of all.entries()) {
    for (let j = i + 1; j < all.length && all[j].centre[0] - all[j].radius < a.centre[0] + a.radius; j++) {
      const b = all[j];
      const apart = distance(a.centre, b.centre);
      if (apart >= a.radius + b.radius) continue;
      if (apart <= Math.abs(a.radius - b.radius) + 1e-9 * a.radius) hidden.add(a.radius < b.radius ? a : b);
      a.neighbours.push(b);
      b.neighbours.push(a);
    }
  }
  const kept = all.filter((sphere) => !hidden.has(sphere));
  for (const { centre, neighbours } of kept) {
    const gap = (other: Sphere): number => distance(centre, other.centre) - other.radius;
    const visible = neighbours.filter((other) => !hidden.has(other)).sort((a, b) => gap(a) - gap(b));
    neighbours.splice(0, neighbours.length, ...visible);
  }
  return kept;
}

export class ExcludedRegion {
  /** The spheres that shape the region, at their own radii. */
  readonly spheres: readonly Sphere[];
  /** The corners of the box around them. */
  readonly lower: Vector3;
  readonly upper: Vector3;
  readonly meanRadius: number;
  /** The size of the details that a mesh must follow: the mean radius, or less if some spheres are much smaller. */
  readonly detailRadius: number;
  /** The outward unit normal at the surface point nearest to the last point given to `depth`. */
  readonly normal = new Float64Array(3);
  readonly probeRadius: number;
  /** Depths are exact up to this size. */
  private readonly margin: number;
  private readonly sphereBins: Bins<GrownSphere>;
  private readonly arcBins: Bins<Arc>;

  constructor(spheres: readonly Sphere[], probeRadius: number) {
    const grown = grow(
      spheres.filter(({ radius }) => radius > 0),
      probeRadius,
    );
    this.spheres = grown.map(({ centre, radius }) => ({ centre, radius: radius - probeRadius }));
    this.probeRadius = probeRadius;
    this.meanRadius = this.spheres.reduce((sum, { radius }) => sum + radius, 0) / grown.length;
    // Spheres smaller than a water molecule are hydrogens, which barely show.
    this.detailRadius = this.spheres.reduce(
      (least, { radius }) => Math.min(least, 2 * Math.max(radius, 1.4)),
      this.meanRadius,
    );
    this.margin = 0.4 * this.meanRadius;
    const corner = (side: number, pad: number): Vector3 => {
      const along = (axis: number): number =>
        side * this.spheres.reduce((most, s) => Math.max(most, side * s.centre[axis] + s.radius + pad), -Infinity);
      return [along(0), along(1), along(2)];
    };
    this.lower = corner(-1, 0);
    this.upper = corner(1, 0);

    const reach = probeRadius + this.margin;
    this.sphereBins = new Bins(corner(-1, reach), corner(1, reach), reach);
    this.arcBins = new Bins(corner(-1, reach), corner(1, reach), reach);
    const done = new Set<GrownSphere>();
    for (const sphere of grown) {
      this.sphereBins.add(sphere, sphere, this.margin);
      done.add(sphere);
      for (const other of sphere.neighbours) {
        if (done.has(other)) continue;
        for (const arc of exposedArcs(sphere, other, sphere.neighbours)) this.arcBins.add(arc, boundOfArc(arc), reach);
      }
    }
  }

  /** The distance below the surface, negative outside. Far from the surface only the sign is right. */
  depth(x: number, y: number, z: number): number {
    const { probeRadius, margin, normal } = this;
    let deepest: GrownSphere | undefined;
    let most = -margin;
    const spheres = this.sphereBins.at(x, y, z);
    for (let k = 0; k < spheres.length; k++) {
      const { centre, radius } = spheres[k];
      const squared = squares(x - centre[0], y - centre[1], z - centre[2]);
      if (radius <= most || squared >= (radius - most) * (radius - most)) continue;
      most = radius - Math.sqrt(squared);
      deepest = spheres[k];
    }
    if (!deepest) return -margin - probeRadius;
    const { centre, radius, neighbours } = deepest;
    const apart = radius - most;
    if (apart < 1e-9 * radius) return margin;
    normal[0] = (x - centre[0]) / apart;
    normal[1] = (y - centre[1]) / apart;
    normal[2] = (z - centre[2]) / apart;
    if (most <= 0 || most >= probeRadius + margin) return most - probeRadius;

    // Of all the spheres, only the one that holds the point most deeply can offer the nearest place on its open face.
    const px = centre[0] + radius * normal[0];
    const py = centre[1] + radius * normal[1];
    const pz = centre[2] + radius * normal[2];
    for (let k = 0; k < neighbours.length; k++) {
      const { centre: c, radius: r } = neighbours[k];
      if (squares(px - c[0], py - c[1], pz - c[2]) < r * r) return this.depthBelowArcs(x, y, z);
    }
    return most - probeRadius;
  }

  /** Moves a point onto the surface, and tells whether that worked. */
  project(point: Float64Array): boolean {
    for (let step = 0; step < 6; step++) {
      const depth = this.depth(point[0], point[1], point[2]);
      if (Math.abs(depth) < 1e-6 * this.margin) return true;
      for (let axis = 0; axis < 3; axis++) point[axis] += depth * this.normal[axis];
      // From inside, one step lands on the surface. From outside, it may land in a hollow that another probe has made.
      if (depth > 0 && depth < this.margin) return true;
    }
    return false;
  }

  private depthBelowArcs(x: number, y: number, z: number): number {
    const { normal } = this;
    let least = (this.probeRadius + this.margin) ** 2;
    const arcs = this.arcBins.at(x, y, z);
    for (let k = 0; k < arcs.length; k++) {
      const { centre, axis, radius, middle, cosine, ends } = arcs[k];
      let dx = x - centre[0];
      let dy = y - centre[1];
      let dz = z - centre[2];
      const height = dx * axis[0] + dy * axis[1] + dz * axis[2];
      if (height * height >= least) continue;
      dx -= height * axis[0];
      dy -= height * axis[1];
      dz -= height * axis[2];
      const across = Math.sqrt(dx * dx + dy * dy + dz * dz);
      if (height * height + (across - radius) * (across - radius) >= least) continue;
      if (across > 1e-9 * radius && dx * middle[0] + dy * middle[1] + dz * middle[2] >= cosine * across) {
        const stretch = radius / across - 1;
        dx = stretch * dx - height * axis[0];
        dy = stretch * dy - height * axis[1];
        dz = stretch * dz - height * axis[2];
      } else {
        const a = ends[0];
        const b = ends[1];
        const end = dx * (a[0] - b[0]) + dy * (a[1] - b[1]) + dz * (a[2] - b[2]) > 0 ? a : b;
        dx = end[0] - x;
        dy = end[1] - y;
        dz = end[2] - z;
      }
      const squared = dx * dx + dy * dy + dz * dz;
      if (squared >= least) continue;
      least = squared;
      if (squared === 0) continue;
      const inverse = 1 / Math.sqrt(squared);
      normal[0] = dx * inverse;
      normal[1] = dy * inverse;
      normal[2] = dz * inverse;
    }
    return Math.sqrt(least) - this.probeRadius;
  }
}
