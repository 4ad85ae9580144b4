import { afterAll, expect, test } from "vitest";
import { CancelledError, InputError, WorkerPool } from "../../src";
import { prepare } from "./task";

const worker = { file: "./task-worker.js", base: import.meta.url, data: 7 };
const pool = new WorkerPool(prepare(7), { threads: 2, worker });
afterAll(() => pool.close());

test("two threads give the bits of one, in the order of the tasks", async () => {
  const tasks = [...Array(50).keys()];
  const progress = [];
  const seen = new Set();
  const results = await pool.map(tasks, { onProgress: (f) => progress.push(f), onResult: (_, i) => seen.add(i) });
  expect(results).toEqual(await new WorkerPool(prepare(7), { threads: 1, worker }).map(tasks));
  expect(seen.size).toBe(50);
  expect(progress).toEqual(progress.toSorted((a, b) => a - b));
  expect(progress.at(-1)).toBe(1);
});

test("the first failing task gives its error, with its class, code and path", async () => {
  const error = await pool.map([-1, -2, 3]).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error).toMatchObject({ code: "negative", path: ["tasks", 1], message: "tasks[1]: got -1" });
  await expect(pool.map([1, "bug"])).rejects.toThrow(RangeError);
});

test("a signal ends workers that never look at it, and the pool still serves", async () => {
  await expect(pool.map(["spin", "spin"], { signal: AbortSignal.timeout(200) })).rejects.toThrow(CancelledError);
  expect(await pool.map([1, 2])).toHaveLength(2);
});

test("a dead or missing worker and a closure are coded errors", async () => {
  await expect(pool.map(["exit", 1])).rejects.toMatchObject({ code: "worker-failed" });
  await expect(pool.map([() => 1, 1])).rejects.toMatchObject({ code: "not-plain-data" });
  const lost = new WorkerPool(prepare(7), { threads: 2, worker: { ...worker, file: "./none.mjs" } });
  await expect(lost.map([1, 2])).rejects.toMatchObject({ code: "worker-failed" });
});

test("without a worker module, closures run on the calling thread and can be cancelled", async () => {
  const signal = { aborted: false };
  const local = new WorkerPool((task) => task(), { threads: 4 });
  expect(await local.map([() => 1, () => 2])).toEqual([1, 2]);
  await expect(local.map([() => (signal.aborted = true), () => 2], { signal })).rejects.toThrow(CancelledError);
});
