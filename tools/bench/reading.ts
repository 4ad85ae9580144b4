// A size table of 100,000 rows, read by a fresh process, against the wait and the memory that a user will accept.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { erfc } from "@ostwald/numerics/internal";
import { outputOf } from "./baselines";
import { type Benchmark, type Comparison, requireAgreement } from "./benchmark";

const [ROWS, MEDIAN_UM, SIGMA] = [100_000, 50, 0.4];

const SCRIPT = `
import { readFileSync } from "node:fs";
const [library, file] = process.argv.slice(1);
const { describeSizeFiles } = await import(library);
const { tables } = describeSizeFiles([{ name: file, bytes: readFileSync(file) }]);
const megabytes = process.resourceUsage().maxRSS / 1e3;
console.log(JSON.stringify({ d50: tables.samples.d50[0], seconds: process.uptime(), megabytes }));
`;

function table(): string {
  const edge = (row: number): number => MEDIAN_UM * Math.exp(SIGMA * ((12 * row) / ROWS - 6));
  const undersize = (row: number): number => 50 * erfc((6 - (12 * row) / ROWS) / Math.SQRT2);
  const rows = Array.from({ length: ROWS }, (_, i) =>
    [edge(i), edge(i + 1), undersize(i + 1) - undersize(i)].map((value) => value.toPrecision(9)).join(","),
  );
  return `lower (um),upper (um),volume %\n${rows.join("\n")}\n`;
}

function run(): Comparison[] {
  const folder = mkdtempSync(join(tmpdir(), "ostwald-bench-"));
  try {
    const file = join(folder, "sizes.csv");
    writeFileSync(file, table());
    const args = ["--input-type=module", "--eval", SCRIPT, import.meta.resolve("@ostwald/studies"), file];
    const runs = [1, 2, 3].map((): { d50: number; seconds: number; megabytes: number } =>
      JSON.parse(outputOf(process.execPath, args)),
    );
    requireAgreement("d50", runs[0].d50, 1e-6 * MEDIAN_UM, 1e-6);
    const seconds = Math.min(...runs.map((each) => each.seconds));
    return [
      {
        title: "100,000 rows, whole process",
        product: seconds,
        baseline: 2,
        target: 1,
        note: "against a budget of 2 s",
      },
      {
        title: "100,000 rows, memory",
        product: runs[0].megabytes,
        baseline: 500,
        unit: "MB",
        target: 1,
        note: "against a budget of 500 MB",
      },
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const reading: Benchmark = { name: "reading", run };
