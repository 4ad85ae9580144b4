import { expect, test } from "vitest";
import { monteCarlo, solve } from "../../src";
import reference from "../reference/moments.json";
import { referenceProblems } from "../reference-problems";
import { EXPONENTIAL, inVolume } from "./support";

const SEEDS = 24;
const lastOf = (id) => ({ ...reference[id].expected.exact.at(-1).slice(0, 3) });

// Under a constant kernel, a second moment gains the product of the two totals per unit time.
const threeComponents = {
  coordinate: ["a", "b", "c"],
  mass: "a + b + c",
  initial: [
    [1, 0, 0],
    [0, 2, 0],
    [0, 0, 3],
  ].map((size) => ({ monodisperse: { size } })),
  aggregation: 1,
  time: { end: 2, outputs: [2] },
};

const CASES = {
  "the sum kernel": [referenceProblems["qamar-2-sum"], lastOf("qamar-2-sum")],
  breakage: [referenceProblems["kariwala-2"], lastOf("kariwala-2")],
  "growth with aggregation": [
    inVolume({ initial: EXPONENTIAL, growth: 1, aggregation: 1 }, 2, { outputs: [2] }),
    { 0: 0.5, 1: 1 + 2 * Math.LN2 },
  ],
  "three components": [threeComponents, { m000: 0.75, m110: 4, m011: 12, m200: 3, m002: 27 }],
};

test.each(Object.entries(CASES))(
  "for %s, the errors match the scatter over seeds and the bias is small",
  (_name, [problem, exact]) => {
    const solutions = Array.from({ length: SEEDS }, (_, seed) =>
      solve(problem, monteCarlo({ particles: 128, replicas: 6, seed }), { distribution: false }),
    );
    const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
    for (const [name, value] of Object.entries(exact)) {
      const misses = solutions.map(({ final }) => final.moments[name] - value);
      const stated = Math.sqrt(mean(solutions.map(({ standardErrors }) => standardErrors.final.moments[name] ** 2)));
      // From 24 seeds this ratio is known to 16%, and the bias to 0.2 of a standard error.
      const ratio = Math.sqrt(mean(misses.map((miss) => miss ** 2))) / stated;
      expect(ratio, name).toBeGreaterThan(0.55);
      expect(ratio, name).toBeLessThan(1.5);
      expect(Math.abs(mean(misses)) / stated, name).toBeLessThan(0.8);
    }
  },
  60_000,
);
