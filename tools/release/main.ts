// npm run check:release [-- CHECK [ITEM...]]. It works in temporary folders, and publishes nothing.
import { runExamples } from "./examples/run-examples";
import { checkCommandFromGit, checkCommandFromTarballs } from "./packages/command";
import { checkLibraries } from "./packages/libraries";
import { checkVersions } from "./packages/versions";
import { checkReference } from "./reference/pages";

const CHECKS: Readonly<Record<string, (only: readonly string[]) => Promise<void>>> = {
  reference: checkReference,
  examples: runExamples,
  libraries: checkLibraries,
  command: checkCommandFromTarballs,
  git: checkCommandFromGit,
  versions: checkVersions,
};

const [wanted, ...only] = process.argv.slice(2);
const names = Object.keys(CHECKS);
if (wanted && !names.includes(wanted)) throw new Error(`there is no ${wanted}. Choose among ${names.join(", ")}.`);

for (const name of wanted ? [wanted] : names) {
  const began = performance.now();
  try {
    await CHECKS[name](only);
    console.log(`${name}: passed in ${Math.round((performance.now() - began) / 1000)} s`);
  } catch (error) {
    console.error(`${name}: FAILED\n${(error as Error).message}\n`);
    process.exitCode = 1;
  }
}
