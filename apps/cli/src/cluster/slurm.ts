// The calls of Slurm's commands. Flags and job states follow its manual, version 22.05.
import { spawnSync } from "node:child_process";
import { ComputationError, InputError } from "@ostwald/numerics";
import { typed } from "../invocation";

/** In ms. */
const PATIENCE = 120_000;
/** After these a job does no more. Any other state, one of a later Slurm included, counts as active. */
const FINAL_STATES = [
  "BOOT_FAIL",
  "CANCELLED",
  "COMPLETED",
  "DEADLINE",
  "FAILED",
  "NODE_FAIL",
  "OUT_OF_MEMORY",
  "PREEMPTED",
  "REVOKED",
  "TIMEOUT",
];

export interface SlurmJob {
  /** Such as 12, or 12_3 in an array. */
  readonly id: string;
  readonly state: string;
  /** Why it waits or failed. */
  readonly reason: string;
}

export function isActive({ state }: SlurmJob): boolean {
  return !FINAL_STATES.includes(state);
}

/** A job's own variables would shape the jobs that it submits, and a user's filters would hide ours. */
function environment(): NodeJS.ProcessEnv {
  const isPassed = (name: string): boolean =>
    !/^(SLURM|SQUEUE|SCANCEL)_/.test(name) || /^SLURM_(CONF|CLUSTERS|JWT)/.test(name);
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => isPassed(name)));
}

function call(command: string, args: readonly string[], input?: string): string {
  const options = { input, encoding: "utf8", env: environment(), timeout: PATIENCE, maxBuffer: 1e8 } as const;
  const { error, status, stdout, stderr } = spawnSync(command, args, options);
  if (status === 0) return stdout;
  if ((error as NodeJS.ErrnoException | undefined)?.code === "ENOENT") {
    throw new InputError("no-slurm", `${command} was not found. Run this on a machine of the Slurm cluster.`);
  }
  const reason = stderr.trim() || (error?.message ?? `exit code ${status}`);
  const isRefusal = command === "sbatch" && /invalid|not available|violates|exceeds|can not be satisfied/i.test(reason);
  throw new (isRefusal ? InputError : ComputationError)("slurm-failed", `${command} failed: ${reason}`);
}

/**
 * The flags for a log at `path`, taken as it is, followed by a `pattern` such as -%a.log. Slurm reads % in the whole path,
 * unless that has a backslash: then it reads none, and an array shares one log.
 */
export function loggingTo(path: string, pattern: string): Record<string, string> {
  const literal = path.includes("\\") ? path.replaceAll("\\", "\\\\") : path.replaceAll("%", "%%");
  return { output: literal + pattern, "open-mode": "append" };
}

/** Submits a command as a job, and gives its id. A flag without a value is left out. */
export function submitJob(command: readonly string[], flags: Record<string, string | number | undefined>): string {
  const args = Object.entries(flags).flatMap(([flag, value]) => (value === undefined ? [] : `--${flag}=${value}`));
  const output = call("sbatch", ["--parsable", ...args], `#!/bin/sh\nexec ${command.map(typed).join(" ")}\n`);
  // A site may print more, and a federation adds ";CLUSTER".
  const id = /^(\d+)(;.*)?$/m.exec(output)?.[1];
  if (id) return id;
  throw new ComputationError("slurm-failed", `sbatch gave no job id, but: ${output.trim()}`);
}

/** Slurm forgets a job some minutes after its end. */
export function jobsNamed(name: string): SlurmJob[] {
  const args = ["--noheader", "--all", "--array", "--states=all", `--name=${name}`, "--format=%i|%T|%r"];
  return [...call("squeue", args).matchAll(/^\s*(\d\S*)\|(\w+)\|(.*)$/gm)].map(([, id, state, reason]) => ({
    id,
    state,
    reason: reason === "None" ? "" : reason,
  }));
}

export function cancelJobsNamed(name: string): void {
  call("scancel", [`--name=${name}`]);
}

/** The cluster's own bound on the size of an array, if it tells. */
export function largestArray(): number | undefined {
  try {
    return Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(call("scontrol", ["show", "config"]))?.[1]) || undefined;
  } catch {
    return undefined;
  }
}
