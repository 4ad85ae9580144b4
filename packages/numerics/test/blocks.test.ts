import { describe, expect, test } from "vitest";
import { findRoot, integrate } from "../src";
import { erf, erfc, factorLu, gaussLegendre, lnGamma, solveLu, tridiagonalEigen } from "../src/internal";
import { codeOf, expectClose, seededRandom } from "./support";

test("Gauss-Legendre rules ascend and are exact to degree 2n - 1", () => {
  for (const n of [1, 2, 3, 8, 33, 200]) {
    const { nodes, weights } = gaussLegendre(n);
    expect(nodes).toEqual(nodes.toSorted());
    for (let k = 0; k < 2 * n; k++) {
      expectClose(
        weights.reduce((sum, w, i) => sum + w * ((1 + nodes[i]) / 2) ** k, 0),
        2 / (k + 1),
        2e-13,
      );
    }
  }
});

describe("tridiagonalEigen", () => {
  test("gives the sine modes of the second difference at any scale", () => {
    for (const n of [1, 2, 3, 5, 40]) {
      for (const scale of [1e-30, 1, 1e30]) {
        const d = new Float64Array(n).fill(2 * scale);
        const z = new Float64Array(n).fill(7);
        expect(tridiagonalEigen(n, d, new Float64Array(n - 1).fill(-scale), z)).toBe(true);
        for (let k = 0; k < n; k++) {
          const angle = ((k + 1) * Math.PI) / (n + 1);
          expectClose(d[k], scale * (2 - 2 * Math.cos(angle)), 1e-12);
          expectClose(z[k] ** 2, (2 / (n + 1)) * Math.sin(angle) ** 2, 1e-12);
        }
      }
    }
  });

  test("handles a split matrix and refuses NaN", () => {
    const d = Float64Array.of(5, 5, 0, 0);
    const z = new Float64Array(4);
    tridiagonalEigen(4, d, Float64Array.of(1, 0, 2), z);
    expect([...d]).toEqual([-2, 2, 4, 6]);
    expectClose(z[2] ** 2, 0.5, 1e-15);
    for (const n of [2, 3])
      expect(tridiagonalEigen(n, Float64Array.of(1, NaN, 1), Float64Array.of(1, 1), z)).toBe(false);
  });
});

test("LU solves random systems that need pivoting and reports singular ones", () => {
  const random = seededRandom(1);
  for (const n of [2, 7, 30]) {
    const a = Float64Array.from({ length: n * n }, (_, i) => (i % (n + 1) ? random() - 0.5 : 0));
    const x = Float64Array.from({ length: n }, () => 1 + random());
    const b = x.map((_, i) => x.reduce((sum, value, j) => sum + a[i * n + j] * value, 0));
    const pivots = new Int32Array(n);
    expect(factorLu(n, a, pivots)).toBe(true);
    solveLu(n, a, pivots, b);
    for (let i = 0; i < n; i++) expectClose(b[i], x[i], 1e-11);
  }
  expect(factorLu(2, Float64Array.of(1, 2, 2, 4), new Int32Array(2))).toBe(false);
  expect(factorLu(2, Float64Array.of(1, NaN, 2, 4), new Int32Array(2))).toBe(false);
});

test("erf and erfc agree with their defining integrals", () => {
  const gaussian = (u) => (2 / Math.sqrt(Math.PI)) * Math.exp(-u * u);
  const options = { relativeTolerance: 1e-14 };
  for (const x of [1e-20, 0.25, 0.499, 0.5, 1, 2.5, 6, 6.5, 20]) {
    expectClose(erf(-x), -integrate(gaussian, 0, x, options).value, 1e-14);
    const tail = integrate((u) => gaussian(u) * Math.exp(-2 * u * x), 0, Infinity, options).value;
    expectClose(erfc(x), tail * Math.exp(-x * x), 1e-14);
  }
  expect([erf(Infinity), erfc(-Infinity), erf(NaN)]).toEqual([1, 2, NaN]);
});

test("lnGamma gives factorials and half-integer values", () => {
  for (let n = 3, factorial = 2; n < 150; factorial *= n++) expectClose(lnGamma(n), Math.log(factorial), 1e-14);
  expectClose(lnGamma(0.5), Math.log(Math.PI) / 2, 1e-14);
  expectClose(lnGamma(-0.5), Math.log(4 * Math.PI) / 2, 1e-14);
  expectClose(lnGamma(1e-200), 200 * Math.LN10, 1e-14);
});

describe("findRoot", () => {
  test("converges in a few evaluations at any scale", () => {
    for (const scale of [1e-200, 1e-20, 1, 1e150]) {
      let calls = 0;
      const root = findRoot((x) => ++calls && ((x / scale) ** 3 - 2) * scale, 0, 3 * scale);
      expectClose(root, Math.cbrt(2) * scale, 1e-15);
      expect(calls).toBeLessThan(16);
    }
  });

  test("finds jumps, multiple roots and roots far smaller than the bracket", () => {
    expectClose(
      findRoot((x) => (x > 1e-90 ? 1 : -1), -1, 1e10),
      1e-90,
      1e-15,
    );
    expectClose(
      findRoot((x) => Math.log(x / 1e-40), 0, 1),
      1e-40,
      1e-15,
    );
    expectClose(
      findRoot((x) => (x - 1) ** 9, 4, 0),
      1,
      1e-15,
    );
    expect(Math.abs(findRoot((x) => (x > 0 ? 1 : -1), -1, 2))).toBeLessThan(1e-320);
  });

  test("refuses bad input", () => {
    expect(codeOf(() => findRoot((x) => x * x + 1, -1, 1))).toBe("no-sign-change");
    expect(codeOf(() => findRoot(Math.log, -1, 2))).toBe("not-finite");
    expect(codeOf(() => findRoot(Math.log, 0, Infinity))).toBe("invalid-value");
  });
});

describe("integrate", () => {
  test.each([
    ["a polynomial", (x) => x ** 12, 0, 1, 1 / 13],
    ["reversed limits", Math.sin, Math.PI, 0, -2],
    ["a singular end", (x) => 1 / Math.sqrt(x), 0, 1, 2],
    ["a jump", (x) => (x < 0.3 ? 1 : 2), 0, 1, 1.7],
    ["a jump beside the middle", (x) => (x < 0.501 ? 1 : 2), 0, 1, 1.499],
    ["the whole line", (x) => 1 / (1 + x * x), -Infinity, Infinity, Math.PI],
    ["a tiny scale", (x) => Math.exp(-x / 1e-20), 0, Infinity, 1e-20],
    ["a high moment", (x) => x ** 12 * Math.exp(-x), 0, Infinity, 479001600],
    ["a distant peak", (x) => Math.exp(-(((x - 80e-6) / 2e-6) ** 2)), 0, Infinity, 2e-6 * Math.sqrt(Math.PI)],
    ["a slow tail", (x) => (-x) ** -1.5, -Infinity, -4, 1],
  ])("meets its estimate on %s", (_, f, lower, upper, exact) => {
    const { value, errorEstimate, warnings } = integrate(f, lower, upper);
    expect(Math.abs(value - exact)).toBeLessThanOrEqual(errorEstimate);
    expect(errorEstimate).toBeLessThanOrEqual(1e-10 * Math.abs(exact));
    expect(warnings).toEqual([]);
  });

  test("warns of a peak that it cannot see, and finds it between breakpoints", () => {
    const pulse = (x) => (x > 10 && x < 10.001 ? 1 : 0);
    expect(integrate(pulse, 0, 100).warnings[0].code).toBe("zero-integrand");
    expectClose(integrate(pulse, 0, 100, { breakpoints: [10.001, 10] }).value, 0.001, 1e-11);
  });

  test("ends on an integral that cancels, and refuses divergence and NaN", () => {
    expect(Math.abs(integrate(Math.sin, 0, 2 * Math.PI).value)).toBeLessThan(1e-14);
    expect(codeOf(() => integrate((x) => 1 / x, 0, 1))).toBe("not-converged");
    expect(codeOf(() => integrate((x) => 1 / x, 1, Infinity))).toBe("not-converged");
    expect(codeOf(() => integrate(Math.sqrt, -1, 1))).toBe("not-finite");
  });
});
