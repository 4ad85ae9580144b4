import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { checkPackage, createPackageFromTarballData } from "@arethetypeswrong/core";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import { run, scratch, tool, writeText } from "../shell";
import { type Package, ROOT, withSiblings } from "../workspace";

const tarballs = new Map<string, Promise<string>>();

/** The path of a package's tarball, which is packed once. */
function tarballOf({ name, folder }: Package): Promise<string> {
  const pack = async (): Promise<string> => {
    const path = join(scratch(), "package.tgz");
    await run(folder, tool("pnpm"), "pack", "--out", path);
    return path;
  };
  if (!tarballs.has(name)) tarballs.set(name, pack());
  return tarballs.get(name) as Promise<string>;
}

/** A new project that has installed a package, and only what that depends on. */
export async function projectWith(wanted: Package): Promise<string> {
  const paths: string[] = [];
  for (const needed of withSiblings(wanted)) paths.push(await tarballOf(needed));
  const project = scratch();
  writeText(join(project, "package.json"), '{ "private": true }');
  await run(project, "npm", "install", ...paths);
  return project;
}

/** Whether a tarball is fit to publish. */
export async function lintTarball(packed: Package): Promise<void> {
  const { name, keywords, exports } = packed;
  const bytes = new Uint8Array(readFileSync(await tarballOf(packed)));
  const contents = createPackageFromTarballData(bytes);
  const read = (file: string): string | undefined => contents.tryReadFile(`/node_modules/${name}/${file}`);
  assert(read("LICENSE") === readFileSync(join(ROOT, "LICENSE"), "utf8"), `${name} lacks the licence`);
  assert(read("README.md"), `${name} lacks a README`);
  assert(keywords?.length, `${name} lacks keywords`);
  assert(!read("package.json")?.includes("workspace:"), `${name} depends on the workspace`);

  const { messages, pkg } = await publint({ pack: { tarball: bytes.buffer } });
  const faults = messages.map((message) => `publint: ${formatMessage(message, pkg)}`);
  if (exports) {
    const analysis = await checkPackage(contents);
    assert(analysis.types, `${name} has no types`);
    faults.push(...analysis.problems.map((problem) => `attw: ${JSON.stringify(problem)}`));
  }
  assert(faults.length === 0, `${name}:\n${faults.join("\n")}`);
}
