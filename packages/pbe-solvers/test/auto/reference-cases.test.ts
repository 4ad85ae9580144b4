import { describe, expect, test } from "vitest";
import growthCases from "../reference/growth-aggregation.json";
import momentCases from "../reference/moments.json";
import { referenceProblems } from "../reference-problems";
import {
  countError,
  exponential,
  fromDensity,
  fromUndersize,
  growthWithAggregation,
  inLengths,
  productKernel,
  sumKernel,
} from "./exact";
import { expectHonest, run } from "./support";

const bell = (x) => Math.exp(-0.5 * ((x - 4e-4) / 3e-5) ** 2) / (3e-5 * Math.sqrt(2 * Math.PI));

const distributions = {
  "kariwala-1": () => fromUndersize((x) => -Math.expm1(-(Math.max(x * x - 2, 0) ** 1.5))),
  "kariwala-2": () => inLengths(exponential(11, 1)),
  "qamar-2-constant": () => inLengths(exponential(2 / 102, 1)),
  "qamar-2-sum": () => inLengths(sumKernel(1)),
  "qamar-2-product": () => inLengths(productKernel(0.3)),
  "qamar-3": () => inLengths(exponential(2, 1)),
  "qamar-4": () => inLengths(exponential(momentCases["qamar-4"].expected.exact[2][0], 1e-3)),
  "grosch-fines-batch": () =>
    fromDensity((x) => 1e9 * bell(x) * Math.exp(-50 * (1 - Math.tanh((20 * (x - 4e-4)) / 4e-4)))),
  "gunawan-example-1": () => growthWithAggregation(100, 0.01, 50),
  "growth-aggregation-strong": () => growthWithAggregation(1, 2, 1000),
};

function historyError({ history }, rows) {
  const errors = rows.flatMap((row, i) =>
    row.slice(0, 4).map((exact, k) => Math.abs(history.moments[k][i] / exact - 1)),
  );
  return Math.max(...errors);
}

describe.each(Object.keys(distributions))("%s", (id) => {
  const rows = momentCases[id]?.expected.exact ?? [growthCases[id].expected.moments0to2];

  test.each([1e-3, 1e-4])("meets %s, with an estimate that does not flatter", (tolerance) => {
    const between = distributions[id]();
    const solution = run(referenceProblems[id], { tolerance });
    const inCounts = countError(solution.distribution, between, rows.at(-1)[0]);
    expectHonest(solution, Math.max(historyError(solution, rows), inCounts), tolerance);
    for (const k of [4, 5].filter((order) => order < rows[0].length)) {
      expect(Math.abs(solution.final.moments[k] / rows.at(-1)[k] - 1)).toBeLessThan(tolerance);
    }
  });

  test.each([1e-3, 1e-6])("meets %s in the moments alone", (tolerance) => {
    const solution = run(referenceProblems[id], { tolerance, distribution: false });
    expect(solution.distribution).toBeNull();
    expectHonest(solution, historyError(solution, rows), tolerance);
  });
});

test("the solution for growth with aggregation, used above, has the reference's numbers", () => {
  for (const [id, { expected }] of Object.entries(growthCases)) {
    const between = distributions[id]();
    for (const [i, v] of expected.v.entries()) expect(between(0, v) / expected.numberBelow[i]).toBeCloseTo(1, 5);
  }
});

test.each(Object.keys(referenceProblems).filter((id) => id.startsWith("qamar-1")))("%s, solute included", (id) => {
  const rows = momentCases[id].expected.distributed;
  const solution = run(referenceProblems[id], { tolerance: 1e-4 });
  const inSolute = rows.map((row, i) => Math.abs(solution.history.states.m[i] / row[6] - 1));
  expectHonest(solution, Math.max(historyError(solution, rows), ...inSolute), 1e-4, 1e-7);
});

test("qamar-5: a pulse of nuclei is not stepped over", () => {
  const { growth_only, distributed } = momentCases["qamar-5"].expected;
  expect(historyError(run(referenceProblems["qamar-5-growth-only"], { tolerance: 1e-6 }), [growth_only])).toBeLessThan(
    1e-8,
  );
  const solution = run(referenceProblems["qamar-5"]);
  expectHonest(solution, historyError(solution, [distributed]), 1e-3, 1e-6);
});
