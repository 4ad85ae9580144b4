// Two cooling batches with known kinetics, as the bundled example fit-cooling measures them.
import { readFileSync } from "node:fs";
import type { Random } from "@ostwald/numerics";
import { runStudy } from "@ostwald/studies";

export const EXAMPLES_FOLDER = new URL("../../packages/studies/examples/", import.meta.url);
export const TRUTH: Readonly<Record<string, number>> = { kg: 3e-7, g: 1.2, kb: 2e10 };

const RUNS = [
  { name: "slow", seeds: 15, cooling: 150, minutes: [0, 10, 20, 30, 45, 60, 75, 90, 105, 120, 135, 150, 165, 180] },
  { name: "fast", seeds: 5, cooling: 60, minutes: [0, 10, 20, 25, 30, 35, 40, 50, 60, 70, 80, 90, 105, 120] },
];

/** In min, °C, g, g/L and µm. Sizes are measured in some rows only. */
interface Row {
  readonly run: string;
  readonly t: number;
  readonly T: number;
  readonly seeds: number;
  readonly c: number;
  readonly d43?: number;
}

export function exampleFile(name: string): Uint8Array {
  return readFileSync(new URL(name, EXAMPLES_FOLDER));
}

/** The rows without noise. */
export async function coolingRuns(): Promise<Row[]> {
  const rows: Row[] = [];
  for (const { name, seeds, cooling, minutes } of RUNS) {
    const celsius = minutes.map((t) => Number((50 - 35 * Math.min(t / cooling, 1)).toFixed(2)));
    const study = {
      ostwald: 1,
      study: "crystallizer",
      parameters: TRUTH,
      vessel: { volume: "10 L" },
      crystal: { density: 1300, shapeFactor: 0.52 },
      solute: { measure: "kg/m3", initial: 101, solubility: "30*exp(0.024*TC)" },
      temperature: minutes.map((t, i) => [60 * t, `${celsius[i]} degC`]),
      seeds: { mass: `${seeds} g`, shape: { file: "synthetic-seeds.csv" } },
      kinetics: { growth: "kg*(S - 1)^g", nucleation: "kb*(S - 1)^2*m3" },
      time: { end: 60 * Math.max(...minutes), outputs: minutes.map((t) => 60 * t) },
      tolerance: 1e-6,
      distribution: false,
    };
    const { c, d43 } = (await runStudy(study, { readFile: exampleFile })).tables.history;
    const size = (i: number): number | undefined => (i % 3 === 1 ? 1e6 * Number(d43[i]) : undefined);
    rows.push(...minutes.map((t, i) => ({ run: name, t, T: celsius[i], seeds, c: Number(c[i]), d43: size(i) })));
  }
  return rows;
}

export function noisyRuns(rows: readonly Row[], random: Random): string {
  const lines = rows.map(({ run, t, T, seeds, c, d43 }) => {
    const size = d43 === undefined ? "" : (d43 + 3 * random.normal()).toFixed(1);
    return [run, t, T, seeds, (c + 0.3 * random.normal()).toFixed(2), size].join(",");
  });
  return `Run,Time (min),Temperature (degC),Seeds (g),Concentration (g/L),D43 (um)\n${lines.join("\n")}\n`;
}
