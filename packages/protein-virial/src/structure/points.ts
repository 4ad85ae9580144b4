import type { Vector3 } from "../body";
import { distance } from "../surface/vector";

/** The sum of weight × point over the terms. */
export function combine(...terms: (readonly [number, Vector3])[]): Vector3 {
  const sum: [number, number, number] = [0, 0, 0];
  for (const [weight, point] of terms) for (let k = 0; k < 3; k++) sum[k] += weight * point[k];
  return sum;
}

export function meanOf(points: readonly Vector3[]): Vector3 {
  const along = (k: number): number => points.reduce((sum, point) => sum + point[k], 0) / points.length;
  return [along(0), along(1), along(2)];
}

/** The unit vector from one point towards another; zero if they coincide. */
export function direction(from: Vector3, to: Vector3): Vector3 {
  const scale = 1 / (distance(from, to) || Infinity);
  return combine([scale, to], [-scale, from]);
}

export function product(a: ArrayLike<number>, b: ArrayLike<number>): number[] {
  const result = new Array<number>(9);
  for (let i = 0; i < 9; i += 3) {
    for (let j = 0; j < 3; j++) result[i + j] = a[i] * b[j] + a[i + 1] * b[j + 3] + a[i + 2] * b[j + 6];
  }
  return result;
}

export function transposed(m: ArrayLike<number>): number[] {
  return [0, 3, 6, 1, 4, 7, 2, 5, 8].map((k) => m[k]);
}

function cofactor(m: ArrayLike<number>, i: number, j: number): number {
  const at = (row: number, column: number): number => m[3 * ((i + row) % 3) + ((j + column) % 3)];
  return at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1);
}

export function determinant(m: ArrayLike<number>): number {
  return m[0] * cofactor(m, 0, 0) + m[1] * cofactor(m, 0, 1) + m[2] * cofactor(m, 0, 2);
}

export function inverse(m: ArrayLike<number>): number[] {
  return [0, 1, 2].flatMap((i) => [0, 1, 2].map((j) => cofactor(m, j, i) / determinant(m)));
}
