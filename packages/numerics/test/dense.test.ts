import { describe, expect, test } from "vitest";
import { cholesky, expm, lu, Matrix, qr, schur, svd } from "../src";
import { jacobiSvd } from "../src/algebra/jacobi-svd";
import { factorLu, LyapunovSolver, largestSize, product, solveLu } from "../src/internal";
import { codeOf, errorOf, expectClose, seededRandom } from "./support";

const SCALES = [1e-150, 1e-9, 1, 1e12, 1e150];
const SHAPES = [
  [1, 1],
  [1, 5],
  [6, 1],
  [2, 2],
  [3, 7],
  [9, 9],
  [17, 16],
  [33, 70],
  [75, 41],
];

function randomMatrix(rows, columns, seed, scale = 1) {
  const random = seededRandom(seed);
  return Matrix.of(rows, columns, () => scale * (2 * random() - 1));
}

/** The plain twin of the blocked product. */
function plainProduct(a, b) {
  return Matrix.of(a.rows, b.columns, (i, j) => {
    let sum = 0;
    for (let k = 0; k < a.columns; k++) sum += a.data[i * a.columns + k] * b.data[k * b.columns + j];
    return sum;
  });
}

function plainCholesky(a) {
  const u = new Matrix(a.rows, a.rows);
  for (let i = 0; i < a.rows; i++) {
    for (let j = i; j < a.rows; j++) {
      let sum = a.get(i, j);
      for (let k = 0; k < i; k++) sum -= u.get(k, i) * u.get(k, j);
      u.set(i, j, i === j ? Math.sqrt(sum) : sum / u.get(i, i));
    }
  }
  return u;
}

function expectNear(actual, expected, relative) {
  expect(largestSize(actual.minus(expected).data)).toBeLessThanOrEqual(relative * largestSize(expected.data));
}

function expectOrthonormal(q) {
  expectNear(plainProduct(q.transpose(), q), Matrix.identity(q.columns), 2e-14);
}

/** Full, orthonormal, of low rank, graded both ways, and with zero rows and columns. */
function variants(rows, columns, scale) {
  const a = randomMatrix(rows, columns, 100 * rows + columns, scale);
  const weighted = (weight) => Matrix.of(rows, columns, (i, j) => a.get(i, j) * weight(i, j));
  return [
    a,
    (rows < columns ? qr(a.transpose()).Q.transpose() : qr(a).Q).scaled(scale),
    plainProduct(randomMatrix(rows, 2, 3, scale), randomMatrix(2, columns, 4)),
    weighted((i, j) => 0.1 ** (i + j)),
    weighted((i, j) => 0.1 ** (rows + columns - i - j)),
    weighted((i, j) => +(i % 3 !== 0 && j % 4 !== 1)),
    weighted((i, j) => +(j === i + 1)),
  ];
}

describe("Matrix", () => {
  test.each([
    [1, 1, 1],
    [5, 1, 9],
    [7, 3, 2],
    [13, 18, 31],
    [261, 259, 263],
  ])("the %i × %i product of depth %i equals the plain one", (m, n, k) => {
    const [a, b] = [randomMatrix(m, k, 1), randomMatrix(k, n, 2)];
    const expected = plainProduct(a, b);
    expectNear(a.times(b), expected, 1e-14);
    expectNear(product(a.transpose(), b.transpose(), { transposeLeft: true, transposeRight: true }), expected, 1e-14);
    expectNear(product(a, a, { transposeRight: true, symmetric: true }), plainProduct(a, a.transpose()), 1e-14);
  });

  test("bad shapes, entries and indices are named", () => {
    expect(errorOf(() => Matrix.from([[1, 2], [3]])).message).toBe(
      "matrix[1]: expected 2 entries, as in the first row, got 1",
    );
    expect(errorOf(() => svd([[1, Number.NaN]])).message).toBe("matrix[0][1]: expected a finite number, got NaN");
    expect(errorOf(() => qr([1, 2])).path).toEqual(["matrix", 0]);
    expect(codeOf(() => lu([[1, 2]]))).toBe("wrong-shape");
    expect(codeOf(() => qr([]))).toBe("wrong-shape");
    expect(codeOf(() => new Matrix(2, 3).times(new Matrix(2, 3)))).toBe("wrong-shape");
    expect(codeOf(() => new Matrix(2, 3).get(0, 3))).toBe("invalid-value");
    expect(
      codeOf(() =>
        lu([
          [1, 2],
          [2, 4],
        ]),
      ),
    ).toBe("singular-matrix");
    expect(
      codeOf(() =>
        cholesky([
          [1, 2],
          [2, 1],
        ]),
      ),
    ).toBe("not-positive-definite");
    expect(
      codeOf(() =>
        cholesky([
          [1, 0.5],
          [0, 1],
        ]),
      ),
    ).toBe("not-symmetric");
  });

  test("a matrix that crossed to another thread is accepted", () => {
    expect(Matrix.from(structuredClone(Matrix.from([[1, 2]]))).toArray()).toEqual([[1, 2]]);
  });
});

describe.each(SCALES)("at scale %d", (scale) => {
  test("LU and Cholesky agree with their plain twins", () => {
    for (const n of [1, 2, 8, 9, 30, 67]) {
      const [a, b] = [randomMatrix(n, n, n, scale), randomMatrix(n, 3, 7)];
      const [twin, pivots, x] = [a.data.slice(), new Int32Array(n), b.column(1)];
      factorLu(n, twin, pivots);
      solveLu(n, twin, pivots, x);
      const factors = lu(a);
      expectNear(factors.solve(b).block(0, 1, n, 1), new Matrix(n, 1, x), 1e-11);
      expectNear(new Matrix(n, 1, factors.solve(b.column(1))), new Matrix(n, 1, x), 1e-11);
      const diagonal = Array.from(pivots, (row, i) => twin[i * n + i] * (row === i ? 1 : -1));
      expectClose(
        factors.logDeterminant,
        diagonal.reduce((sum, d) => sum + Math.log(Math.abs(d)), 0),
        1e-13,
        1e-11,
      );
      expect(factors.sign).toBe(diagonal.reduce((sign, d) => sign * Math.sign(d), 1));

      const positive = plainProduct(a, a.transpose()).plus(Matrix.identity(n), scale * scale);
      expectNear(cholesky(positive).upper, plainCholesky(positive), 1e-13);
      expectNear(plainProduct(positive, cholesky(positive).solve(b)), b, 1e-12);
      expectClose(cholesky(positive).logDeterminant, lu(positive).logDeterminant, 1e-13, 1e-11);
    }
  });

  test("QR has orthonormal columns, and the triangle of the plain Cholesky factor", () => {
    for (const a of SHAPES.flatMap(([m, n]) => variants(m, n, scale))) {
      const { Q, R } = qr(a);
      expectOrthonormal(Q);
      expectNear(plainProduct(Q, R), a, 2e-14);
    }
    const tall = randomMatrix(90, 37, 5, scale);
    const { R } = qr(tall);
    expectNear(
      Matrix.of(37, 37, (i, j) => R.get(i, j) * Math.sign(R.get(i, i))),
      plainCholesky(plainProduct(tall.transpose(), tall)),
      1e-13,
    );
  });

  test("the SVD restores the matrix, and a truncated one has the same leading vectors", () => {
    for (const a of SHAPES.flatMap(([m, n]) => variants(m, n, scale))) {
      const { U, V, values } = svd(a);
      expectOrthonormal(U);
      expectOrthonormal(V);
      expectNear(plainProduct(plainProduct(U, Matrix.diagonal(values)), V.transpose()), a, 1e-13);
      expect(values.every((value, i) => value >= (values[i + 1] ?? 0))).toBe(true);
      expectNear(svd(a, { count: 1 }).V, V.block(0, 0, a.columns, 1), 1e-13);
    }
  });

  test("the Schur form is similar, and has a block only for a complex pair", () => {
    for (const a of [1, 2, 3, 4, 11, 40].flatMap((n) => variants(n, n, scale))) {
      const { Z, T, eigenvalues } = schur(a);
      expectOrthonormal(Z);
      expectNear(plainProduct(plainProduct(Z, T), Z.transpose()), a, 1e-13);
      const below = Matrix.of(a.rows, a.rows, (i, j) => (j < i - +(eigenvalues.imaginary[i] < 0) ? T.get(i, j) : 0));
      expect(largestSize(below.data)).toBe(0);
    }
  });
});

test("a large LU solves more right-hand sides than one batch, again and again", () => {
  const [a, x] = [randomMatrix(610, 610, 1), randomMatrix(610, 259, 2)];
  const factors = lu(a);
  expectNear(factors.solve(a.times(x)), x, 1e-9);
  expectClose(factors.solve(a.apply(x.column(4)))[17], x.get(17, 4), 0, 1e-9);
});

test("singular values equal those of Jacobi rotations, and the rank is found", () => {
  const a = randomMatrix(60, 25, 9);
  const expected = jacobiSvd(Array.from({ length: 25 }, (_, j) => a.column(j))).values.sort((p, q) => q - p);
  for (const [i, value] of svd(a, { count: 0 }).values.entries()) expectClose(value, expected[i], 1e-13);
  expect(svd(variants(30, 50, 1e-9)[2]).rank).toBe(2);
  expect(svd(new Matrix(3, 4)).rank).toBe(0);
});

test.each([false, true])("Lyapunov equations leave no residual (discrete: %s)", (isDiscrete) => {
  for (const n of [1, 2, 5, 24]) {
    const A = randomMatrix(n, n, n, 0.8 / Math.sqrt(n)).plus(Matrix.identity(n), isDiscrete ? 0 : -1);
    const Q = randomMatrix(n, n, 2).plus(randomMatrix(n, n, 2).transpose());
    const X = new LyapunovSolver(A, isDiscrete).solve(Q);
    const left = plainProduct(A.transpose(), X);
    expectNear(isDiscrete ? X.minus(plainProduct(left, A)) : left.plus(left.transpose()).scaled(-1), Q, 1e-13);
  }
});

describe("expm", () => {
  test.each([0, 1e-9, 0.3, 7, 500])("turns by the angle %d", (angle) => {
    const [c, s] = [Math.cos(angle), Math.sin(angle)];
    expectNear(
      expm([
        [0, angle],
        [-angle, 0],
      ]),
      Matrix.from([
        [c, s],
        [-s, c],
      ]),
      1e-13,
    );
  });

  test.each([
    [1, -1, 1e8],
    [-1e-3, -1e12, 1e12],
    [-200, -201, 1],
    [30, -5, 1e-20],
  ])("is exact for the triangle %d, %d with the corner %d", (a, d, b) => {
    const result = expm([
      [a, b],
      [0, d],
    ]);
    expectClose(result.get(0, 0), Math.exp(a), 1e-12);
    expectClose(result.get(0, 1), (b * (Math.exp(a) - Math.exp(d))) / (a - d), 1e-12);
  });

  test("matches the exponentials of known eigenvalues, and refuses to overflow", () => {
    const { Q } = qr(randomMatrix(12, 12, 3));
    const similar = (map) => Q.times(Matrix.of(12, 12, (i, j) => (i === j ? map(3 - 4 * i) : 0))).times(Q.transpose());
    expectNear(expm(similar((x) => x)), similar(Math.exp), 1e-13);
    expect(codeOf(() => expm([[800]]))).toBe("not-finite");
  });
});
