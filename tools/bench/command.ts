import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { StudyResult } from "@ostwald/studies";
import { outputOf } from "./baselines";

export const COMMAND = fileURLToPath(new URL("../../apps/cli/dist/bin.js", import.meta.url));

const PRINT_MEMORY = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS/1e3))';

/** Runs a study by the built command with `--out`, as a user does, and gives the peak memory of the whole process. */
export function runCommand(study: string, threads: number): { result: StudyResult; megabytes: number } {
  const folder = mkdtempSync(join(tmpdir(), "ostwald-bench-"));
  try {
    const file = join(folder, "study.yaml");
    writeFileSync(file, study);
    const args = ["--import", PRINT_MEMORY, COMMAND, "run", file, "--out", folder, "--threads", String(threads)];
    const megabytes = Number(outputOf(process.execPath, args).trim().split("\n").at(-1));
    return { result: JSON.parse(readFileSync(join(folder, "result.json"), "utf8")), megabytes };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
