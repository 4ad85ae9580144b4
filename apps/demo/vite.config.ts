import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { defineConfig, type Plugin } from "vite";

const packages = fileURLToPath(new URL("../../packages", import.meta.url));
const WORKER_URL = /new URL\("(\.[\w./-]+-worker)\.[jt]s", import\.meta\.url\)/g;

/**
 * Makes each worker an entry of the one build. Left to itself, Vite bundles every worker apart, each with its own copy
 * of the solvers, and refuses workers that can start one another.
 */
function workersShareChunks(): Plugin {
  return {
    name: "workers-share-chunks",
    apply: "build",
    enforce: "pre",
    transform: {
      filter: { id: /\.tsx?$/, code: "-worker." },
      handler(code, id): string {
        return code.replace(WORKER_URL, (_, path: string) => {
          const chunk = this.emitFile({ type: "chunk", id: resolve(dirname(id), `${path}.ts`) });
          return `import.meta.ROLLUP_FILE_URL_${chunk}`;
        });
      },
    },
  };
}

export default defineConfig({
  base: "./",
  plugins: [workersShareChunks()],
  // The sources split into finer chunks than the built packages do.
  resolve: {
    alias: [
      { find: "@ostwald/numerics/internal", replacement: `${packages}/numerics/src/internal.ts` },
      { find: /^@ostwald\/([\w-]+)$/, replacement: `${packages}/$1/src/index.ts` },
    ],
  },
  // Vite reports a chunk that failed to load on `window`, which a worker lacks.
  define: { "window.dispatchEvent": "globalThis.dispatchEvent" },
  // Preloading chunks and their styles takes a document, which a worker lacks.
  build: { target: "es2022", modulePreload: false, cssCodeSplit: false, reportCompressedSize: false },
  preview: { host: "localhost" },
});
