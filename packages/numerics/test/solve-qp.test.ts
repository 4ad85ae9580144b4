import { describe, expect, it } from "vitest";
import { solveQp } from "../src";
import { codeOf, errorOf, expectClose, seededRandom } from "./support";

const dot = (a, b) => a.reduce((sum, value, j) => sum + value * b[j], 0);

/** Feasible at a known point, through which many rows pass, some of them twice. */
function randomProgram(random, n, rank, m, soft) {
  const draw = (length) => Array.from({ length }, () => 2 * random() - 1);
  const roots = Array.from({ length: n }, () => draw(rank));
  const inside = draw(n);
  const rows = Array.from({ length: m }, () => draw(n));
  rows[m - 1] = rows[0].map((value) => 2 * value);
  const rowPenalty = rows.map(() => (soft && random() < 0.5 ? 3 * random() : Infinity));
  const at = rows.map((row, i) => dot(row, inside) + (rowPenalty[i] < Infinity ? 2 * random() - 1 : 0));
  return {
    hessian: roots.map((a) => roots.map((b) => dot(a, b))),
    gradient: draw(n).map((value) => 5 * value),
    lower: inside.map((value) => value - random()),
    upper: inside.map((value) => value + random()),
    rows,
    rowLower: at.map((value) => value - (random() < 0.4 ? 0 : random())),
    rowUpper: at.map((value) => value + (random() < 0.2 ? 0 : random() < 0.5 ? Infinity : random())),
    rowPenalty,
  };
}

/** The Karush-Kuhn-Tucker conditions prove a convex program solved. */
function expectOptimal(program, { status, x, multipliers, boundMultipliers }) {
  expect(status).toBe("optimal");
  let worst = 0;
  const check = (value, lower, upper, multiplier, cap) => {
    if (value < lower - 1e-8) worst = Math.max(worst, Math.abs(multiplier - cap));
    if (value > upper + 1e-8) worst = Math.max(worst, Math.abs(multiplier + cap));
    if (value > lower + 1e-8) worst = Math.max(worst, multiplier);
    if (value < upper - 1e-8) worst = Math.max(worst, -multiplier);
    worst = Math.max(worst, Math.abs(multiplier) - cap);
  };
  for (const [j, value] of x.entries()) {
    const pull = program.rows.reduce((sum, row, i) => sum + row[j] * multipliers[i], boundMultipliers[j]);
    worst = Math.max(worst, Math.abs(dot(program.hessian[j], x) + program.gradient[j] - pull));
    check(value, program.lower[j], program.upper[j], boundMultipliers[j], Infinity);
  }
  for (const [i, row] of program.rows.entries()) {
    check(dot(row, x), program.rowLower[i], program.rowUpper[i], multipliers[i], program.rowPenalty[i]);
  }
  expect(worst).toBeLessThan(1e-7);
}

const diagonal = (...entries) => entries.map((value, i) => entries.map((_, j) => (i === j ? value : 0)));

describe("solveQp", () => {
  it.each([
    ["definite", 12, false],
    ["definite, with soft rows", 12, true],
    ["semidefinite", 3, true],
    ["linear", 0, false],
  ])("solves degenerate programs that are %s, from any warm start", (_, rank, soft) => {
    const random = seededRandom(3);
    let warmStart = solveQp(randomProgram(random, 8, rank, 14, soft));
    for (let trial = 0; trial < 150; trial++) {
      const program = randomProgram(random, 8, rank, 14, soft);
      const cold = solveQp(program);
      expectOptimal(program, cold);
      expectOptimal(program, solveQp(program, { warmStart }));
      warmStart = cold;
    }
  });

  it("needs few iterations from the solution of a similar program", () => {
    const program = randomProgram(seededRandom(5), 40, 50, 30, false);
    const warmStart = solveQp(program);
    const moved = { ...program, gradient: program.gradient.map((value) => 1.01 * value) };
    const warm = solveQp(moved, { warmStart });
    expectOptimal(moved, warm);
    expect(warm.cost.iterations).toBeLessThan(warmStart.cost.iterations / 5);
  });

  it("does not depend on units", () => {
    const [a, b] = [1e-12, 1e12];
    const program = { hessian: diagonal(1 / a ** 2, 1 / b ** 2), gradient: [0, 0], rows: [[1 / a, 1 / b]] };
    const { x, objective } = solveQp({ ...program, rowLower: [2], upper: [0.5 * a, Infinity] });
    expectClose(x[0], 0.5 * a, 1e-13);
    expectClose(x[1], 1.5 * b, 1e-13);
    expectClose(objective, 1.25, 1e-13);
  });

  it("tells infeasible and unbounded programs", () => {
    const program = { hessian: diagonal(1, 0), gradient: [1, -1] };
    expect(solveQp({ ...program, upper: [1, 1], rows: [[1, 1]], rowLower: [3] }).status).toBe("infeasible");
    expect(solveQp({ ...program, rows: [[0, 0]], rowLower: [1] }).status).toBe("infeasible");
    expect(solveQp(program).status).toBe("unbounded");
    const trough = [1, -3].map((a) => [a, -3 * a]);
    expect(solveQp({ hessian: trough, gradient: [1, 1] }).status).toBe("unbounded");
    expectClose(solveQp({ hessian: trough, gradient: [1, -3] }).objective, -0.5, 1e-12);
    expectClose(solveQp({ ...program, rows: [[0, 1]], rowUpper: [1e12] }).x[1], 1e12, 1e-12);
  });

  it("refuses bad input", () => {
    expect(codeOf(() => solveQp({ hessian: diagonal(1, -1), gradient: [0, 0] }))).toBe("not-convex");
    expect(errorOf(() => solveQp({ hessian: [[1]], gradient: [Number.NaN] })).path).toEqual(["gradient", 0]);
    expect(errorOf(() => solveQp({ hessian: [[1]], gradient: [0], rows: [[1]] })).path).toEqual(["rowUpper"]);
  });
});
