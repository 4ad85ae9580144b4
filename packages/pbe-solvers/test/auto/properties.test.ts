import { expect, test } from "vitest";
import { qmom, solve } from "../../src";
import { randomProblem } from "../moments/random-problem";
import { expectClose, run } from "./support";

const SEEDS = Array.from({ length: 12 }, (_, seed) => seed);

test.each(SEEDS)(
  "random problem %i keeps its mass, has no negative count, and does not depend on its units",
  (seed) => {
    const [L, N, T] = [3e-6, 7e11, 3600];
    const options = { tolerance: 1e-2 };
    const plain = run(randomProblem(seed), options);
    const physical = run(randomProblem(seed, L, N, T), options);
    // Round-off may tip a cell over the threshold of a split, so the two agree only to their errors.
    const agreement = plain.errorEstimate + physical.errorEstimate + 1e-12;
    for (let k = 0; k < 4; k++) expectClose(physical.final.moments[k], plain.final.moments[k] * N * L ** k, agreement);
    expectClose(physical.final.states.c, plain.final.states.c, agreement);
    expectClose(
      plain.distribution.count.reduce((sum, count) => sum + count),
      plain.final.moments[0],
      1e-9,
    );
  },
);

test.each(SEEDS)("random problem %i agrees with a moment method", (seed) => {
  const problem = randomProblem(seed);
  const { final } = run(problem, { distribution: false });
  const closure = solve(problem, qmom({ nodes: 5 })).final;
  for (let k = 0; k < 4; k++)
    expect(Math.abs(closure.moments[k] - final.moments[k])).toBeLessThanOrEqual(0.02 * final.moments[k]);
});
