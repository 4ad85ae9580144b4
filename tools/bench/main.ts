// npm run bench [NAME...]: times the built packages and their baselines in turn, and prints the ratios.
import { cpus } from "node:os";
import { type Benchmark, type Comparison, Skipped } from "./benchmark";
import { benchmarks } from "./list";

const HEADER = ["benchmark", "Ostwald", "baseline", "ratio", "target", "", ""];

function rounded(value: number): string {
  return String(Number(value.toPrecision(3)));
}

function amount(value: number, unit: string): string {
  if (unit !== "s" || value >= 1) return `${rounded(value)} ${unit}`;
  return value >= 1e-3 ? `${rounded(value * 1e3)} ms` : `${rounded(value * 1e6)} µs`;
}

function meetsTarget({ product, baseline, target }: Comparison): boolean {
  return target === undefined || baseline / product >= target;
}

function cellsOf(comparison: Comparison): string[] {
  const { title, product, baseline, unit = "s", target, note = "" } = comparison;
  const verdict = target === undefined ? ["", ""] : [rounded(target), meetsTarget(comparison) ? "met" : "MISSED"];
  return [title, amount(product, unit), amount(baseline, unit), rounded(baseline / product), ...verdict, note];
}

function printTable(rows: string[][]): void {
  const widths = HEADER.map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  for (const row of rows) {
    const padded = row.map((cell, column) => cell.padEnd(widths[column]));
    console.log(padded.join("  ").trimEnd());
  }
}

/** Returns the exit code: 1 if a target was missed or an answer was wrong. */
async function runAll(chosen: readonly Benchmark[]): Promise<number> {
  const comparisons: Comparison[] = [];
  const remarks: string[] = [];
  let failed = false;
  for (const benchmark of chosen) {
    console.error(`running ${benchmark.name}`);
    try {
      comparisons.push(...(await benchmark.run()));
    } catch (error) {
      const skipped = error instanceof Skipped;
      remarks.push(`${benchmark.name} ${skipped ? "skipped" : "FAILED"}: ${(error as Error).message}`);
      failed ||= !skipped;
    }
  }
  console.log(
    `Node ${process.versions.node}, ${cpus()[0]?.model ?? "unknown processor"}; ratio = baseline / Ostwald\n`,
  );
  printTable([HEADER, ...comparisons.map(cellsOf)]);
  for (const remark of remarks) console.log(remark);
  return failed || !comparisons.every(meetsTarget) ? 1 : 0;
}

const names = process.argv.slice(2);
const known = benchmarks.map(({ name }) => name);
const unknown = names.find((name) => !known.includes(name));
if (unknown === undefined) {
  process.exitCode = await runAll(benchmarks.filter(({ name }) => names.length === 0 || names.includes(name)));
} else {
  console.error(`No benchmark is named "${unknown}". Choose from: ${known.join(", ")}.`);
  process.exitCode = 2;
}
