// Writes the synthetic measurements of the bundled fits. From the repository's root:
//   npx tsx tools/scripts/synthetic-fit-data.ts
import { writeFileSync } from "node:fs";
import { Random } from "@ostwald/numerics";
import { solvePrecipitator } from "@ostwald/pbe-solvers";
import { coolingRuns, EXAMPLES_FOLDER, noisyRuns } from "../reproduce/cooling-runs";

const SEED = 1;
const ORIGIN = `made by tools/scripts/synthetic-fit-data.ts with seed ${SEED}`;

function oversizeCounts(random: Random): string {
  const solution = solvePrecipitator({ nucleationRate: 2e9, growthRate: 5e-8, kernel: 3e-14, residenceTime: 600 });
  const sizes = Array.from({ length: 22 }, (_, i) => Number((2 * 2 ** (i / 3)).toPrecision(3)));
  const rows = sizes.map((size) => {
    const perMillilitre = 1e-6 * solution.oversize(1e-6 * size) * Math.exp(0.02 * random.normal());
    return `${size},${Number(perMillilitre.toPrecision(4))}`;
  });
  const magma = (2200 * (Math.PI / 6) * (solution.moments[3] ?? 0)).toPrecision(3);
  return [
    `# Synthetic data with 2% noise; ${ORIGIN}`,
    `# True values: nucleation 2e9 /m3/s; growth 3 um/min; kernel 3e-14 m3/s; magma density ${magma} kg/m3`,
    "size (um),oversize (1/mL)",
    ...rows,
    "",
  ].join("\n");
}

const comment = `# Synthetic data with noise of 0.3 g/L and 3 um; ${ORIGIN}\n# True values: kg 3e-7; g 1.2; kb 2e10\n`;
writeFileSync(
  new URL("synthetic-runs.csv", EXAMPLES_FOLDER),
  comment + noisyRuns(await coolingRuns(), new Random(SEED)),
);
writeFileSync(new URL("synthetic-oversize.csv", EXAMPLES_FOLDER), oversizeCounts(new Random(SEED, 1)));
