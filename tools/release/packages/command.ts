// The installed command does the main job.
import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { StudyResult } from "@ostwald/studies";
import { run, scratch, scratchRepository } from "../shell";
import { requireWorkers } from "../workers";
import { BUILT_COMMAND, libraries, packages, readText, workersOf } from "../workspace";
import { lintTarball, projectWith } from "./tarballs";

const SWEEP = ["run", "--example", "sweep-seeding", "--json", "--threads"];

/** `workers` is the installed folder that holds the sweep's worker. */
async function checkMainJob(command: string, workers: string): Promise<void> {
  const folder = scratch();
  await run(folder, command, "examples", "cooling-batch");
  await run(folder, command, "run", "cooling-batch.yaml", "--out", "out");
  const batch: StudyResult = JSON.parse(readText(folder, "out/result.json"));
  const built: StudyResult = JSON.parse(
    await run(folder, "node", BUILT_COMMAND, "run", "cooling-batch.yaml", "--json"),
  );
  assert.equal(batch.summary.status, "completed");
  assert.deepEqual(batch.summary, built.summary);
  assert.match(readText(folder, "out/report.html"), /<svg/);
  assert.match(readText(folder, "out/history.csv"), /m0/);

  const sweep = async (threads: string): Promise<StudyResult> =>
    JSON.parse(await run(folder, command, ...SWEEP, threads));
  const { runs } = (await sweep("2")).tables;
  assert.deepEqual(new Set(runs.status), new Set(["ok"]));
  assert.deepEqual(runs, (await sweep("1")).tables.runs);
  // This shows that two threads did use the installed worker.
  rmSync(join(workers, "sweep-worker.js"));
  await assert.rejects(sweep("2"), /sweep-worker\.js failed/);
}

export async function checkCommandFromTarballs(): Promise<void> {
  const cli = packages().find(({ name }) => name === "@ostwald/cli");
  assert(cli, "there is no @ostwald/cli");
  await lintTarball(cli);
  const modules = join(await projectWith(cli), "node_modules");
  await checkMainJob(join(modules, ".bin/ostwald"), join(modules, "@ostwald/studies/dist"));
}

export async function checkCommandFromGit(): Promise<void> {
  const [repository, prefix] = [await scratchRepository(), scratch()];
  await run(prefix, "npm", "install", "--global", "--prefix", prefix, `git+${pathToFileURL(repository)}`);
  rmSync(repository, { recursive: true });
  const bundle = join(prefix, "lib/node_modules/ostwald/dist");
  await requireWorkers(bundle, libraries().flatMap(workersOf));
  await checkMainJob(join(prefix, "bin/ostwald"), bundle);
}
