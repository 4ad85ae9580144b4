import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { run, scratchRepository, tool, writeText } from "../shell";
import { packages, ROOT, readText } from "../workspace";

const CHANGED = "@ostwald/quadrature";

/** On a copy: the pending changesets apply, and then a fix to one package changes the version of that alone. */
export async function checkVersions(): Promise<void> {
  const copy = await scratchRepository();
  symlinkSync(join(ROOT, "node_modules"), join(copy, "node_modules"));
  const release = async (): Promise<Record<string, string>> => {
    await run(copy, tool("changeset"), "version");
    return Object.fromEntries(packages(copy).map(({ name, version }) => [name, version]));
  };
  const before = await release();
  writeText(join(copy, ".changeset/trial.md"), `---\n"${CHANGED}": patch\n---\n\nA trial fix.\n`);
  const patched = before[CHANGED].replace(/\d+$/, (patch) => `${Number(patch) + 1}`);
  assert.deepEqual(await release(), { ...before, [CHANGED]: patched });
  assert.match(readText(copy, "packages/quadrature/CHANGELOG.md"), /A trial fix/);
}
