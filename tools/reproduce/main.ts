// npm run reproduce [-- NAME...]
import { cellModelReproductions } from "./cell-model";
import { fitCoverage } from "./fit-coverage";
import { kills } from "./kills";
import { liveLattices } from "./live-lattices";
import type { Reproduction } from "./reproduction";
import { virialErrors } from "./virial-errors";

const ALL: readonly Reproduction[] = [fitCoverage, virialErrors, liveLattices, kills, ...cellModelReproductions()];

const wanted = process.argv.slice(2);
const unknown = wanted.find((name) => !ALL.some((reproduction) => reproduction.name === name));
if (unknown) throw new Error(`there is no ${unknown}. Choose among ${ALL.map(({ name }) => name).join(", ")}.`);

for (const { name, run } of ALL.filter(({ name }) => wanted.length === 0 || wanted.includes(name))) {
  const began = performance.now();
  const checks = await run();
  console.log(`\n## ${name} (${Math.round((performance.now() - began) / 1000)} s)\n`);
  console.log("| Check | Expected | Found | Passed |\n| --- | --- | --- | --- |");
  for (const check of checks) {
    console.log(`| ${check.name} | ${check.expected} | ${check.found} | ${check.passed ? "yes" : "NO"} |`);
  }
  if (checks.some(({ passed }) => !passed)) process.exitCode = 1;
}
