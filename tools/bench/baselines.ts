import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Skipped } from "./benchmark";

const C_BUILDS = [["-O2"], ["-O3", "-march=native"]];

export function baselinePath(file: string): string {
  return fileURLToPath(new URL(`../baselines/${file}`, import.meta.url));
}

function works(command: string, args: readonly string[]): boolean {
  return spawnSync(command, args, { stdio: "ignore" }).status === 0;
}

/** Runs a program to its end, and returns what it printed. */
export function outputOf(command: string, args: readonly string[], env: NodeJS.ProcessEnv = process.env): string {
  const { status, stdout, stderr, error } = spawnSync(command, args, { encoding: "utf8", env, maxBuffer: 2 ** 28 });
  if (status !== 0) throw new Error(`${command} failed: ${error?.message ?? stderr.trim()}`);
  return stdout;
}

/**
 * Builds a program of tools/baselines with `gcc -O2` and with `gcc -O3 -march=native`, runs both, and returns the report
 * of the faster with its flags. `read` turns the program's output into a report; by default it is JSON.
 */
export function runC<Report extends { seconds: number }>(
  file: string,
  args: readonly string[],
  read: (output: string) => Report = JSON.parse,
): Report & { flags: string } {
  if (!works("gcc", ["--version"])) throw new Skipped("gcc is not installed");
  const folder = mkdtempSync(join(tmpdir(), "ostwald-bench-"));
  try {
    const program = join(folder, "baseline");
    const reports = C_BUILDS.map((flags) => {
      outputOf("gcc", [...flags, "-o", program, baselinePath(file), "-lm"]);
      return { ...read(outputOf(program, args)), flags: flags.join(" ") };
    });
    return reports.reduce((best, report) => (report.seconds < best.seconds ? report : best));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Runs a SciPy script of tools/baselines on one thread, and returns what it printed. */
export function runPython(file: string, args: readonly string[] = []): string {
  if (!works("python3", ["-c", "import scipy"])) throw new Skipped("python3 with SciPy is not installed");
  // Either setting would keep OpenBLAS from the kernels that suit this processor best.
  const { OPENBLAS_CORETYPE: _kernels, OPENBLAS_L2_SIZE: _cache, ...inherited } = process.env;
  const env = { ...inherited, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  return outputOf("python3", [baselinePath(file), ...args], env);
}
