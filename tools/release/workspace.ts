// What the repository holds, found by pattern.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BUILT_COMMAND = join(ROOT, "apps/cli/dist/bin.js");

export interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly description: string;
  readonly private?: boolean;
  readonly keywords?: readonly string[];
  readonly exports?: Readonly<Record<string, unknown>>;
  readonly dependencies?: Readonly<Record<string, string>>;
}

export interface Package extends Manifest {
  readonly folder: string;
}

export function readText(...path: string[]): string {
  return readFileSync(join(...path), "utf8");
}

/** The paths within a folder, at any depth, that match. */
export function filesIn(folder: string, pattern: RegExp): string[] {
  const paths = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
  return paths.filter((path) => pattern.test(path)).sort();
}

/** The packages that are published. */
export function packages(root: string = ROOT): Package[] {
  return ["packages", "apps"]
    .flatMap((group) => readdirSync(join(root, group)).map((name) => join(root, group, name)))
    .filter((folder) => existsSync(join(folder, "package.json")))
    .sort()
    .map((folder): Package => ({ ...JSON.parse(readText(folder, "package.json")), folder }))
    .filter((found) => !found.private);
}

export function libraries(): Package[] {
  return packages().filter(({ exports }) => exports);
}

/** A package, and the siblings that it needs, directly or not. */
export function withSiblings(first: Package): Package[] {
  const all = packages();
  const needed = new Set([first.name]);
  for (const name of needed) {
    const { dependencies = {} } = all.find((other) => other.name === name) ?? {};
    for (const dependency of Object.keys(dependencies)) needed.add(dependency);
  }
  return all.filter(({ name }) => needed.has(name));
}

/** The names of the built files of a package's worker modules. */
export function workersOf({ folder }: Package): string[] {
  return filesIn(join(folder, "src"), /-worker\.ts$/).map((path) => `${basename(path, ".ts")}.js`);
}
