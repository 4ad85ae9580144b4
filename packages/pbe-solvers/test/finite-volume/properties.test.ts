import { expect, test } from "vitest";
import { finiteVolume, solve } from "../../src";
import { draw } from "./random-problem";
import { codesOf, expectClose, run } from "./support";

const seeds = Array.from({ length: 40 }, (_, i) => i + 1);

test.each(seeds)("mass is conserved, also with the solute, and no count is negative (seed %d)", (seed) => {
  const { problem, grid, limiter } = draw(seed);
  const { history } = run(problem, grid, { limiter });
  const { grown, nucleated } = history.ledger;
  for (const [row, c] of history.states.c.entries()) expectClose(c, 1 - 0.02 * (grown[row] + nucleated[row]), 0, 1e-12);
  expect(Math.min(...history.moments[0])).toBeGreaterThanOrEqual(0);
});

test.each(seeds.slice(0, 20))("a change of units changes nothing (seed %d)", (seed) => {
  // Powers of two, so that not even round-off can send the step control another way.
  const [size, time, number] = [2 ** -21, 2 ** 12, 2 ** 40];
  const [natural, scaled] = [draw(seed), draw(seed, size, time, number)].map(({ problem, grid, limiter }) =>
    run(problem, grid, { limiter }),
  );
  for (let k = 0; k < 4; k++)
    expectClose(scaled.final.moments[k] / (number * size ** k), natural.final.moments[k], 1e-6);
  expectClose(scaled.final.states.c, natural.final.states.c, 1e-6);
});

test.each(seeds.slice(0, 24))("unlimited fluxes conserve mass, and never hide a negative count (seed %d)", (seed) => {
  const { problem, grid } = draw(seed);
  const limiter = ["lax-wendroff", "beam-warming", "fromm"][seed % 3];
  const solution = solve(problem, finiteVolume({ grid, limiter, splitting: seed % 2 ? "strang" : "godunov" }));
  expect(solution.balanceError).toBeLessThan(1e-10);
  const { count } = solution.distribution;
  if (Math.min(...count) < -1e-9 * Math.max(...count)) expect(codesOf(solution)).toContain("negative-counts");
});
