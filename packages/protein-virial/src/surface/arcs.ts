// The arcs along which the centre of a probe rolls while it touches two spheres.
import type { Sphere, Vector3 } from "../body";
import { add, cross, distance, dot, scale, subtract, unit } from "./vector";

export interface Arc {
  readonly centre: Vector3;
  readonly axis: Vector3;
  readonly radius: number;
  /** The direction from the centre to the middle of the arc, and the cosine of half its angle. */
  readonly middle: Vector3;
  readonly cosine: number;
  readonly ends: readonly [Vector3, Vector3];
}

const TURN = 2 * Math.PI;

/** What is left of a full turn once the intervals, which may start anywhere, are taken out. */
function openIntervals(buried: [number, number][]): [number, number][] {
  if (buried.length === 0) return [[0, TURN]];
  buried.sort((a, b) => a[0] - b[0]);
  const open: [number, number][] = [];
  let reached = buried.reduce((most, [, to]) => Math.max(most, to), -Infinity) - TURN;
  for (const [from, to] of buried) {
    if (from > reached) open.push([reached, from]);
    reached = Math.max(reached, to);
  }
  return open;
}

/** The angles, from `u` towards `v`, at which a circle lies within other spheres; nothing if one holds all of it. */
function buriedIntervals(
  { centre, radius }: Sphere,
  u: Vector3,
  v: Vector3,
  others: readonly Sphere[],
  except: Sphere,
): [number, number][] | undefined {
  const buried: [number, number][] = [];
  for (let k = 0; k < others.length; k++) {
    const other = others[k];
    if (other === except) continue;
    const offset = subtract(other.centre, centre);
    const x = dot(offset, u);
    const y = dot(offset, v);
    // The margin keeps a circle that a third sphere only passes through.
    const excess = radius * radius + dot(offset, offset) - other.radius * other.radius * (1 - 1e-10);
    const swing = 2 * radius * Math.sqrt(x * x + y * y);
    if (excess >= swing) continue;
    if (excess <= -swing) return undefined;
    const half = Math.acos(excess / swing);
    const from = (Math.atan2(y, x) - half + 2 * TURN) % TURN;
    buried.push([from, from + 2 * half]);
  }
  return buried;
}

/** The parts of the circle in which two spheres meet that lie in none of the `others`. */
export function exposedArcs(first: Sphere, second: Sphere, others: readonly Sphere[]): Arc[] {
  const apart = distance(first.centre, second.centre);
  const along = (apart * apart + first.radius ** 2 - second.radius ** 2) / (2 * apart);
  const radius = Math.sqrt(first.radius ** 2 - along * along);
  if (!(radius > 0)) return [];
  const axis = unit(subtract(second.centre, first.centre));
  const centre = add(first.centre, scale(axis, along));
  const u = unit(cross(axis, Math.abs(axis[0]) < 0.6 ? [1, 0, 0] : [0, 1, 0]));
  const v = cross(axis, u);

  const buried = buriedIntervals({ centre, radius }, u, v, others, second);
  if (!buried) return [];

  const direction = (angle: number): Vector3 => add(scale(u, Math.cos(angle)), scale(v, Math.sin(angle)));
  return openIntervals(buried).map(([from, to]) => ({
    centre,
    axis,
    radius,
    middle: direction((from + to) / 2),
    cosine: Math.cos((to - from) / 2),
    ends: [add(centre, scale(direction(from), radius)), add(centre, scale(direction(to), radius))],
  }));
}

/** A sphere that holds the arc. */
export function boundOfArc({ centre, radius, middle, cosine }: Arc): Sphere {
  if (cosine <= 0) return { centre, radius };
  return { centre: add(centre, scale(middle, radius * cosine)), radius: radius * Math.sqrt(1 - cosine * cosine) };
}
