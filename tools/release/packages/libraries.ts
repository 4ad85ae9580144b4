import assert from "node:assert/strict";
import { join } from "node:path";
import { blocksOf } from "../examples/blocks";
import { compile, withoutTopLevelAwait } from "../examples/compile";
import { forEach, run, writeText } from "../shell";
import { requireWorkers } from "../workers";
import { libraries, type Package, readText, workersOf } from "../workspace";
import { lintTarball, projectWith } from "./tarballs";

async function checkLibrary(library: Package): Promise<void> {
  await lintTarball(library);
  const project = await projectWith(library);
  const installed = join(project, "node_modules", library.name);
  await requireWorkers(join(installed, "dist"), workersOf(library));

  const example = blocksOf(readText(installed, "README.md")).find(({ language }) => language === "ts");
  assert(example?.code.includes(`"${library.name}"`) && example, "the first example of its README must import it");
  const [esm, commonJs] = [join(project, "example.mts"), join(project, "example.cts")];
  writeText(esm, example.code);
  writeText(commonJs, withoutTopLevelAwait(example.code));
  const faults = compile([esm, commonJs]);
  assert(faults.length === 0, faults.join(""));
  // Without the flag, Node would let CommonJS require an ES module by mistake.
  for (const args of [["example.mjs"], ["--no-experimental-require-module", "example.cjs"]]) {
    assert(await run(project, "node", ...args), `${args.at(-1)} printed nothing`);
  }
}

/** Each library, installed alone, runs the first example of its README from ESM, CommonJS and strict TypeScript. */
export function checkLibraries(only: readonly string[]): Promise<void> {
  const all = libraries();
  const unknown = only.find((wanted) => !all.some(({ name }) => name === `@ostwald/${wanted}`));
  assert(!unknown, `there is no library ${unknown}`);
  const chosen = all.filter(({ name }) => only.length === 0 || only.includes(name.replace("@ostwald/", "")));
  return forEach(chosen, (library) =>
    checkLibrary(library).catch(({ message }: Error) => Promise.reject(new Error(`${library.name}: ${message}`))),
  );
}
