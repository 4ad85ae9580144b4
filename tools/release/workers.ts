import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { filesIn, readText } from "./workspace";

/** Loads every worker module that the built code in a folder names, and every `expected` one. A missing one is an error. */
export async function requireWorkers(folder: string, expected: readonly string[]): Promise<void> {
  const named = filesIn(folder, /\.c?js$/).flatMap((file) =>
    [...readText(folder, file).matchAll(/["']\.\/([\w-]+-worker\.js)["']/g)].map(([, name]) => name),
  );
  for (const name of new Set([...expected, ...named])) {
    const path = join(folder, name);
    if (!existsSync(path)) throw new Error(`the worker ${name} is missing from ${folder}`);
    const load = `import(${JSON.stringify(pathToFileURL(path))}).then(() => process.exit())`;
    await once(new Worker(load, { eval: true, execArgv: [] }), "exit");
  }
}
