import { join } from "node:path";
import { expect, it } from "vitest";
import { blocksOf } from "../release/examples/blocks";
import { scratch, writeText } from "../release/shell";
import { requireWorkers } from "../release/workers";

it("a worker that is missing or cannot load is noticed", async () => {
  const folder = scratch();
  writeText(join(folder, "index.js"), 'const file = "./some-worker.js";');
  await expect(requireWorkers(folder, [])).rejects.toThrow("some-worker.js is missing");
  writeText(join(folder, "some-worker.js"), 'require("./lost-chunk.js");');
  await expect(requireWorkers(folder, [])).rejects.toThrow("lost-chunk.js");
  writeText(join(folder, "some-worker.js"), "");
  await requireWorkers(folder, []);
  await expect(requireWorkers(folder, ["other-worker.js"])).rejects.toThrow("other-worker.js is missing");
});

it("a block takes the marks above it, and one that is not run must say why", () => {
  const page = "# Page\n\n<!-- not run: needs a cluster -->\n```sh\na\n```\n\n- Item\n  ```ts\n  b\n  ```\n";
  expect(blocksOf(page)).toEqual([
    { language: "sh", code: "a\n", line: 4, marks: { "not run": "needs a cluster" } },
    { language: "ts", code: "b\n", line: 9, marks: {} },
  ]);
  expect(() => blocksOf("<!-- not run -->\n```sh\na\n```\n")).toThrow("NAME: VALUE");
});
