import { erfc, lnGamma } from "@ostwald/numerics/internal";
import { expect, test } from "vitest";
import { momentsOf, solve } from "../../src";
import { codesOf, errorOf, expectClose, inLength } from "../finite-volume/support";

function expectMoments(distribution, exact, tolerance = 1e-10, count = 6) {
  for (const [k, moment] of momentsOf(distribution, "length", count).entries())
    expectClose(moment, exact(k), tolerance);
}
const gamma = (x) => Math.exp(lnGamma(x));
const bell = { normal: { mean: 1, sd: 0.1 } };

test.each([1e-27, 1e-20, 1e-6, 1, 1e9])("the extent of a density is found at the scale %s", (scale) => {
  const exact = (k) => 1e12 * gamma(k + 1) * scale ** k;
  expectMoments({ density: `1e12/${scale}*exp(-x/${scale})` }, exact);
  expectMoments({ density: (x) => (1e12 / scale) * Math.exp(-x / scale) }, exact);
});

test("moments are good to order 25", () => {
  expectMoments({ density: "3*x^2*exp(-x^3)" }, (k) => gamma(1 + k / 3), 1e-11, 26);
  expectMoments(
    { lognormal: { median: 2, geometricSd: 1.5 } },
    (k) => 2 ** k * Math.exp((k * Math.log(1.5)) ** 2 / 2),
    1e-11,
    26,
  );
});

test.each([
  ["a narrow peak", "exp(-((x - 3.3e-4)/1e-9)^2)/(1e-9*sqrt(pi))", (k) => 3.3e-4 ** k, 1e-8],
  [
    "a narrow peak on a broad one",
    "exp(-x) + exp(-((x - 2.5)/1e-5)^2)/(1e-5*sqrt(pi))",
    (k) => gamma(k + 1) + 2.5 ** k,
    1e-8,
  ],
  [
    "two modes far apart",
    "1e9*exp(-1e9*x) + 1e-3*exp(-1e3*x)",
    (k) => gamma(k + 1) * (1e-9 ** k + 1e-6 * 1e-3 ** k),
    1e-9,
  ],
  ["a thin square", "if(abs(x - 7) < 1e-4, 5e3, 0)", (k) => 7 ** k, 1e-8],
  ["a square as a function", (x) => (x > 1 && x < 1.1 ? 1 : 0), (k) => (1.1 ** (k + 1) - 1) / (k + 1), 1e-10],
  ["a singularity at zero", "exp(-x)/sqrt(x)", (k) => gamma(k + 0.5), 1e-9],
  ["a power-law tail", "1/(1 + x)^9", (k) => (gamma(k + 1) * gamma(8 - k)) / gamma(9), 1e-9],
  ["an overflow far away", "x^20*exp(-x)", (k) => gamma(k + 21), 1e-10],
  [
    "a lognormal written out",
    "exp(-ln(x/5e-5)^2/0.02)/(x*0.1*sqrt(2*pi))",
    (k) => 5e-5 ** k * Math.exp(0.005 * k * k),
    1e-10,
  ],
])("a density with %s", (_, density, exact, tolerance) => expectMoments({ density }, exact, tolerance));

test("a normal curve is cut at zero", () => {
  expectClose(momentsOf({ normal: { mean: 1, sd: 1, number: 3 } }, "length", 1)[0], 1.5 * erfc(-Math.SQRT1_2), 1e-12);
});

test("a list adds, and a scale sets one moment", () => {
  const sizes = [{ monodisperse: { size: 10 } }, { monodisperse: { size: 20 } }];
  expectMoments(sizes, (k) => 10 ** k + 20 ** k);
  expectMoments({ sum: sizes, scale: { m3: 18000 } }, (k) => 2 * (10 ** k + 20 ** k));
  expectMoments([{ moments: [1, 1, 2, 6] }, sizes[0]], (k) => gamma(k + 1) + 10 ** k, 1e-10, 4);
});

test("a measured amount is spread evenly in log size, on its own basis", () => {
  const classes = { edges: [1, 2, 4], amounts: [3, 0], basis: "volume" };
  expectMoments({ classes }, (k) => (k === 3 ? 3 : (3 * (2 ** (k - 3) - 1)) / ((k - 3) * Math.LN2)));
  expectClose(momentsOf({ classes }, "volume", 2)[1], 3, 1e-12);
  expectMoments({ classes: { edges: [0, 2], amounts: [1], basis: "number" } }, (k) => 2 ** k / (k + 1));
});

test("a volume class that starts at zero keeps its volume, with a warning", () => {
  const solution = solve(inLength({ initial: { classes: { edges: [0, 1, 2], amounts: [1, 3], basis: "volume" } } }, 1));
  expectClose(solution.initial.moments[3], 4, 1e-12);
  expect(codesOf(solution)).toEqual(["open-first-class"]);
});

test.each([
  [{ density: "1" }, /initial\.density: .*falls too slowly/],
  [{ density: "exp(-x)/x" }, /number is infinite/],
  [{ density: "(1 - x)*exp(-x)" }, /density is -/],
  [{ density: "sqrt(1 - x)" }, /density is NaN/],
  [{ density: "exp(-y)" }, /"y"/],
  [{ density: "0*x" }, /zero at every size/],
  [{ moments: [1, 1, 0.5, 1] }, /initial\.moments: .*variance/],
  [{ normal: { mean: 1, sd: 0 } }, /initial\.normal\.sd: expected a positive number, got 0/],
  [{ lognormal: { median: 1, geometricSd: 0.3 } }, /geometricSd: expected a factor above 1/],
  [{ classes: { edges: [1, 2, 3], amounts: [0, 0], basis: "number" } }, /blank/],
  [{ classes: { edges: [2, 1], amounts: [1], basis: "number" } }, /edges\[1\]: expected a size above 2/],
  [[bell, { normall: {} }], /initial\[1\]\.normall: .*"normal"/],
  [{ ...bell, density: "exp(-x)" }, /normal and density/],
  [{ ...bell, scale: { m0: 1, m3: 1 } }, /one moment/],
])("%j is refused", (initial, message) => {
  const error = errorOf(() => solve(inLength({ initial }, 1)));
  expect(error.name).toBe("InputError");
  expect(error.message).toMatch(message);
});
