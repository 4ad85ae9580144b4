import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { BIN, STUDY, workspace } from "./support";

const TABLES = ["distribution.csv", "history.csv", "initialDistribution.csv", "ledger.csv"];

test("without arguments it runs an example, writes nothing, and gives a command for the plots that works", () => {
  const { ostwald, list, read } = workspace();
  const { status, stdout, stderr } = ostwald([]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout).toMatch(/d43 +[\d.]+ µm/);
  expect(list()).toEqual([]);
  expect(ostwald(/ostwald (run .* --out out)/.exec(stdout)[1].split(" ")).status).toBe(0);
  expect(read("out/report.html")).toContain("<svg");
});

test("--help and --version", () => {
  const { ostwald } = workspace();
  expect(ostwald(["--help"])).toMatchObject({ status: 0, stdout: expect.stringContaining("examples") });
  expect(ostwald(["--version"])).toMatchObject({ status: 0, stdout: expect.stringMatching(/^\d+\.\d+\.\d+\n$/) });
});

test("--json prints the result alone, with warnings on stderr", () => {
  const input = `${STUDY}parameters: { h: 2 }\nremoval: 1/h`;
  const { stdout, stderr } = workspace().ostwald(["run", "-", "--json", "--threads", "2"], { input });
  const { summary, warnings } = JSON.parse(stdout);
  expect(summary.m0).toBeCloseTo(Math.exp(-0.5), 3);
  expect(stderr).toBe(`warning: ${warnings[0]}\n`);
});

test("an example is copied with its data, runs from another folder, and is never overwritten", () => {
  const { ostwald, list, read, write } = workspace();
  expect(ostwald(["examples"]).stdout).toMatch(/^cooling-batch +Seeds/);
  expect(ostwald(["examples", "cooling-batch", "my work"]).status).toBe(0);
  expect(list("my work")).toEqual(["cooling-batch.yaml", "synthetic-seeds.csv"]);
  expect(ostwald(["run", "my work/cooling-batch.yaml"]).status).toBe(0);
  write("my work/cooling-batch.yaml", "edited");
  expect(ostwald(["examples", "cooling-batch", "my work"]).status).toBe(2);
  expect(read("my work/cooling-batch.yaml")).toBe("edited");
});

test("a result replaces an earlier one whole and only if asked, spares other files, and survives a failed run", () => {
  const { ostwald, list, read, write } = workspace({
    "full.yaml": STUDY,
    "moments.yaml": `${STUDY}distribution: false`,
    "gel.yaml": `${STUDY}aggregation: x*y`,
  });
  const run = (study) => ostwald(["run", study, "--out", "deep/out", "--overwrite"]).status;
  expect(run("full.yaml")).toBe(0);
  const unasked = ostwald(["run", "moments.yaml", "--out", "deep/out"]);
  expect([unasked.status, unasked.stderr]).toEqual([2, expect.stringContaining("--overwrite")]);
  expect(list("deep/out")).toEqual([...TABLES, "report.html", "result.json"]);
  write("deep/out/mine.csv", "mine");
  expect(run("moments.yaml")).toBe(0);
  const remaining = ["history.csv", "ledger.csv", "mine.csv", "report.html", "result.json"];
  expect(list("deep/out")).toEqual(remaining);

  const before = remaining.map((name) => read(`deep/out/${name}`));
  expect(run("gel.yaml")).toBe(1);
  write("deep/out/distribution.csv", "also mine");
  expect(run("full.yaml")).toBe(2);
  expect(remaining.map((name) => read(`deep/out/${name}`))).toEqual(before);
  expect(read("deep/out/distribution.csv")).toBe("also mine");
  expect(list("deep/out")).toHaveLength(remaining.length + 1);
});

test("paths follow INIT_CWD only under this repository's npm start", () => {
  const { ostwald, folder, list } = workspace({ "a.yaml": STUDY });
  const env = { ...process.env, INIT_CWD: folder, npm_lifecycle_event: "start", npm_package_name: "ostwald" };
  const root = fileURLToPath(new URL("../../..", import.meta.url));
  expect(ostwald(["run", "a.yaml", "--out", "out"], { cwd: root, env }).status).toBe(0);
  expect(list()).toEqual(["a.yaml", "out"]);
  mkdirSync(join(folder, "elsewhere"));
  expect(ostwald(["run", "a.yaml"], { cwd: join(folder, "elsewhere"), env }).status).toBe(2);
});

test("a reader that leaves early causes no message", async () => {
  const { folder } = workspace({ "a.yaml": STUDY });
  const child = spawn(process.execPath, [BIN, "run", "a.yaml", "--json"], { cwd: folder });
  child.stdout.destroy();
  const [stderr, [code]] = await Promise.all([child.stderr.toArray(), once(child, "close")]);
  expect({ code, stderr }).toEqual({ code: 0, stderr: [] });
});

test("Ctrl-C ends a long run at once and leaves nothing", async () => {
  const slow =
    "growth: 1\naggregation: 1/(1 + abs(x - y))\nmethod: { name: finite-volume, grid: { to: 20, cells: 3000 } }";
  const { folder, list } = workspace({ "a.yaml": STUDY.replace("end: 1", "end: 1, outputs: { count: 1e5 }") + slow });
  const child = spawn(process.execPath, [BIN, "run", "a.yaml", "--out", "out"], { cwd: folder });
  setTimeout(() => child.kill("SIGINT"), 1500);
  expect(await once(child, "close")).toEqual([null, "SIGINT"]);
  expect(list()).toEqual(["a.yaml"]);
});
