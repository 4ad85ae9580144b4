import type { Options } from "tsup";

/** The build of a library package: ESM, CommonJS and types. Entries share their chunks, and so their classes. */
export function library(entry: string[] = ["src/index.ts"]): Options {
  return { entry, format: ["esm", "cjs"], target: "es2022", dts: true, splitting: entry.length > 1, clean: true };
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
    dts: { entry: index },
    splitting: undefined,
    esbuildOptions(options, { format }): void {
      if (format !== "cjs") return;
      options.entryPoints = { index };
      options.define = { ...options.define, "import.meta.url": "__moduleUrl" };
      options.banner = { js: '"use strict"; const __moduleUrl = require("node:url").pathToFileURL(__filename).href;' };
    },
  };
}
