import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";

const SCRIPT = fileURLToPath(new URL("../scripts/check-imports.ts", import.meta.url));

test("each kind of forbidden import is reported, and nothing else", () => {
  const root = mkdtempSync(join(tmpdir(), "ostwald-imports-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const files = {
    "packages/quadrature/package.json": '{ "dependencies": { "@ostwald/numerics": "*", "@ostwald/studies": "*" } }',
    "packages/quadrature/src/good.ts": `import "@ostwald/numerics/internal"; import "./bad";
      export const f = (process: string) => [process, globalThis.process?.pid, { process: 1 }]; // import "node:fs"`,
    "packages/quadrature/src/bad.ts": `import type { A } from "@ostwald/pbe-solvers";
      export * from "../../numerics/src/errors";
      import "@ostwald/numerics/src/errors";
      await import("fs");
      import "zod";
      process.exit(1);`,
    "packages/stray/package.json": "{}",
    "apps/cli/package.json": "{}",
    "apps/cli/src/bin.ts": 'import "node:fs"; process.exit(0);',
  };
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  const { status, stderr } = spawnSync(process.execPath, ["--import", "tsx", SCRIPT, root], { encoding: "utf8" });
  expect(status).toBe(1);
  expect(
    stderr
      .trim()
      .split("\n")
      .map((line) => line.split(": ")[0]),
  ).toEqual([
    "packages/quadrature/package.json",
    ...[1, 2, 3, 4, 5, 6].map((line) => `packages/quadrature/src/bad.ts:${line}`),
    "packages/stray",
  ]);
});
