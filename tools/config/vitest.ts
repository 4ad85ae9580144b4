import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const root = fileURLToPath(new URL("../..", import.meta.url));

export default defineConfig({
  root,
  // Tests run on the sources of sibling packages, so that an edit needs no build.
  resolve: {
    alias: [
      { find: "@ostwald/numerics/internal", replacement: `${root}packages/numerics/src/internal.ts` },
      { find: /^@ostwald\/([\w-]+)$/, replacement: `${root}packages/$1/src/index.ts` },
    ],
  },
  test: {
    include: ["{packages,apps}/*/test/**/*.test.ts", "tools/test/**/*.test.ts"],
    testTimeout: 120_000,
    // Files share their modules, which saves loading and compiling the solvers a hundred times over.
    isolate: false,
    maxWorkers: "100%",
  },
});
