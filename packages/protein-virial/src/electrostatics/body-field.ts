// Outside a body, its potential obeys the same equation as that of point sources in uniform electrolyte. So a few such
// sources inside can stand for the whole surface solution, and by reciprocity their plain screened energy is that of
// the two bodies without mutual polarization.
import { ComputationError, Matrix } from "@ostwald/numerics";
import { norm, product, tryCholesky } from "@ostwald/numerics/internal";
import type { Pose, Vector3 } from "../body";
import { directSum } from "../multipole/layer-sum";
import { placePoints } from "../multipole/octree";
import { Patch, POINT_SIZE } from "../surface/patch";
import { add, distance, scale, subtract, unit, vectorAt } from "../surface/vector";
import { COULOMB } from "./medium";
import type { SolvedBody } from "./solved-body";

/** Plain data: point charges and dipoles in uniform electrolyte that have the isolated body's field outside it. */
export interface BodyField {
  readonly kappa: number;
  readonly outside: number;
  /** For each source: its place, its dipole and its charge. */
  readonly sources: Float64Array;
  /** The rms misfit of the potential just outside the body, over its rms value. */
  readonly misfit: number;
}

const MOST_SOURCES = 160;
const LEAST_SOURCES = 48;
/** Keeps the sources small enough for single precision. */
const RIDGE = 1e-7;

/** Adds the candidate farthest from those chosen, again and again. */
function spreadOut(chosen: Vector3[], candidates: readonly Vector3[], count: number, leastApart: number): void {
  const gaps = candidates.map((point) =>
    chosen.reduce((least, other) => Math.min(least, distance(point, other)), Infinity),
  );
  while (chosen.length < count && gaps.length > 0) {
    const best = gaps.reduce((found, gap, i) => (gap > gaps[found] ? i : found), 0);
    if (gaps[best] < leastApart) return;
    chosen.push(candidates[best]);
    for (const [i, point] of candidates.entries()) gaps[i] = Math.min(gaps[i], distance(point, candidates[best]));
  }
}

/** The sites, charged ones first; then the centres; then, for a body of few spheres, points halfway out in them. */
function sourcePlaces({ body, region, operator }: SolvedBody): Vector3[] {
  const places: Vector3[] = [];
  const leastApart = 0.1 * region.meanRadius;
  const charged = body.sites.filter(({ charge }) => Math.abs(charge) > 0.5).map(({ position }) => position);
  spreadOut(places, charged, MOST_SOURCES / 2, leastApart);
  spreadOut(
    places,
    region.spheres.map(({ centre }) => centre),
    MOST_SOURCES,
    leastApart,
  );
  if (places.length >= LEAST_SOURCES) return places;
  const { vertices } = operator.panels.mesh;
  const halfway = Array.from({ length: vertices.length / 3 }, (_, i) => {
    const vertex = vectorAt(vertices, 3 * i);
    const { centre, radius } = region.spheres.reduce((a, b) =>
      distance(vertex, a.centre) - a.radius <= distance(vertex, b.centre) - b.radius ? a : b,
    );
    return add(centre, scale(unit(subtract(vertex, centre)), radius / 2));
  });
  spreadOut(places, halfway, LEAST_SOURCES, leastApart);
  return places;
}

/** Points on two shells around the body. The inner lies where 12 points a panel have become accurate. */
function probePoints({ region, operator: { panels } }: SolvedBody): Float64Array {
  const { vertices, normals, area } = panels.mesh;
  const lift = Math.max(Math.sqrt(area / panels.count), 0.1 * region.meanRadius);
  const step = Math.ceil(vertices.length / 3 / 1500);
  const points: number[] = [];
  for (let at = 0; at < vertices.length; at += 3 * step) {
    for (const height of [lift, 4 * lift]) {
      const point = add(vectorAt(vertices, at), scale(vectorAt(normals, at), height));
      const isClear = region.spheres.every(({ centre, radius }) => distance(point, centre) > radius + 0.7 * lift);
      if (isClear && region.depth(...point) < 0) points.push(...point, 0, 0, 0, 1);
    }
  }
  return Float64Array.from(points);
}

function potentialAt({ operator, solution }: SolvedBody, probes: Float64Array): Float64Array {
  const { mesh, count } = operator.panels;
  const points = new Float64Array(12 * POINT_SIZE * count);
  const patch = new Patch();
  for (let i = 0; i < count; i++) patch.load(mesh, i).rule(2, points.subarray(12 * POINT_SIZE * i));
  const ofPanels = operator.outerDensities(solution);
  const densities = new Float64Array(24 * count).map((_, k) => ofPanels[Math.floor(k / 12)]);
  return directSum(probes, points, operator.medium.kappa, densities).slice(0, probes.length / POINT_SIZE);
}

export function bodyField(solved: SolvedBody): BodyField {
  const { kappa, outside } = solved.operator.medium;
  const probes = probePoints(solved);
  const rows = probes.length / POINT_SIZE;
  const potential = new Matrix(rows, 1, potentialAt(solved, probes));

  // A row for each source's three dipoles and its charge, scaled to unit length.
  const places = sourcePlaces(solved);
  const basis = new Matrix(4 * places.length, rows);
  const sizes = Array.from({ length: basis.rows }, (_, k) => {
    const source = Float64Array.of(...places[k >> 2], 0, 0, 0, 0);
    source[3 + (k & 3)] = 1;
    const values = directSum(probes, source, kappa).subarray(0, rows);
    const size = norm(values) || 1;
    basis.data.set(
      values.map((value) => value / size),
      k * rows,
    );
    return size;
  });
  const normal = product(basis, basis, { transposeRight: true, symmetric: true });
  for (let k = 0; k < normal.rows; k++) normal.data[k * (normal.rows + 1)] += RIDGE;
  const shares = tryCholesky(normal)?.solve(basis.times(potential));
  if (!shares)
    throw new ComputationError("singular-matrix", "the body's field could not be fitted. Try another density.");

  const sources = new Float64Array(POINT_SIZE * places.length);
  for (const [i, point] of places.entries()) {
    sources.set(point, POINT_SIZE * i);
    for (let k = 0; k < 4; k++) sources[POINT_SIZE * i + 3 + k] = (outside * shares.data[4 * i + k]) / sizes[4 * i + k];
  }
  const residual = product(basis, shares, { transposeLeft: true }).minus(potential);
  return { kappa, outside, sources, misfit: norm(residual.data) / (norm(potential.data) || 1) };
}

/** The pair energy without mutual polarization, in kJ/mol, in some tens of microseconds. */
export function screenedPairEnergy(first: BodyField, second: BodyField, pose: Pose): number {
  const terms = directSum(first.sources, placePoints(pose, second.sources), first.kappa);
  let sum = 0;
  for (let k = 0; k < terms.length; k++) sum += terms[k];
  return (4 * Math.PI * COULOMB * sum) / first.outside;
}
