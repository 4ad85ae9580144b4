// B2 of lysozyme (1AKI) at four salt levels, on two threads of a new process, against a budget of time and memory.
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { outputOf } from "./baselines";
import { type Benchmark, type Comparison, Skipped } from "./benchmark";

const STRUCTURE = fileURLToPath(new URL("../../../shared/data/structures/1aki.pdb", import.meta.url));
const [MOST_SECONDS, MOST_MEGABYTES] = [300, 2000];
/** Of the hard core, for twice the error of the sampling and the mesh together. */
const ACCURACY = 0.05;

const SCRIPT = `
const [library, file] = process.argv.slice(1);
const { readStructure, secondVirial } = await import(library);
const { readFileSync } = await import("node:fs");
const conditions = [0.05, 0.15, 0.34, 0.68].map((ionicStrength) => ({ ionicStrength, pH: 4.5, temperature: 298.15 }));
const { points, hardCore } = await secondVirial(readStructure(readFileSync(file, "utf8")), conditions, { threads: 2 });
const errors = points.map(({ standardError, meshError }) => Math.hypot(standardError, meshError) / hardCore);
const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
const processor = (userCPUTime + systemCPUTime) / 1e6;
console.log(JSON.stringify({ seconds: performance.now() / 1e3, processor, megabytes: maxRSS / 1e3, errors }));
`;

interface Report {
  readonly seconds: number;
  readonly processor: number;
  readonly megabytes: number;
  readonly errors: readonly number[];
}

function run(): Comparison[] {
  if (!existsSync(STRUCTURE)) throw new Skipped("it needs the entry 1AKI, as ../shared/data/structures/1aki.pdb");
  const library = import.meta.resolve("@ostwald/protein-virial");
  const output = outputOf(process.execPath, ["--input-type=module", "--eval", SCRIPT, library, STRUCTURE]);
  const { seconds, processor, megabytes, errors }: Report = JSON.parse(output);
  const shares = errors.map((error) => `${(100 * error).toFixed(1)}%`).join(", ");
  if (!errors.every((error) => 2 * error <= ACCURACY)) throw new Error(`the errors are ${shares}`);
  const note = `errors ${shares} of the hard core; ${processor.toFixed(1)} s of processor time`;
  return [
    { title: "lysozyme's B2 at four salt levels", product: seconds, baseline: MOST_SECONDS, target: 1, note },
    { title: "lysozyme's B2, peak memory", product: megabytes, baseline: MOST_MEGABYTES, unit: "MB", target: 1 },
  ];
}

export const lysozymeVirial: Benchmark = { name: "lysozyme-virial", run };
