import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Batch } from "../src/checkpoint/batch";
import { Checkpoint } from "../src/checkpoint/checkpoint";
import { BIN, STUDY, sweepFiles, until, untimed, workspace } from "./support";

const POINTS = 60;
const RUN = ["run", "sweep.yaml", "--out", "out", "--json"];

function savedParts(folder, out = "out") {
  const tasks = join(folder, out, "ostwald-checkpoint", "tasks");
  const names = existsSync(tasks) ? readdirSync(tasks, { recursive: true }) : [];
  return names.filter((name) => /[\\/][^.]/.test(name)).map((name) => join(tasks, name));
}

/** Stops a run once it has saved more. */
async function interrupt(folder, signal, args = RUN) {
  const before = savedParts(folder).length;
  const child = spawn(process.execPath, [BIN, ...args, "--threads", "1"], { cwd: folder });
  const closed = once(child, "close");
  await until(() => savedParts(folder).length > before || child.exitCode !== null);
  child.kill(signal);
  expect(await closed).toEqual([null, signal]);
}

test("after Ctrl-C, kill -9 and damage, a run resumes to the same result, and nothing is lost unasked", async () => {
  const { ostwald, folder, list, read, write } = workspace(sweepFiles(POINTS));
  const whole = untimed(ostwald(["run", "sweep.yaml", "--json"]).stdout);
  const refusal = (args) => {
    const { status, stderr } = ostwald(args);
    return status === 2 && stderr;
  };
  await interrupt(folder, "SIGINT");
  expect(refusal(RUN)).toContain("Add --resume");
  await interrupt(folder, "SIGKILL", [...RUN, "--resume"]);
  const progress = JSON.parse(ostwald(["status", "out", "--json"]).stdout);
  expect(progress).toMatchObject({ state: "unfinished", tasks: POINTS });
  expect(progress.finished).toBeGreaterThan(1);

  const [study, seeds] = [read("sweep.yaml"), read("seeds.csv")];
  write("sweep.yaml", study.replace("0.01", "0.02"));
  expect(refusal([...RUN, "--resume"])).toContain("the study has changed at model.aggregation");
  write("sweep.yaml", `# A remark is no change.\n${study}`);
  write("seeds.csv", seeds.replace(",5", ",6"));
  expect(refusal([...RUN, "--resume"])).toContain("the file seeds.csv has changed");
  write("seeds.csv", seeds);

  cpSync(join(folder, "out"), join(folder, "copy"), { recursive: true });
  write("copy/ostwald-checkpoint/study", "");
  expect(refusal(["run", "sweep.yaml", "--out", "copy", "--resume"])).toContain("is damaged");

  const [part] = savedParts(folder);
  const bytes = readFileSync(part);
  bytes[bytes.length - 20] ^= 1;
  writeFileSync(part, bytes);
  const resumed = ostwald([...RUN, "--resume", "--threads", "2"]);
  expect(resumed.stderr).toContain("is damaged. Its tasks are done again");
  expect(untimed(resumed.stdout)).toEqual(whole);
  expect(untimed(read("out/result.json"))).toEqual(whole);
  expect(list("out")).toEqual(["report.html", "result.json", "runs.csv", "statistics.csv"]);

  expect(ostwald([...RUN, "--resume"]).stderr).toContain("nothing was run");
  write("other.yaml", STUDY);
  expect(refusal(["run", "other.yaml", "--out", "out", "--resume"])).toContain("result of a study that differs");
  expect(ostwald(["status", "out"]).stdout).toContain("out: done");
});

test("tasks that end together are saved without waiting for the next one", async () => {
  const checkpoint = new Checkpoint(workspace().folder);
  const batch = new Batch(checkpoint, "key", 3);
  batch.keep("first", 0);
  batch.keep("second", 1);
  const missing = () => new Batch(checkpoint, "key", 3).missing();
  await until(() => missing().length < 2);
  expect(missing()).toEqual([2]);
});

test.skipIf(process.platform === "win32")("a write that finds no room keeps the finished tasks", () => {
  const { ostwald, folder } = workspace();
  const args = ["run", "--example", "fit-cooling", "--json", "--threads", "1"];
  // Files of 8 kB hold the fit's starts, but not its report.
  const limited = ["-c", 'ulimit -f 16; exec "$@"', "sh", process.execPath, BIN, ...args, "--out", "out"];
  const { status, stderr } = spawnSync("sh", limited, { cwd: folder, encoding: "utf8" });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/size of a file is reached.*tasks are kept/s)]);
  expect(JSON.parse(ostwald(["status", "out", "--json"]).stdout)).toMatchObject({ tasks: 4, finished: 4 });
  expect(untimed(ostwald([...args, "--out", "out", "--resume"]).stdout)).toEqual(untimed(ostwald(args).stdout));
});

test("a result that was killed while its files were moved in is completed", () => {
  const { ostwald, folder, list, write } = workspace({ "a.yaml": STUDY });
  expect(ostwald(["run", "a.yaml", "--out", "out"]).status).toBe(0);
  const names = list("out");
  mkdirSync(join(folder, "out/.ostwald-abc123/new"), { recursive: true });
  for (const name of names.slice(2))
    renameSync(join(folder, "out", name), join(folder, "out/.ostwald-abc123/new", name));
  write("out/.ostwald-abc123/plan.json", `${JSON.stringify([[], names])}\n`);
  expect(ostwald(["run", "a.yaml", "--out", "out", "--resume"]).stderr).toContain("nothing was run");
  expect(list("out")).toEqual(names);
});

test.each([
  [["--resume"], "--resume needs --out"],
  [["--cluster", "slurm"], "--cluster needs --out"],
  [["--out", "o", "--max-running", "2"], "--max-running needs --cluster"],
  [["--out", "o", "--resume", "--overwrite"], "cannot be used with"],
  [["--out", "o", "--cluster", "pbs"], "slurm"],
  [["--out", "o", "--cluster", "slurm", "--time", "2h"], "HOURS:MINUTES:SECONDS"],
  [["--out", "o", "--cluster", "slurm"], "sbatch was not found"],
])("%j is refused, and leaves nothing", (flags, words) => {
  const { ostwald, list, folder } = workspace(sweepFiles(2));
  const { status, stderr } = ostwald(["run", "sweep.yaml", ...flags], { env: { PATH: folder } });
  expect([status, stderr, list()]).toEqual([2, expect.stringContaining(words), ["seeds.csv", "sweep.yaml"]]);
});
