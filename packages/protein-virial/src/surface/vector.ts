// Vectors in space, for set-up work. Hot loops spell their arithmetic out.
import type { Vector3 } from "../body";

export const add = (a: Vector3, b: Vector3): Vector3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const subtract = (a: Vector3, b: Vector3): Vector3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scale = (a: Vector3, factor: number): Vector3 => [a[0] * factor, a[1] * factor, a[2] * factor];
export const dot = (a: Vector3, b: Vector3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const unit = (a: Vector3): Vector3 => scale(a, 1 / Math.sqrt(dot(a, a)));

export function cross(a: Vector3, b: Vector3): Vector3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** The squared length. Until the engine has compiled a function, `** 2` costs it several times as much. */
export const squares = (x: number, y: number, z: number): number => x * x + y * y + z * z;

export function distance(a: Vector3, b: Vector3): number {
  return Math.sqrt(squares(a[0] - b[0], a[1] - b[1], a[2] - b[2]));
}

/** The three numbers that start at `at`. */
export const vectorAt = (values: ArrayLike<number>, at: number): Vector3 => [
  values[at],
  values[at + 1],
  values[at + 2],
];
