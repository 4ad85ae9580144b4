// Kills the command at seeded random moments of a run, its start and the writing of its result included, and resumes it.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { Random } from "@ostwald/numerics";
import { EXAMPLES } from "@ostwald/studies";
import { COMMAND } from "../bench/command";
import type { Check, Reproduction } from "./reproduction";

/** Bundled examples, what is added to each, and how many runs of it are killed. */
const CASES: readonly (readonly [name: string, more: string, kills: number])[] = [
  ["sweep-uncertainty", "", 20],
  ["fit-cooling", "bootstrap: 40\n", 5],
  // Monte Carlo chains that hand on their states through many rounds of tasks.
  ["hard-sphere-freezing", "", 5],
];

/** The files of an output folder, without the time taken. */
function contentsOf(folder: string): unknown {
  const untimed = (name: string): string =>
    readFileSync(join(folder, name), "utf8").replace(/"seconds":[^,}]+|computed in \S+/g, "");
  return readdirSync(folder).map((name) => [name, untimed(name)]);
}

function check(name: string, more: string, kills: number, cwd: string): Check {
  const { text, files } = EXAMPLES.filter((example) => example.name === name)[0];
  for (const [file, content] of Object.entries({ ...files, "study.yaml": text + more })) {
    writeFileSync(join(cwd, file), content);
  }
  const run = (out: string, flags: string[], timeout?: number): ReturnType<typeof spawnSync> => {
    const args = [COMMAND, "run", "study.yaml", "--out", out, ...flags];
    return spawnSync(process.execPath, args, { cwd, timeout, killSignal: "SIGKILL" });
  };
  const began = performance.now();
  run("whole", []);
  const duration = performance.now() - began;
  const random = new Random(1);
  let [killed, same] = [0, 0];
  for (let trial = 0; killed < kills; trial++) {
    const out = `trial-${trial}`;
    // A run that ends before its moment does not count.
    if (run(out, [], Math.ceil(duration * random.uniform())).signal !== "SIGKILL") continue;
    killed++;
    const { status } = run(out, ["--resume", "--threads", String(1 + (trial % 2))]);
    if (status === 0 && isDeepStrictEqual(contentsOf(join(cwd, out)), contentsOf(join(cwd, "whole")))) same++;
  }
  return { name: `${name}: the same files`, expected: `${kills}`, found: `${same}`, passed: same === kills };
}

export const kills: Reproduction = {
  name: "kills",
  async run(): Promise<Check[]> {
    return CASES.map(([name, more, count]) => {
      const folder = mkdtempSync(join(tmpdir(), "ostwald-kills-"));
      try {
        return check(name, more, count, folder);
      } finally {
        rmSync(folder, { recursive: true });
      }
    });
  },
};
