import type { Options } from "tsup";

/** The build of a library package: ESM, CommonJS and types. Entries share their chunks, and so their classes. */
export function library(entry: string[] = ["src/index.ts"]): Options {
  return { entry, format: ["esm", "cjs"], target: "es2022", dts: true, splitting: entry.length > 1, clean: true };
}
