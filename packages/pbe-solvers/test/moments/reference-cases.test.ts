import { describe, expect, test } from "vitest";
import { adQmom, closedMoments, eqmom, qmom, solve } from "../../src";
import { referenceProblems } from "../reference-problems";
import { expectClose, formulations, largestError, reference } from "./support";

const closures = Object.entries(reference).flatMap(([id, { expected, tolerance }]) =>
  Object.keys(expected)
    .filter((key) => /^qmom_\d+$/.test(key))
    .map((key) => ({ id, nodes: Number(key.slice(5)), rows: expected[key], rtol: tolerance.qmom_rtol })),
);

describe.each(Object.entries(formulations))("%s", (name, method) => {
  test.each(closures)("solves the $nodes-node closure of $id", ({ id, nodes, rows, rtol }) => {
    const solution = solve(referenceProblems[id], method({ nodes }), { tolerance: rtol });
    expect(largestError(solution, rows)).toBeLessThan(rtol);
    expect(solution.balanceError).toBeLessThan(1e-13);
    // Nothing here is singular, so the formulation itself must have done the work.
    const regular = id.startsWith("qamar") || (id === "kariwala-2" && nodes === 3);
    if (regular || (/ode|dqmom|ad-/.test(name) && id.startsWith("kariwala"))) {
      expect(solution.diagnostics.fallbackSteps).toBe(0);
    }
  });

  test("keeps the error of the time integration well within the default tolerance", () => {
    for (const { id, nodes, rows } of closures) {
      expect(largestError(solve(referenceProblems[id], method({ nodes })), rows), id).toBeLessThan(3e-4);
    }
  });

  test("is exact for a pulse of nuclei under uniform growth", () => {
    const { expected, tolerance } = reference["qamar-5"];
    const solution = solve(referenceProblems["qamar-5-growth-only"], method(), { tolerance: 1e-8 });
    expect(largestError(solution, expected.growth_only)).toBeLessThan(tolerance.growth_only_rtol);
  });
});

test("the even moments of diffusion-controlled growth are exact", () => {
  const { expected, tolerance } = reference["kariwala-1"];
  for (const method of [qmom(), adQmom()]) {
    const { final } = solve(referenceProblems["kariwala-1"], method, { tolerance: 1e-10 });
    for (const k of [0, 2, 4]) expectClose(final.moments[k], expected.exact[1][k], tolerance.exact_rtol);
  }
});

test("closed moments solve Qamar's batch, and his pulse without aggregation", () => {
  for (const id of ["qamar-1-closed-alpha0", "qamar-1-closed-alpha200"]) {
    const solution = solve(referenceProblems[id], closedMoments(), { tolerance: 1e-6 });
    expect(largestError(solution, reference[id].expected.distributed)).toBeLessThan(1e-6);
  }
  const { expected, tolerance } = reference["qamar-5"];
  const pulse = solve(referenceProblems["qamar-5-growth-only"], closedMoments(), { tolerance: 1e-8 });
  expect(largestError(pulse, expected.growth_only)).toBeLessThan(tolerance.growth_only_rtol);
});

test("EQMOM with three kernels is nearer the exact m0 to m3 than QMOM with three nodes", () => {
  for (const [id, { expected }] of Object.entries(reference)) {
    if (!/kariwala|qamar-[2-5]|qamar-1-(fines|delay)|batch$/.test(id)) continue;
    const errorOf = (method) =>
      largestError(
        solve(referenceProblems[id], method, { tolerance: 1e-4 }),
        expected.exact ?? expected.distributed,
        4,
      );
    expect(errorOf(eqmom()), id).toBeLessThan(errorOf(qmom()));
  }
});

test("verify reports how far QMOM is off on sharp fines removal", () => {
  const { errorEstimate } = solve(referenceProblems["grosch-fines-batch"], qmom(), { verify: true });
  expectClose(errorEstimate, reference["grosch-fines-batch"].expected.qmom_3_final_error[0], 0.01);
});
