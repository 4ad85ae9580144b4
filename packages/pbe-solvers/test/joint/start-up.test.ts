import { integrate } from "@ostwald/numerics";
import { expect, test } from "vitest";
import { cqmom, ecqmom, solve } from "../../src";
import { inTwo } from "./support";

// A particle of age s has a = s and b = 2/3 ((1 + s)^(3/2) - 1), and ages are exponential.
const exact = (order) => integrate((s) => Math.exp(-s) * ((2 / 3) * ((1 + s) ** 1.5 - 1)) ** order, 0, 200).value;

test.each([
  ["cqmom", cqmom({ nodes: [4, 2] }), 50],
  ["cqmom", cqmom({ nodes: [4, 2] }), 100],
  ["cqmom", cqmom(), 76],
  ["ecqmom", ecqmom(), 29.282],
])("%s leaves no error of its first steps in a vessel that starts empty", (_, method, end) => {
  const problem = inTwo({
    growth: [1, "sqrt(1 + a)"],
    nucleation: { rate: 1 },
    removal: 1,
    time: { end, outputs: [20, end] },
  });
  const { moments } = solve(problem, method).history;
  for (const value of moments.m01) expect(value / exact(1)).toBeCloseTo(1, 2);
  for (const value of moments.m02) expect(value / exact(2)).toBeCloseTo(1, 2);
});
