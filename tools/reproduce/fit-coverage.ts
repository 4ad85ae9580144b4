import { Random } from "@ostwald/numerics";
import { runStudy } from "@ostwald/studies";
import { coolingRuns, exampleFile, noisyRuns, TRUTH } from "./cooling-runs";
import type { Check, Reproduction } from "./reproduction";

const TRIALS = 200;
/** Three binomial standard deviations. */
const SLACK = 3 * Math.sqrt(TRIALS * 0.95 * 0.05);

/** Fits the example fit-cooling to fresh noise again and again, and counts the intervals that hold the true value. */
export const fitCoverage: Reproduction = {
  name: "fit-coverage",
  async run(): Promise<Check[]> {
    const rows = await coolingRuns();
    const study = `${new TextDecoder().decode(exampleFile("fit-cooling.yaml"))}starts: 1\n`;
    const covered = Object.keys(TRUTH).map(() => 0);
    for (let trial = 0; trial < TRIALS; trial++) {
      const data = new TextEncoder().encode(noisyRuns(rows, new Random(1, trial)));
      const readFile = (name: string): Uint8Array => (name === "synthetic-runs.csv" ? data : exampleFile(name));
      const { low95, high95 } = (await runStudy(study, { readFile })).tables.parameters;
      for (const [j, truth] of Object.values(TRUTH).entries()) {
        if (Number(low95[j] ?? Infinity) <= truth && truth <= Number(high95[j])) covered[j]++;
      }
    }
    return Object.keys(TRUTH).map((name, j) => ({
      name: `intervals of ${name} that hold the truth, of ${TRIALS}`,
      expected: `${0.95 * TRIALS} ± ${Math.floor(SLACK)}`,
      found: String(covered[j]),
      passed: Math.abs(covered[j] - 0.95 * TRIALS) <= SLACK,
    }));
  },
};
