// The main job by `auto`: the bundled cooling batch with aggregation added, against the second that a user will wait.
import { EXAMPLES, runStudy } from "@ostwald/studies";
import { outputOf } from "./baselines";
import { type Benchmark, type Comparison, requireAgreement } from "./benchmark";

const BUDGET = 1;
const MEMORY_BUDGET = 300;

const SCRIPT = `
const [library, study, files] = process.argv.slice(1);
const { runStudy } = await import(library);
const { seconds } = await runStudy(study, { readFile: (path) => new TextEncoder().encode(JSON.parse(files)[path]) });
console.log(JSON.stringify({ seconds, megabytes: process.resourceUsage().maxRSS / 1e3 }));
`;

async function run(): Promise<Comparison[]> {
  const { text, files } = EXAMPLES.filter(({ name }) => name === "cooling-batch")[0];
  const study = text.replace("\ntime:", "\n  aggregation: 2e-14\ntime:");
  const readFile = (path: string): Uint8Array => new TextEncoder().encode(files[path]);
  const library = import.meta.resolve("@ostwald/studies");
  const args = ["--input-type=module", "--eval", SCRIPT, library, study, JSON.stringify(files)];
  const fresh = [1, 2, 3].map((): { seconds: number; megabytes: number } =>
    JSON.parse(outputOf(process.execPath, args)),
  );

  const onGrid = await runStudy(`${study}method: { name: finite-volume, grid: { cells: 1000 } }\n`, { readFile });
  const rows: Comparison[] = [
    {
      title: "cooling batch, first solve of a process",
      product: Math.min(...fresh.map((run) => run.seconds)),
      baseline: BUDGET,
      target: 1,
      note: "against a budget of 1 s",
    },
    {
      title: "cooling batch, whole process",
      product: fresh[0].megabytes,
      baseline: MEMORY_BUDGET,
      unit: "MB",
      target: 1,
      note: "against a budget of 300 MB",
    },
  ];
  for (const tolerance of [1e-3, 1e-4]) {
    const results = [];
    for (let repeat = 0; repeat < 4; repeat++)
      results.push(await runStudy(`${study}tolerance: ${tolerance}\n`, { readFile }));
    const { summary } = results[0];
    requireAgreement("d43", Number(summary.d43), Number(onGrid.summary.d43), 1e-2);
    const note = `against finite volumes on 1000 cells; error estimate ${Number(summary.errorEstimate).toExponential(1)}`;
    const product = Math.min(...results.map((result) => result.seconds));
    rows.push({ title: `cooling batch to ${tolerance.toExponential()}`, product, baseline: onGrid.seconds, note });
  }
  return rows;
}

export const coolingBatch: Benchmark = { name: "cooling-batch", run };
