// Runs programs as a user outside the checkout would.
import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { ROOT } from "./workspace";

/** Only to end a hang: a busy machine may be many times slower than an idle one. */
const TIMEOUT_MS = 30 * 60_000;

/** The environment without what `npm run` adds, so that nothing can lean on the checkout or its tools. */
function outsideEnvironment(): NodeJS.ProcessEnv {
  const added = /^(npm_(package_|lifecycle_|command|config_(\w*prefix|loglevel|user_agent))|INIT_CWD|NODE_PATH|TSX_)/;
  const kept = Object.entries(process.env).filter(([name]) => !added.test(name));
  const path = (process.env.PATH ?? "").split(delimiter).filter((folder) => !folder.includes("node_modules"));
  const quiet = { npm_config_audit: "false", npm_config_fund: "false", npm_config_update_notifier: "false" };
  const local = { npm_config_prefer_offline: "true", TURBO_TELEMETRY_DISABLED: "1" };
  return { ...Object.fromEntries(kept), ...quiet, ...local, PATH: path.join(delimiter) };
}

/** Gives the standard output. A failure is an error that holds all that was printed. */
export function run(folder: string, program: string, ...args: string[]): Promise<string> {
  const options = { cwd: folder, env: outsideEnvironment(), timeout: TIMEOUT_MS, maxBuffer: 2 ** 28 };
  return new Promise((resolve, reject) => {
    const child = execFile(program, args, options, (error, stdout) =>
      error ? reject(new Error(`${error.message}${stdout.slice(-4000)}`)) : resolve(stdout),
    );
    child.stdin?.end();
  });
}

export function tool(name: string): string {
  return join(ROOT, "node_modules/.bin", name);
}

/** An empty folder, which goes when the process ends. */
export function scratch(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "ostwald-release-")));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  process.setMaxListeners(process.getMaxListeners() + 1);
  return folder;
}

export function writeText(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/** A new repository of the working tree as it stands, without what git ignores. */
export async function scratchRepository(): Promise<string> {
  const folder = scratch();
  const files = (await run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")).split("\0");
  for (const file of files) if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file));
  await run(folder, "git", "init", "--initial-branch=main");
  await run(folder, "git", "add", "--all");
  const settings = ["user.name=check", "user.email=check@example.invalid", "commit.gpgsign=false"];
  await run(folder, "git", ...settings.flatMap((setting) => ["-c", setting]), "commit", "--message=Copy");
  return folder;
}

/** Does the work for every item, on all cores. The faults of all make one error. */
export async function forEach<Item>(items: readonly Item[], work: (item: Item) => Promise<void>): Promise<void> {
  const queue = items.values();
  const faults: string[] = [];
  const lane = async (): Promise<void> => {
    for (const item of queue) await work(item).catch((error: Error) => faults.push(error.message));
  };
  await Promise.all(Array.from({ length: availableParallelism() }, lane));
  if (faults.length > 0) throw new Error(faults.join("\n\n"));
}
