import { InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { invertPose, type Pose, place } from "../body";
import type { ExcludedRegion } from "../surface/excluded-region";
import { distance } from "../surface/vector";
import type { SolvedBody } from "./solved-body";

type Shape = Pick<SolvedBody, "region" | "operator">;

/** How far the spheres of two bodies overlap at worst, in Å; negative if there is a gap. */
function sphereOverlap(first: ExcludedRegion, second: ExcludedRegion, pose: Pose): number {
  let most = -Infinity;
  for (const { centre, radius } of second.spheres) {
    const placed = place(pose, centre);
    if (placed.some((value, axis) => value + radius < first.lower[axis] || value - radius > first.upper[axis]))
      continue;
    for (const sphere of first.spheres) most = Math.max(most, radius + sphere.radius - distance(placed, sphere.centre));
  }
  return most;
}

function holdsAny(region: ExcludedRegion, points: Float64Array, { rotation: m, translation: t }: Pose): boolean {
  for (let at = 0; at < points.length; at += 3) {
    const x = m[0] * points[at] + m[1] * points[at + 1] + m[2] * points[at + 2] + t[0];
    const y = m[3] * points[at] + m[4] * points[at + 1] + m[5] * points[at + 2] + t[1];
    const z = m[6] * points[at] + m[7] * points[at + 1] + m[8] * points[at + 2] + t[2];
    if (region.depth(x, y, z) > 0) return true;
  }
  return false;
}

/** Whether the two surfaces cross, or one lies within the other. They can cross in crevices while the spheres are apart. */
export function surfacesCross(first: Shape, second: Shape, pose: Pose): boolean {
  const enters = (host: Shape, guest: Shape, placing: Pose): boolean => {
    const { vertices, midpoints } = guest.operator.panels.mesh;
    return holdsAny(host.region, vertices, placing) || holdsAny(host.region, midpoints, placing);
  };
  return (
    sphereOverlap(first.region, second.region, pose) >= 0 ||
    enters(first, second, pose) ||
    enters(second, first, invertPose(pose))
  );
}

export function requireApart(first: Shape, second: Shape, pose: Pose): void {
  if (!surfacesCross(first, second, pose)) return;
  const overlap = sphereOverlap(first.region, second.region, pose);
  const how =
    overlap > 0
      ? `their spheres overlap by ${show(overlap)} Å`
      : overlap === 0
        ? "their spheres touch"
        : "one bulges into the other between its spheres";
  throw new InputError("crossing-surfaces", `the two surfaces cross: ${how}. Move the bodies further apart.`);
}
