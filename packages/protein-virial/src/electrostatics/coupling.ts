// The field ψ that the solution on each of two bodies sends to the panels of the other.
import { invertPose, type Pose, place } from "../body";
import { directSum, type LayerSum } from "../multipole/layer-sum";
import { sumBetweenTrees } from "../multipole/multipole-sum";
import { placePoints } from "../multipole/octree";
import { POINT_SIZE } from "../surface/patch";
import { ADJOINT, DOUBLE, HYPER, NearIntegrator, SALTY, SINGLE } from "./near-integrals";
import type { BodyOperator } from "./operator";

/** For a target panel that has sources near it: the nearest, and the near corrections to its sums without salt. */
interface Closure {
  source: number;
  apart: number;
  value: number;
  slope: number;
}

/** One direction of the coupling. */
export class Incoming {
  private readonly source: BodyOperator;
  private readonly far: LayerSum;
  /** For each near pair: the target, the source, then the factors of the dipole and charge densities in the value and in the slope. */
  private readonly near: number[] = [];
  private readonly closures = new Map<number, Closure>();

  constructor(source: BodyOperator, far: LayerSum) {
    this.source = source;
    this.far = far;
  }

  field(solution: Float64Array): Float64Array {
    const densities = this.source.outerDensities(solution);
    return this.addNear(densities, this.far(densities));
  }

  /** Adds what the centroids miss to their field. */
  addNear(densities: Float64Array, field: Float64Array): Float64Array {
    const { near } = this;
    for (let at = 0; at < near.length; at += 6) {
      const target = near[at];
      const dipole = densities[near[at + 1]];
      const charge = densities[densities.length / 2 + near[at + 1]];
      field[target] += near[at + 2] * dipole + near[at + 3] * charge;
      field[field.length / 2 + target] += near[at + 4] * dipole + near[at + 5] * charge;
    }
    return field;
  }

  /** `double` and `adjoint` are the places of those two in `sums`, which change with the direction. */
  addPair(target: number, source: number, apart: number, sums: Float64Array, double: number, adjoint: number): void {
    this.near.push(
      target,
      source,
      sums[SALTY + double],
      sums[SALTY + SINGLE],
      sums[SALTY + HYPER],
      sums[SALTY + adjoint],
    );
    const closure = this.closures.get(target) ?? { source, apart, value: 0, slope: 0 };
    this.closures.set(target, closure);
    if (apart < closure.apart) Object.assign(closure, { source, apart });
    closure.value += sums[double];
    closure.slope += sums[HYPER];
  }

  /**
   * A uniform double layer without salt has no field outside its surface. Whatever the sums give for it is the error of
   * passing from near to far, which does not fall under refinement while the gap is narrow. The nearest source takes it back.
   */
  close(targetPoints: Float64Array, sourcePoints: Float64Array): void {
    const count = this.closures.size;
    if (count === 0) return;
    const points = new Float64Array(POINT_SIZE * count);
    for (const [k, target] of [...this.closures.keys()].entries()) {
      points.set(targetPoints.subarray(POINT_SIZE * target, POINT_SIZE * (target + 1)), POINT_SIZE * k);
    }
    const n = this.source.panels.count;
    const sums = directSum(points, sourcePoints, 0, new Float64Array(2 * n).fill(1, 0, n));
    for (const [k, [target, { source, value, slope }]] of [...this.closures].entries()) {
      this.near.push(target, source, -sums[k] - value, 0, -sums[count + k] - slope, 0);
    }
  }
}

export interface Coupling {
  readonly onFirst: Incoming;
  readonly onSecond: Incoming;
  /** The second body's centroids in the frame of the first. */
  readonly placed: Float64Array;
}

/** Only the first body's panels are subdivided across the gap, so it should have the larger ones. */
export function couple(first: BodyOperator, second: BodyOperator, pose: Pose): Coupling {
  const { kappa } = first.medium;
  const { points, count, radii } = first.panels;
  const inverse = invertPose(pose);
  const placed = placePoints(pose, second.panels.points);
  const [toFirst, toSecond]: LayerSum[] =
    first.tree && second.tree
      ? [
          sumBetweenTrees(first.tree, second.tree, pose, kappa),
          sumBetweenTrees(second.tree, first.tree, inverse, kappa),
        ]
      : [
          (densities) => directSum(points, placed, kappa, densities),
          (densities) => directSum(placed, points, kappa, densities),
        ];
  const onFirst = new Incoming(second, toFirst);
  const onSecond = new Incoming(first, toSecond);

  const integrator = new NearIntegrator(first.panels, kappa);
  let rules: Float64Array | undefined;
  for (let j = 0; j < count; j++) {
    second.panels.forNear(place(inverse, first.panels.centroid(j)), radii[j], (i, apart) => {
      rules ??= placePoints(pose, second.panels.rules);
      const sums = integrator.correct(j, placed, rules, i);
      onSecond.addPair(i, j, apart, sums, DOUBLE, ADJOINT);
      onFirst.addPair(j, i, apart, sums, ADJOINT, DOUBLE);
    });
  }
  onFirst.close(points, placed);
  onSecond.close(placed, points);
  return { onFirst, onSecond, placed };
}

/** ∮ (φ ∂ψ/∂n - ψ h/ε): by reciprocity, 4πK ε2 times this is the energy of the solution's sources in the field ψ. */
export function pairing({ ratio, panels }: BodyOperator, solution: Float64Array, field: Float64Array): number {
  let sum = 0;
  for (let i = 0, n = panels.count; i < n; i++)
    sum += solution[i] * field[n + i] - (field[i] * solution[n + i]) / ratio;
  return sum;
}
