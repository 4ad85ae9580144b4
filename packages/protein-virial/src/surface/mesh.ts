import { InputError } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys, requireNonNegative, requirePositive, show } from "@ostwald/numerics/internal";
import { type Body, checkSpheres, type Sphere } from "../body";
import { bend } from "./bend";
import { contour } from "./contour";
import { ExcludedRegion } from "./excluded-region";
import { geodesic } from "./geodesic";
import { AREA, Patch, POINT_SIZE } from "./patch";
import { remesh, tidy } from "./remesh";
import { copyOf, type Vertex } from "./triangulation";

/** A closed surface of triangles, in Å. */
export interface SurfaceMesh {
  /** x, y and z of each vertex. */
  readonly vertices: Float64Array;
  /** The outward unit normal at each vertex. */
  readonly normals: Float64Array;
  /** Three vertex numbers for each triangle, anticlockwise as seen from outside. */
  readonly triangles: Uint32Array;
  /** For each triangle abc, the surface points over the middles of ab, bc and ca, through which it is bent. */
  readonly midpoints: Float64Array;
  /** Of the bent triangles, in Å² and Å³. */
  readonly area: number;
  readonly volume: number;
}

export interface SurfaceOptions {
  /** Triangles per Å². Default 1. Sharp features get more. */
  readonly density?: number;
  /** In Å. Default 1.4; 0 gives the union of the spheres. */
  readonly probeRadius?: number;
}

const PROBE_RADIUS = 1.4;
export const MOST_PANELS = 200_000;
const MOST_SPHERES = 50_000;

export function checkProbeRadius(radius: number): number {
  if (requireNonNegative(radius, ["probeRadius"]) <= 10) return radius;
  throw invalidValue(["probeRadius"], "a radius from 0 to 10 Å", radius);
}

export function excludedRegion(spheres: readonly Sphere[], probeRadius: number = PROBE_RADIUS): ExcludedRegion {
  if (spheres.length > MOST_SPHERES) {
    const detail = `the body has ${spheres.length} spheres, and the limit is ${MOST_SPHERES}. Try its residue model, or one chain.`;
    throw new InputError("too-large", detail);
  }
  const largest = spheres.reduce((most, { radius }) => Math.max(most, radius), 0);
  if (largest < 1e-3 || largest > 1e5)
    throw invalidValue(["spheres"], "radii in Å, the largest from 1e-3 to 1e5", largest);
  return new ExcludedRegion(spheres, checkProbeRadius(probeRadius));
}

/** The area of the spheres' own open faces, from 26 directions on each: a little less than that of the surface. */
export function roughArea(region: ExcludedRegion): number {
  let area = 0;
  for (const { centre, radius } of region.spheres) {
    for (let k = 0; k < 26; k++) {
      const z = (2 * k + 1) / 26 - 1;
      const across = radius * Math.sqrt(1 - z * z);
      const depth = region.depth(
        centre[0] + across * Math.cos(2.4 * k),
        centre[1] + across * Math.sin(2.4 * k),
        centre[2] + radius * z,
      );
      if (depth < 0.1 * region.meanRadius) area += (4 * Math.PI * radius * radius) / 26;
    }
  }
  return area;
}

function requireFewPanels(count: number, density: number): void {
  if (count <= MOST_PANELS) return;
  const detail = `${show(density)} per Å² makes about ${Math.round(count)} panels, and the limit is ${MOST_PANELS}. Try a lower density, or a smaller body.`;
  throw new InputError("too-large", detail, ["density"]);
}

/** All the coarser meshes of a region start from the same grid. */
const coarsestContours = new WeakMap<ExcludedRegion, Vertex[]>();

function triangulate(region: ExcludedRegion, density: number): Vertex[] {
  const count = roughArea(region) * density;
  requireFewPanels(count, density);
  if (region.spheres.length === 1) return geodesic(region.spheres[0], Math.max(2, Math.round(Math.sqrt(count / 20))));
  // Equilateral triangles would have sides of 1.52/√density, but remeshing leaves them 7% longer than asked.
  const edge = 1.41 / Math.sqrt(density);
  // However coarse the mesh, the grid must see the gaps between the spheres.
  const spacing = Math.min(1.2 * edge, 0.5 * region.detailRadius);
  if (spacing < 0.5 * region.detailRadius)
    return remesh(region, tidy(region, contour(region, spacing), spacing), spacing, edge);
  const coarsest = coarsestContours.get(region) ?? tidy(region, contour(region, spacing), spacing);
  coarsestContours.set(region, coarsest);
  return remesh(region, copyOf(coarsest), spacing, edge);
}

/** Adds the area of a rule's points, and the volume of their cones to `apex`. */
function addMeasures(points: Float64Array, apex: Float64Array, sums: Float64Array): void {
  for (let at = 0; at < points.length; at += POINT_SIZE) {
    sums[0] += points[at + AREA];
    for (let k = 0; k < 3; k++) sums[1] += ((points[at + k] - apex[k]) * points[at + 3 + k]) / 3;
  }
}

export function meshRegion(region: ExcludedRegion, density: number): SurfaceMesh {
  const mesh = bend(region, triangulate(region, requirePositive(density, ["density"])));
  const patch = new Patch();
  const points = new Float64Array(12 * POINT_SIZE);
  const sums = new Float64Array(2);
  for (let triangle = 0; 3 * triangle < mesh.triangles.length; triangle++) {
    patch.load(mesh, triangle).rule(2, points);
    addMeasures(points, mesh.vertices, sums);
  }
  const { vertices, normals, triangles, midpoints } = mesh;
  return { vertices, normals, triangles, midpoints, area: sums[0], volume: sums[1] };
}

/** The solvent-excluded surface of a body's spheres. Buried cavities are filled. */
export function meshSurface(body: Pick<Body, "spheres">, options: SurfaceOptions = {}): SurfaceMesh {
  checkSpheres(body?.spheres, ["spheres"]);
  requireKnownKeys(options, [], ["density", "probeRadius"]);
  return meshRegion(excludedRegion(body.spheres, options.probeRadius), options.density ?? 1);
}
