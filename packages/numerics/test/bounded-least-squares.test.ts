import { expect, test } from "vitest";
import { boundedLeastSquares, Matrix } from "../src";
import { errorOf, expectClose, seededRandom } from "./support";

test("meets the optimality conditions for any shape, rank and scale", () => {
  const random = seededRandom(8);
  for (let trial = 0; trial < 300; trial++) {
    const [m, n] = [1 + Math.floor(14 * random()), 1 + Math.floor(14 * random())];
    const plain = Matrix.of(m, n, () => random() - 0.5);
    if (trial % 3 === 0) plain.setBlock(0, n - 1, plain.block(0, 0, m, 1).scaled(trial % 2));
    const units = Array.from({ length: n }, () => 10 ** (60 * random() - 30));
    const b = Array.from({ length: m }, () => random() - 0.5);
    const lower = units.map((unit) => (random() < 0.2 ? -Infinity : (random() - 0.8) / unit));
    const upper = units.map((unit, j) => (random() < 0.2 ? Infinity : Math.max(lower[j], (random() - 0.2) / unit)));
    const A = plain.times(Matrix.diagonal(units));
    const { x, residualNorm } = boundedLeastSquares({ A, b, lower, upper });
    const residuals = A.apply(x).map((value, i) => value - b[i]);
    expectClose(residualNorm, Math.hypot(...residuals), 1e-14);
    for (const [j, slope] of plain.transpose().apply(residuals).entries()) {
      expect(x[j] >= lower[j] && x[j] <= upper[j]).toBe(true);
      if (x[j] > lower[j]) expect(slope).toBeLessThan(1e-12);
      if (x[j] < upper[j]) expect(slope).toBeGreaterThan(-1e-12);
    }
  }
});

test("keeps the digits that the normal equations would lose", () => {
  const A = Matrix.of(40, 12, (i, j) => (i / 39) ** j);
  const { x } = boundedLeastSquares({ A, b: A.apply(new Float64Array(12).fill(1)), lower: new Float64Array(12) });
  for (const value of x) expectClose(value, 1, 1e-6);
});

test("undoes a blur of numerically low rank with amounts that are not negative", () => {
  const A = Matrix.of(120, 100, (i, j) => Math.exp(-(((i / 1.2 - j) / 12) ** 2)));
  const b = A.apply(Array.from({ length: 100 }, (_, j) => (j === 30 ? 2 : +(j === 61))));
  const { x } = boundedLeastSquares({ A, b, lower: new Float64Array(100) });
  expectClose(x[30], 2, 1e-6);
  expectClose(x[61], 1, 1e-6);
});

test("names crossed bounds and a right side of the wrong length", () => {
  expect(errorOf(() => boundedLeastSquares({ A: [[1]], b: [1], lower: [2], upper: [1] })).path).toEqual(["upper", 0]);
  expect(errorOf(() => boundedLeastSquares({ A: [[1]], b: [1, 2] })).message).toBe("b: expected 1 entries, got 2");
});
