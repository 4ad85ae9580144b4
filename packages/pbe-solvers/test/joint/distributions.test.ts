import { expect, test } from "vitest";
import { solve } from "../../src";
import { errorOf, expectMoments, inTwo } from "./support";

const momentsOf = (initial) => solve(inTwo({ initial, time: { end: 0 } })).final.moments;
const { PI, sqrt } = Math;
const ridge = 2 * PI * sqrt(1 - 0.99 ** 2);

test.each([
  ["exp(-a/1e-20 - b/1e3)", 1e-17, 1e-34],
  ["if((a - 5)^2 + (b - 7)^2 < 1, 1, 0)", PI, 35 * PI],
  ["max(1 - (a - 5)^2 - (b - 7)^2, 0)", PI / 2, 17.5 * PI],
  ["if(a + b < 1, 1, 0)", 1 / 2, 1 / 24],
  ["if(b > a, exp(-b), 0)", 1, 3],
  ["exp(-((a - 50)^2 - 1.98*(a - 50)*(b - 70) + (b - 70)^2)/(2*(1 - 0.99^2)))", ridge, ridge * 3500.99],
  ["exp(-(a + b - 40)^2 - (a - b)^2)", PI / 2, 200 * PI],
  ["exp(-((a - 1e-4)^2 + (b - 3e-4)^2)/1e-14) + exp(-((a - 1e-2)^2 + (b - 1e-6)^2)/1e-14)", 2e-14 * PI, 4e-22 * PI],
  ["if(abs(a - b) < 0.01, if(a > 1, if(a < 2, 1, 0), 0), 0)", 0.02, 0.14 / 3],
  ["if(a > 10, if(a < 20, if(b > 2*a, if(b < 2.2*a, 1, 0), 0), 0), 0)", 30, 15750],
  [([a, b]) => Number(Math.abs(a - 20) < 1.5 && Math.abs(b - 30) < 1.5), 9, 5400],
])("the density %s is found and integrated", (density, m00, m11) => {
  expectMoments(momentsOf({ density }), { m00, m11 }, 5e-9);
});

test("a correlated normal has its covariance, and is cut at zero", () => {
  const normal = { number: 2, mean: [10, 20], sd: [1, 2], correlation: -0.5 };
  expectMoments(momentsOf({ normal }), { m00: 2, m11: 398, m02: 808, m21: 2 * (101 * 20 - 20) }, 1e-13);
  // The share of a centred normal in the first quadrant is 1/4 + asin(correlation)/(2 pi).
  expectMoments(momentsOf({ normal: { mean: [0, 0], sd: [1, 1e-6], correlation: 0.5 } }), { m00: 1 / 3 }, 5e-9);
});

test("a correlated lognormal agrees with its density", () => {
  const [u, v] = [`(ln(a/2)/${Math.log(1.2)})`, `(ln(b/3)/${Math.log(1.3)})`];
  const density = `exp(-(${u}^2 - 1.2*${u}*${v} + ${v}^2)/1.28)/(a*b)`;
  const correlation = [
    [1, 0.6],
    [0.6, 1],
  ];
  const closed = momentsOf({ lognormal: { number: 5, median: [2, 3], geometricSd: [1.2, 1.3], correlation } });
  expectMoments(momentsOf({ density, scale: { m00: 5 } }), closed, 5e-9);
});

test("lists add, products multiply and scale sets a moment", () => {
  const product = [{ monodisperse: { number: 2, size: 3 } }, { normal: { number: 5, mean: 10, sd: 1 } }];
  const sum = [{ product }, { monodisperse: { size: [10, 20] } }];
  expectMoments(momentsOf(sum), { m00: 11, m11: 500, m02: 1410 }, 1e-11);
  expectMoments(momentsOf({ sum, scale: { m11: 1 } }), { m00: 0.022 }, 1e-11);
});

test.each([
  [{ density: "exp(-a)" }, /falls too slowly at large b/],
  [{ density: "exp(-a - b)*(a - 1)" }, /not negative/],
  [{ density: "exp(-a - b)/a" }, /number is infinite/],
  [{ density: "0*a" }, /no particles were found/],
  [{ normal: { mean: [1], sd: [1, 1] } }, /list of 2 entries/],
  [{ normal: { mean: [9, 9], sd: [1, 1], correlation: 1.2 } }, /between -1 and 1/],
  [{ lognormal: { median: [1, 1], geometricSd: [2, 2], correlation: 1 } }, /one coordinate fixes another/],
  [{ moments: [1, 2] }, /unknown key/],
  [{ monodisperse: { size: [1, 0] }, scale: { m01: 1 } }, /cannot be scaled/],
])("%j is refused", (initial, message) => {
  expect(errorOf(() => momentsOf(initial)).message).toMatch(message);
});
