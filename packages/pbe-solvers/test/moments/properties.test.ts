import { expect, test } from "vitest";
import { qmomOde, solve } from "../../src";
import { randomProblem } from "./random-problem";
import { expectClose, formulations, generalMethods } from "./support";

const SEEDS = Array.from({ length: 16 }, (_, seed) => seed);

test.each(Object.entries(generalMethods))("%s conserves mass, and gives the same in any units", (_, method) => {
  for (const seed of SEEDS) {
    const problem = randomProblem(seed);
    const plain = solve(problem, method());
    const { moments, states } = solve(randomProblem(seed, 3e-7, 1e14, 700), method()).final;
    expect(plain.balanceError, `seed ${seed}`).toBeLessThan(1e-13);
    expect(plain.final.moments.every((moment) => moment >= 0)).toBe(true);
    const rescaled = moments.slice(0, 4).map((moment, k) => moment / (1e14 * 3e-7 ** k));
    expectClose(plain.final.moments, rescaled, 1e-3);
    expectClose(plain.final.states.c, states.c, 1e-3);
  }
});

test("all formulations agree on random problems", () => {
  for (const seed of SEEDS) {
    const problem = randomProblem(100 + seed);
    const { final } = solve(problem, qmomOde(), { tolerance: 1e-8 });
    for (const method of Object.values(formulations)) {
      expectClose(solve(problem, method(), { tolerance: 1e-6 }).final.moments, final.moments, 1e-6);
    }
  }
});
