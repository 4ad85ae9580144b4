import type { Options } from "tsup";

/**
 * Types take far longer to build than code, and the command needs none, so they have a script of their own. It checks
 * nothing, which is left to `npm run typecheck`. Members that are tagged as internal are left out, and so are no promise.
 */
function declarations(entry: string[]): Options["dts"] {
  return (
    process.env.npm_lifecycle_event === "declarations" && {
      entry,
      only: true,
      compilerOptions: { noCheck: true, stripInternal: true },
    }
  );
}

/** The build of a library package: ESM, CommonJS and types. Entries share their chunks, and so their classes. */
export function library(entry: string[] = ["src/index.ts"]): Options {
  const dts = declarations(entry);
  return { entry, format: ["esm", "cjs"], target: "es2022", dts, splitting: entry.length > 1, clean: true };
}

/**
 * The same, for a package with worker modules: `workers` gives the source of each by the name of its built file. The
 * CommonJS build finds them through its own stand-in for `import.meta.url`, and starts the ESM ones too.
 */
export function libraryWithWorkers(workers: Record<string, string>): Options {
  const index = "src/index.ts";
  return {
    ...library(),
    entry: { index, ...workers },
    splitting: undefined,
    esbuildOptions(options, { format }): void {
      if (format !== "cjs") return;
      options.entryPoints = { index };
      options.define = { ...options.define, "import.meta.url": "__moduleUrl" };
      options.banner = { js: '"use strict"; const __moduleUrl = require("node:url").pathToFileURL(__filename).href;' };
    },
  };
}
