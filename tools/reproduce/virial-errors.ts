// Whether the errors that the protein package reports are honest.
import { readFileSync } from "node:fs";
import { determinantDispersion, readStructure, secondVirial } from "@ostwald/protein-virial";
import type { Check, Reproduction } from "./reproduction";

const HELIX = new URL("../../packages/studies/examples/synthetic-helix.pdb", import.meta.url);
const CONDITION = { ionicStrength: 0.1, pH: 7, temperature: 298.15 };
const SEEDS = 24;
/** Of two leucine spheres 8.5 Å apart, in kJ/mol, by a two-centre multipole series. */
const CAVITY_TERM = -0.37753 * 2.478957;

async function scatter(): Promise<Check[]> {
  const helix = readStructure(readFileSync(HELIX, "utf8"));
  const { points, hardCore } = await secondVirial(helix, [CONDITION], { seed: 0, tolerance: 0.004 });
  let squares = 0;
  for (let seed = 1; seed <= SEEDS; seed++) {
    const [{ B2, standardError }] = (await secondVirial(helix, [CONDITION], { seed, threads: 1 })).points;
    squares += (B2 - points[0].B2) ** 2 / (standardError ** 2 + points[0].standardError ** 2);
  }
  const ratio = Math.sqrt(squares / SEEDS);
  const [fine] = (await secondVirial(helix, [CONDITION], { seed: 0, tolerance: 0.01, density: 1 })).points;
  const change = Math.abs(fine.B2 - points[0].B2) / hardCore;
  return [
    {
      name: `rms error of a peptide's B2 over its standard error, ${SEEDS} seeds`,
      expected: "0.5 to 1.5",
      found: ratio.toFixed(2),
      passed: ratio > 0.5 && ratio < 1.5,
    },
    {
      name: "change of that B2 with four times the panels, over the hard core",
      expected: "below 0.05",
      found: change.toFixed(3),
      passed: change < 0.05,
    },
  ];
}

async function refinement(): Promise<Check> {
  const polarizability = { electronic: 12.57, nuclear: 7.33, ionizationEnergy: 9.5 };
  const leucine = { spheres: [{ centre: [0, 0, 0] as const, radius: 3.414, polarizability }] };
  const pose = { rotation: [1, 0, 0, 0, 1, 0, 0, 0, 1], translation: [0, 0, 8.5] as const };
  const runs: { error: number; estimate: number }[] = [];
  for (const density of [1.25, 3.4]) {
    const found = await determinantDispersion(
      leucine,
      leucine,
      pose,
      { temperature: 298.15, ionicStrength: 0 },
      { density },
    );
    runs.push({ error: Math.abs(found.cavities - CAVITY_TERM), estimate: found.errorEstimate });
  }
  return {
    name: "error (and estimate) of the determinant's cavity term in kJ/mol, on 180 and 500 panels",
    expected: "within an estimate that falls",
    found: runs.map(({ error, estimate }) => `${error.toPrecision(2)} (${estimate.toPrecision(2)})`).join(", "),
    passed: runs.every(({ error, estimate }) => error < estimate) && runs[1].estimate < runs[0].estimate / 2,
  };
}

export const virialErrors: Reproduction = {
  name: "virial-errors",
  run: async () => [...(await scatter()), await refinement()],
};
