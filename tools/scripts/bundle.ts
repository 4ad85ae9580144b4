// Bundles the built command and every worker into dist/, which is all that an install from a git URL keeps.
import { join } from "node:path";
import { build } from "tsup";
import { requireWorkers } from "../release/workers";
import { BUILT_COMMAND, libraries, ROOT, workersOf } from "../release/workspace";

const outDir = join(ROOT, "dist");
const entry: Record<string, string> = { bin: BUILT_COMMAND };
for (const library of libraries()) {
  for (const file of workersOf(library)) {
    const name = file.replace(/\.js$/, "");
    if (name in entry) throw new Error(`two workers are named ${name}, and a bundle keeps them in one folder`);
    entry[name] = join(library.folder, "dist", file);
  }
}

await build({
  config: false,
  // The root's tsconfig.json would lead to the sources.
  tsconfig: join(ROOT, "tools/config/tsconfig.base.json"),
  entry,
  outDir,
  format: "esm",
  target: "node20",
  noExternal: [/./],
  clean: true,
  silent: true,
  // For the dependencies that are CommonJS.
  banner: { js: 'import { createRequire as __from } from "node:module"; const require = __from(import.meta.url);' },
});
await requireWorkers(outDir, libraries().flatMap(workersOf));
