import { afterEach, expect, test, vi } from "vitest";
import { finiteVolume, solve, withThreads } from "../../src";
import * as builds from "../../src/generated/sweeps";
import { inTeam, Workshop } from "../../src/threads/with-threads";

const EAGER = { secondsPerThread: 1e-9, secondsBeforeStart: 0 };
const KERNEL = "(x^(1/3) + y^(1/3))^2*abs(x^(2/3) - y^(2/3))";

const aggregate = (aggregation, spacing) => () =>
  solve(
    { coordinate: "volume", initial: { density: "exp(-x)" }, aggregation, time: { end: 0.1 } },
    finiteVolume({ grid: { to: 30, cells: 900, spacing } }),
  );

const grow = () =>
  solve(
    {
      coordinate: ["a", "b"],
      initial: { normal: { mean: [10, 12], sd: [1, 1.3] } },
      growth: ["c*(12 - b)", "c*a"],
      nucleation: { rate: "m21" },
      states: { c: { initial: 1, perMassFormed: -0.001 } },
      mass: "a*b",
      time: { end: 1, outputs: [1] },
    },
    finiteVolume({ grid: { to: 20, cells: 151 } }),
  );

afterEach(() => vi.unstubAllGlobals());

test("solves that workers took part in have the bits of one thread", () => {
  const solves = [grow, aggregate(KERNEL, "uniform"), aggregate((x, y) => Math.abs(x - y), "geometric")];
  const alone = solves.map((compute) => compute());
  inTeam(
    3,
    () => {
      const { team } = new Workshop(builds, 0, 1);
      for (const [k, compute] of solves.entries()) {
        // Workers join when they have loaded, which takes as long as it takes.
        const before = team.blocksByWorkers;
        const deadline = Date.now() + 60_000;
        let shared = compute();
        while (team.blocksByWorkers === before && Date.now() < deadline) shared = compute();
        expect(team.blocksByWorkers).toBeGreaterThan(before);
        expect(shared).toEqual(alone[k]);
      }
      expect(aggregate("if(abs(x - 20.3) + abs(y - 20.3) < 0.04, -1, abs(x - y))", "uniform")).toThrow(
        /aggregation.*negative/,
      );
    },
    EAGER,
  );
});

test("without shared memory there is one thread", async () => {
  const alone = grow();
  vi.stubGlobal("SharedArrayBuffer", undefined);
  expect(inTeam(4, () => new Workshop(builds, 0, 1).team.threads)).toBe(1);
  expect(await withThreads(grow, { threads: 4 })).toEqual(alone);
});

test("bad options and errors of the solve reject the promise", async () => {
  await expect(withThreads(grow, { threads: 0 })).rejects.toMatchObject({ path: ["threads"] });
  await expect(withThreads(grow, { thread: 2 })).rejects.toMatchObject({ code: "unknown-key" });
  await expect(withThreads(aggregate(-1))).rejects.toMatchObject({ path: ["aggregation"] });
});
