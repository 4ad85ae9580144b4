import { expect, test } from "vitest";
import { Team } from "../../src/internal";

const BLOCKS = 8;
const LIMITS = { secondsBeforeStart: 0, secondsOfPatience: 2 };
const worker = { file: "./team-worker.js", base: import.meta.url };

/** Work whose blocks count themselves. The calling thread waits in its own until a worker has taken one. */
function workOf(fault, wait = 60_000) {
  const done = new Int32Array(new SharedArrayBuffer(4 * (BLOCKS + 1)));
  const perform = (block) => {
    Atomics.wait(done, BLOCKS, 0, wait);
    Atomics.add(done, block, 1);
  };
  return { data: { done, fault }, perform, counts: () => [...done.subarray(0, BLOCKS)] };
}

test("every block is done once a run, a worker follows a change of work, and one that throws is a coded error", () => {
  const team = new Team(2, worker, { secondsBeforeStart: 0 });
  for (const work of [workOf(), workOf()]) {
    for (let run = 0; run < 200; run++) team.run(work, BLOCKS, 1);
    expect(work.counts()).toEqual(Array(BLOCKS).fill(200));
  }
  expect(team.blocksByWorkers).toBeGreaterThanOrEqual(2);
  expect(() => team.run(workOf("throw"), BLOCKS, 1)).toThrow(/team-worker.js failed/);
});

test("a worker that dies in a block is a coded error, not a hang", () => {
  expect(() => new Team(2, worker, LIMITS).run(workOf("exit"), BLOCKS, 1)).toThrow(/stopped answering/);
});

test("a worker that never starts is not waited for", () => {
  const team = new Team(2, { ...worker, file: "./none.mjs" }, LIMITS);
  const work = workOf(undefined, 0);
  team.run(work, BLOCKS, 1);
  team.close();
  expect(work.counts()).toEqual(Array(BLOCKS).fill(1));
});
