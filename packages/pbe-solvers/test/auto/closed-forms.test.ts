import { erfc, lnGamma } from "@ostwald/numerics/internal";
import { expect, test } from "vitest";
import { classesOf } from "../../src/characteristics/classes";
import { solveByCharacteristics } from "../../src/characteristics/solve";
import { prepare } from "../../src/problem/prepare";
import { countError, exponential, fromDensity, fromUndersize, onLattice, productKernel, sumKernel } from "./exact";
import { expectHonest, inLength, inVolume, run } from "./support";

const EXPONENTIAL = { density: "exp(-x)" };
const SINGLE = { monodisperse: { size: 1 } };
const normalBelow = (x, mean, sd) => erfc((mean - x) / (sd * Math.SQRT2)) / 2;

/** Each case is a problem, the exact number between two sizes at its end, and the exact total. */
const cases = {
  "start-up of a continuous vessel": [
    inLength({ nucleation: { rate: 1 }, growth: 1, removal: 1 }, 4),
    fromUndersize((x) => -Math.expm1(-Math.min(x, 4))),
    -Math.expm1(-4),
  ],
  "fines and product removed with sharp cuts": [
    inLength({ nucleation: { rate: 1 }, growth: 1, removal: "1 + if(x < 0.5, 4, 0) + if(x > 2, 5, 0)" }, 8),
    fromDensity((x) => Math.exp(-x - 4 * Math.min(x, 0.5) - 5 * Math.max(x - 2, 0))),
    (1 - Math.exp(-2.5)) / 5 + Math.exp(-2.5) - Math.exp(-4) + Math.exp(-4) / 6,
  ],
  "a sharp cut given as a function": [
    inLength({ initial: EXPONENTIAL, removal: (x) => (x < 0.7 ? 3 : 0) }, 1),
    fromUndersize((x) => -Math.exp(-3) * Math.expm1(-Math.min(x, 0.7)) + Math.exp(-0.7) - Math.exp(-Math.max(x, 0.7))),
    -Math.exp(-3) * Math.expm1(-0.7) + Math.exp(-0.7),
  ],
  "only the far tail survives removal": [
    inLength({ initial: EXPONENTIAL, removal: "if(x < 12, 5, 0)" }, 10),
    fromUndersize((x) => -Math.exp(-Math.max(x, 12))),
    Math.exp(-12),
  ],
  "only the far tail survives dissolution": [
    inLength({ initial: { normal: { mean: 5, sd: 1 } }, growth: -1 }, 9),
    fromUndersize((x) => -normalBelow(-x - 9, -5, 1)),
    normalBelow(-9, -5, 1),
  ],
  "dissolution that speeds up without bound towards size zero": [
    inLength({ initial: { normal: { mean: 1, sd: 0.2 } }, growth: "-1/x" }, 0.4),
    fromUndersize((x) => normalBelow(Math.sqrt(x * x + 0.8), 1, 0.2)),
    1 - normalBelow(Math.sqrt(0.8), 1, 0.2),
  ],
  "what has dissolved does not come back": [
    inLength({ initial: EXPONENTIAL, growth: "t - 1" }, 3),
    fromUndersize((x) => -Math.exp(-0.5 - Math.max(x - 2, 0))),
    Math.exp(-0.5),
  ],
  "growth that jumps with size": [
    inLength({ initial: EXPONENTIAL, growth: "if(x < 2, 1, 0.25)" }, 1),
    fromUndersize((x) => -Math.exp(-Math.max(x < 2 ? x - 1 : x < 2.25 ? 1 + 4 * (x - 2) : x - 0.25, 0))),
    1,
  ],
  "a feed of one size that shrinks": [
    inLength({ feed: { rate: 1, distribution: SINGLE }, growth: -0.5, removal: 1 }, 5),
    fromUndersize((x) => Math.exp(2 * (Math.min(x, 1) - 1))),
    1 - Math.exp(-2),
  ],
  "a spread feed that grows": [
    inLength({ feed: { rate: 1, distribution: { normal: { mean: 1, sd: 0.1 } } }, growth: 1 }, 2),
    fromDensity((x) => normalBelow(x, 1, 0.1) - normalBelow(x - 2, 1, 0.1)),
    2,
  ],
  "growth in proportion to volume, with aggregation": [
    inVolume({ initial: EXPONENTIAL, growth: "x", aggregation: 1 }, 10),
    exponential(1 / 6, Math.exp(10)),
    1 / 6,
  ],
  "a constant kernel for a hundred million collision times": [
    inVolume({ initial: EXPONENTIAL, aggregation: 1 }, 1e8),
    exponential(2 / (2 + 1e8), 1),
    2 / (2 + 1e8),
  ],
  "the long tail of the sum kernel": [
    inVolume({ initial: EXPONENTIAL, aggregation: "x + y" }, 2),
    sumKernel(2),
    Math.exp(-2),
  ],
  "the product kernel shortly before it gels": [
    inVolume({ initial: EXPONENTIAL, aggregation: "x*y" }, 0.4),
    productKernel(0.4),
    0.8,
  ],
  "primary particles that form small clusters": [
    inVolume({ initial: SINGLE, aggregation: 1 }, 6),
    onLattice((k) => 0.75 ** (k - 1) / 16),
    1 / 4,
  ],
  "primary particles that form large clusters": [
    inVolume({ initial: SINGLE, aggregation: 1 }, 998),
    onLattice((k) => 0.998 ** (k - 1) / 500 ** 2),
    1 / 500,
  ],
  "primary particles under the sum kernel": [
    inVolume({ initial: SINGLE, aggregation: "x + y" }, 1),
    onLattice((k) => Math.exp(-1 + (k - 1) * Math.log(-k * Math.expm1(-1)) + k * Math.expm1(-1) - lnGamma(k + 1))),
    Math.exp(-1),
  ],
  "one size that breaks uniformly": [
    inVolume({ initial: SINGLE, breakage: { rate: "x" } }, 3),
    fromUndersize((x) => (x > 1 ? 4 : 4 - (1 + 3 * (1 - x)) * Math.exp(-3 * x))),
    4,
  ],
  "one size that halves at a constant rate": [
    inVolume({ initial: SINGLE, breakage: { rate: 1, daughters: "symmetric" } }, 1),
    fromUndersize((x) => {
      const halvings = Array.from({ length: 60 }, (_, k) => k).filter((k) => 2 ** -k < x);
      return halvings.reduce((sum, k) => sum + Math.exp(-1 + k * Math.LN2 - lnGamma(k + 1)), 0);
    }),
    Math.E,
  ],
  "erosion by chips of one size": [
    inVolume(
      {
        initial: { normal: { mean: 20, sd: 1 } },
        breakage: {
          rate: 1,
          daughters: {
            pieces: [
              { count: 1, fraction: 0, offset: 0.5 },
              { count: 1, fraction: 1, offset: -0.5 },
            ],
            smallestParent: 1,
          },
        },
      },
      2,
    ),
    fromUndersize((x) => {
      const parents = Array.from(
        { length: 25 },
        (_, k) => Math.exp(-2 + k * Math.LN2 - lnGamma(k + 1)) * normalBelow(x, 20 - k / 2, 1),
      );
      return parents.reduce((sum, number) => sum + number, x > 0.5 ? 2 : 0);
    }),
    3,
  ],
};

test.each(Object.keys(cases))("%s", (name) => {
  const [problem, between, total] = cases[name];
  const solution = run(problem);
  const inNumber = Math.abs(solution.final.moments[0] / total - 1);
  expectHonest(solution, Math.max(countError(solution.distribution, between, total), inNumber), 1e-3);
});

test.each([
  [
    "growth",
    inLength({ initial: { normal: { mean: 3, sd: 0.4 } }, growth: "1/x" }, 2),
    fromUndersize((x) => normalBelow(Math.sqrt(Math.max(x * x - 4, 0)), 3, 0.4)),
    1,
  ],
  ["aggregation", inVolume({ initial: EXPONENTIAL, aggregation: 1 }, 2), exponential(0.5, 1), 0.5],
  ["breakage", inVolume({ initial: EXPONENTIAL, breakage: { rate: "x" } }, 1), exponential(2, 1), 2],
])("the cubics converge with order four in %s", (_, problem, between, total) => {
  const { model } = prepare(problem);
  const edges = new Float64Array(4001).map((_, i) => i / 50);
  const [coarse, fine] = [1e-4, 1e-8].map((accuracy) => {
    const { final } = solveByCharacteristics(model, { accuracy });
    return {
      cells: final.edges.length - 1,
      error: countError(classesOf(final, edges, model.massPower), between, total),
    };
  });
  const order = Math.log(coarse.error / fine.error) / Math.log(fine.cells / coarse.cells);
  expect(order).toBeGreaterThan(3.5);
});
