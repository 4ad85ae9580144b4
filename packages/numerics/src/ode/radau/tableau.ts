// The three-stage Radau IIA method. Matrices are 3 × 3 and row-major.
const S = Math.sqrt(6);

export const NODES: readonly number[] = [(4 - S) / 10, (4 + S) / 10, 1];

export const A = Float64Array.of(
  ...[(88 - 7 * S) / 360, (296 - 169 * S) / 1800, (-2 + 3 * S) / 225],
  ...[(296 + 169 * S) / 1800, (88 + 7 * S) / 360, (-2 - 3 * S) / 225],
  ...[(16 - S) / 36, (16 + S) / 36, 1 / 9],
);

export const A_INVERSE = Float64Array.of(
  ...[(4 + S) / 2, (-36 + 29 * S) / 30, (6 - 4 * S) / 15],
  ...[(-36 - 29 * S) / 30, (4 - S) / 2, (6 + 4 * S) / 15],
  ...[(-3 + 8 * S) / 3, (-3 - 8 * S) / 3, 5],
);

/** The eigenvalues of A⁻¹ are GAMMA and ALPHA ± i BETA, and T brings it to real block-diagonal form. */
export const GAMMA = 3 + Math.cbrt(9) - Math.cbrt(3);
export const ALPHA = 3 + (Math.cbrt(3) - Math.cbrt(9)) / 2;
export const BETA = (Math.sqrt(3) * (Math.cbrt(3) + Math.cbrt(9))) / 2;

export const T = Float64Array.of(
  ...[0.09123239487089295, -0.1412552950209542, -0.030029194105147424],
  ...[0.241717932707107, 0.20412935229379994, 0.3829421127572619],
  ...[0.966048182615093, 1, 0],
);

export const T_INVERSE = Float64Array.of(
  ...[4.325579890063155, 0.33919925181580984, 0.5417705399358749],
  ...[-4.178718591551905, -0.32768282076106237, 0.47662355450055044],
  ...[-0.5028726349457868, 2.571926949855605, -0.5960392048282249],
);

/** Three vectors, one for each stage. */
export type Stages = readonly Float64Array[];

/** `result` = `scale` × `matrix` × `stages`, component by component. `result` may be `stages`. */
export function mixStages(matrix: Float64Array, scale: number, stages: Stages, result: Stages): void {
  const [a, b, c] = stages;
  const [first, second, third] = result;
  for (let i = 0; i < a.length; i++) {
    const x = scale * a[i];
    const y = scale * b[i];
    const z = scale * c[i];
    first[i] = matrix[0] * x + matrix[1] * y + matrix[2] * z;
    second[i] = matrix[3] * x + matrix[4] * y + matrix[5] * z;
    third[i] = matrix[6] * x + matrix[7] * y + matrix[8] * z;
  }
}

/** The weight of a stage's increment in the collocation cubic at the share `theta` of a step, or in its derivative. */
export function collocationWeight(stage: number, theta: number, derivative = false): number {
  const own = NODES[stage];
  const p = NODES[(stage + 1) % 3];
  const q = NODES[(stage + 2) % 3];
  const value = derivative ? (3 * theta - 2 * (p + q)) * theta + p * q : theta * (theta - p) * (theta - q);
  return value / (own * (own - p) * (own - q));
}

/** `result` = `base` + the collocation cubic through the increments `z`. */
export function collocate(base: Float64Array, z: Stages, theta: number, result: Float64Array): void {
  const [a, b, c] = z;
  const u = collocationWeight(0, theta);
  const v = collocationWeight(1, theta);
  const w = collocationWeight(2, theta);
  for (let i = 0; i < base.length; i++) result[i] = base[i] + (u * a[i] + v * b[i] + w * c[i]);
}
