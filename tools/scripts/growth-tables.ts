// Simulates the growth tables of the presets, and writes them into kmc-growth. From the repository's root:
//   npx tsx tools/scripts/growth-tables.ts [PRESET...] && npm run format
import { writeFileSync } from "node:fs";
import { type PresetName, surfacePreset, type TableOptions, tabulateGrowth } from "@ostwald/kmc-growth";

const SEED = 1;
const FOLDER = new URL("../../packages/kmc-growth/src/tables/presets/", import.meta.url);
const LYSOZYME: TableOptions = { temperature: [273.15, 308.15] };

/** Wider than the ranges of the presets, since a batch may pass outside those, or dissolve. */
const GRIDS: Record<PresetName, TableOptions> = {
  // The peak of G110/G101 is so flat that an error of 1e-3 in the ratio moves it by half a kelvin.
  lysozyme: {
    ...LYSOZYME,
    saturationRatio: [0.8, 120],
    points: { temperature: 6, saturationRatio: 26 },
    tolerance: 1.5e-4,
    absoluteTolerance: 2.5e-4,
  },
  "lysozyme-dilute": {
    ...LYSOZYME,
    saturationRatio: [0.5, 50],
    points: { temperature: 6, saturationRatio: 24 },
    tolerance: 1e-3,
    absoluteTolerance: 3e-4,
  },
  ibuprofen: {
    temperature: [273.15, 318.15],
    saturationRatio: [1, 4.2],
    points: { temperature: 5, saturationRatio: 21 },
    tolerance: 2e-4,
    absoluteTolerance: 0.03,
  },
};

function listed(values: ArrayLike<number>, digits: number): string {
  return `[${Array.from(values, (value) => Number(value.toPrecision(digits))).join(", ")}]`;
}

const names = (process.argv.length > 2 ? process.argv.slice(2) : Object.keys(GRIDS)) as PresetName[];
for (const name of names) {
  const material = { ...surfacePreset(name), range: undefined };
  const { table, errorEstimate, cost, warnings } = await tabulateGrowth(material, { ...GRIDS[name], seed: SEED });
  const { range, points, faces } = table.data;
  const lines = [
    `// Computed by \`npx tsx tools/scripts/growth-tables.ts ${name}\` with seed ${SEED}. Do not edit.`,
    `// ${cost.events.toExponential(1)} events; largest estimated error ${errorEstimate.toExponential(1)}.`,
    'import type { GrowthTableData } from "../growth-table";',
    "",
    "export const table: GrowthTableData = {",
    `range: ${JSON.stringify(range)}, points: ${JSON.stringify(points)}, faces: {`,
    ...Object.entries(faces).map(
      ([face, { rate, standardError }]) =>
        `"${face}": { rate: ${listed(rate, 6)}, standardError: ${listed(standardError, 2)} },`,
    ),
    "}};\n",
  ];
  writeFileSync(new URL(`${name}.ts`, FOLDER), lines.join("\n"));
  console.log(`${name}: ${lines[1].slice(3)}`);
  for (const { message } of warnings) console.log(`  ${message}`);
}
