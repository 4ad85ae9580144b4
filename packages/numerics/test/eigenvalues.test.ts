import { expect, test } from "vitest";
import { eigenvalues } from "../src/internal";

function matrix(n, entry) {
  return new Float64Array(n * n).map((_, k) => entry(Math.floor(k / n), k % n));
}

/** The largest distance from an expected eigenvalue to the nearest one found. */
function distance(n, a, expected) {
  const { real, imaginary } = eigenvalues(n, a);
  return Math.max(
    ...expected.map(([re, im]) => Math.min(...real.map((x, i) => Math.hypot(x - re, imaginary[i] - im)))),
  );
}

const range = (n, make) => Array.from({ length: n }, (_, k) => make(k));

test.each([1, 2, 3, 4, 7, 40])("a cyclic shift of %d has the roots of unity", (n) => {
  const roots = range(n, (k) => [Math.cos((2 * Math.PI * k) / n), Math.sin((2 * Math.PI * k) / n)]);
  const shift = matrix(n, (i, j) => Number(i === (j + 1) % n));
  expect(distance(n, shift, roots)).toBeLessThan(1e-13);
});

test.each([1e-200, 1, 1e200])("a full circulant of size %d, badly scaled, has its Fourier transform", (size) => {
  const n = 31;
  const row = range(n, (k) => Math.sin(k * k + 1));
  const sum = (k, wave) => size * row.reduce((total, c, j) => total + c * wave((2 * Math.PI * j * k) / n), 0);
  const scale = (i) => 10 ** (20 * Math.cos(i));
  const a = matrix(n, (i, j) => (size * row[(j - i + n) % n] * scale(i)) / scale(j));
  const transform = range(n, (k) => [sum(k, Math.cos), sum(k, Math.sin)]);
  expect(distance(n, a, transform)).toBeLessThan(1e-12 * size);
});

test("a tridiagonal matrix with unequal sides has its cosines", () => {
  const n = 60;
  const a = matrix(n, (i, j) => (i === j ? -2 : j === i + 1 ? 1.1 : j === i - 1 ? 0.9 : 0));
  const cosines = range(n, (k) => [-2 + 2 * Math.sqrt(0.99) * Math.cos((Math.PI * (k + 1)) / (n + 1)), 0]);
  expect(distance(n, a, cosines)).toBeLessThan(1e-11);
});

test("a zero matrix has zeros, and one that is not finite is refused", () => {
  expect(distance(5, new Float64Array(25), [[0, 0]])).toBe(0);
  expect(() => eigenvalues(1, Float64Array.of(Number.NaN))).toThrow(/not finite/);
});
