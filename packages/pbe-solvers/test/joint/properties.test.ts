import { describe, expect, test } from "vitest";
import { solve } from "../../src";
import { randomProblem } from "./random-problem";
import { expectMoments, METHODS, seededRandom } from "./support";

const SEEDS = Array.from({ length: 15 }, (_, i) => i + 1);
const UNITS = { A: 1e-18, B: 3e-7, N: 1e12, T: 60 };

describe.each(METHODS)("%s on random problems", (_name, method) => {
  test.each(SEEDS)("seed %i closes its ledger, and is the same in other units", (seed) => {
    const [plain, scaled] = [{}, UNITS].map((units) => solve(randomProblem(seededRandom(seed), units), method()));
    expect(Math.max(plain.balanceError, scaled.balanceError)).toBeLessThan(1e-11);
    const converted = Object.entries(plain.final.moments).map(([name, value]) => [
      name,
      value * UNITS.N * UNITS.A ** Number(name[1]) * UNITS.B ** Number(name[2]),
    ]);
    expectMoments(scaled.final.moments, Object.fromEntries(converted), 1e-5);
    const { m00, m10, m20, m01, m02 } = plain.final.moments;
    expect(Math.min((m00 * m20) / m10 ** 2, (m00 * m02) / m01 ** 2)).toBeGreaterThan(1 - 1e-4);
  });

  test.each(SEEDS)("seed %i keeps both components through merging and breaking", (seed) => {
    const { coordinate, aggregation = 1, breakage, time, ...rest } = randomProblem(seededRandom(seed));
    const initial = rest.initial ?? { monodisperse: { size: [1, 2] } };
    const solution = solve({ coordinate, initial, aggregation, breakage, time }, method());
    const { m10, m01 } = solution.initial.moments;
    expectMoments(solution.final.moments, { m10, m01 }, 1e-11);
  });
});
