import { Random } from "@ostwald/numerics";
import type { Pose, Sphere, Vector3 } from "../body";
import { direction, product, transposed } from "../structure/points";

/** The rotations, by rows, that take two centred bodies to a frame in which the second lies up the z axis. */
export interface Orientation {
  readonly first: readonly number[];
  readonly second: readonly number[];
}

const BASES = [2, 3, 5, 7, 11];
const RESOLUTION = 2 ** 30;

/** The rotation that takes the direction (cos θ, φ) to the z axis, and then twists about it. */
function towardsZ(cosine: number, azimuth: number, twist: number): number[] {
  const sine = Math.sqrt(Math.max(0, 1 - cosine * cosine));
  const [c, s] = [Math.cos(azimuth), Math.sin(azimuth)];
  const turn = [Math.cos(twist), -Math.sin(twist), 0, Math.sin(twist), Math.cos(twist), 0, 0, 0, 1];
  return product(turn, [cosine * c, cosine * s, -sine, -s, c, 0, sine * c, sine * s, cosine]);
}

/** A random permutation of the digits for each place of a number in `base`. */
function scrambling(base: number, random: Random): number[][] {
  return Array.from({ length: Math.ceil(Math.log(RESOLUTION) / Math.log(base)) }, () => {
    const digits = Array.from({ length: base }, (_, digit) => digit);
    for (let i = base - 1; i > 0; i--) {
      const j = random.below(i + 1);
      [digits[i], digits[j]] = [digits[j], digits[i]];
    }
    return digits;
  });
}

/** The digits of `index`, permuted and mirrored about the point. */
function radicalInverse(index: number, permutations: readonly number[][]): number {
  const base = permutations[0].length;
  let sum = 0;
  for (let place = 0, rest = index, unit = 1 / base; place < permutations.length; place++, unit /= base) {
    sum += unit * permutations[place][rest % base];
    rest = (rest / base) | 0;
  }
  return sum;
}

/**
 * The points `from` to `to` of a scrambled Halton sequence over the five angles. Each point is uniform, and each `set`
 * is independent of the others, so the spread of the sets' means is a true standard error.
 */
export function uniformOrientations(seed: number, set: number, from: number, to: number): Orientation[] {
  const random = new Random(seed, set);
  const scramblings = BASES.map((base) => scrambling(base, random));
  return Array.from({ length: to - from }, (_, k) => {
    const u = scramblings.map((digits) => radicalInverse(from + k, digits));
    return {
      first: towardsZ(2 * u[0] - 1, 2 * Math.PI * u[2], 0),
      second: towardsZ(2 * u[1] - 1, 2 * Math.PI * u[3], 2 * Math.PI * u[4]),
    };
  });
}

/** The orientation of a pose of two centred bodies. */
export function orientationOf({ rotation, translation }: Pose): Orientation {
  const [x, y, z] = direction([0, 0, 0], translation);
  const first = towardsZ(z, Math.atan2(y, x), 0);
  return { first, second: product(first, rotation) };
}

/** The poses of an orientation, by the distance between the centres. */
export function posesAlong({ first, second }: Orientation): (separation: number) => Pose {
  const rotation = product(transposed(first), second);
  return (separation: number): Pose => {
    const translation: Vector3 = [separation * first[6], separation * first[7], separation * first[8]];
    return { rotation, translation };
  };
}

/** Two copies of a centred body, turned to one orientation after another. */
export class TurnedPair {
  /** The spheres' centres, x, y and z in turn, with both bodies still at the origin. */
  readonly first: Float64Array;
  readonly second: Float64Array;
  private readonly centres: Float64Array;
  private readonly radii: Float64Array;
  /** The second body's spheres from the lowest up, and how far down each reaches. */
  private readonly order: Int32Array;
  private readonly depths: Float64Array;

  constructor(spheres: readonly Sphere[]) {
    this.centres = Float64Array.from(spheres.flatMap(({ centre }) => Array.from(centre)));
    this.radii = Float64Array.from(spheres, ({ radius }) => radius);
    this.first = this.centres.slice();
    this.second = this.centres.slice();
    this.order = Int32Array.from(spheres.keys());
    this.depths = this.radii.slice();
  }

  turn({ first, second }: Orientation): void {
    const { depths, radii } = this;
    this.rotate(first, this.first);
    this.rotate(second, this.second);
    for (let j = 0; j < radii.length; j++) depths[j] = radii[j] - this.second[3 * j + 2];
    this.order.sort((a, b) => depths[b] - depths[a]);
  }

  /** The largest distance between the centres at which two spheres are `gap` apart; 0 if the bodies pass freely. */
  contact(gap: number): number {
    const { first, second, radii, order, depths } = this;
    let best = 0;
    for (let i = 0; i < radii.length; i++) {
      if (radii[i] === 0) continue;
      const x = first[3 * i];
      const y = first[3 * i + 1];
      const z = first[3 * i + 2];
      const radius = radii[i] + gap;
      for (let k = 0; k < order.length && z + radius + depths[order[k]] > best; k++) {
        const j = order[k];
        const square = (radius + radii[j]) ** 2 - (second[3 * j] - x) ** 2 - (second[3 * j + 1] - y) ** 2;
        if (square > 0 && radii[j] > 0) best = Math.max(best, z - second[3 * j + 2] + Math.sqrt(square));
      }
    }
    return best;
  }

  private rotate(m: readonly number[], target: Float64Array): void {
    const { centres } = this;
    for (let k = 0; k < centres.length; k += 3) {
      for (let row = 0; row < 3; row++) {
        target[k + row] = m[3 * row] * centres[k] + m[3 * row + 1] * centres[k + 1] + m[3 * row + 2] * centres[k + 2];
      }
    }
  }
}
