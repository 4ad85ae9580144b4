// The lysozyme batch of Kwon et al. 2013 under mpc, as a first run of a new process, against 20 s and 500 MB.
import { outputOf } from "./baselines";
import { type Benchmark, type Comparison, requireAgreement } from "./benchmark";

const SET_POINT = 0.85;
const STUDY = `
ostwald: 1
study: shape-control
material: lysozyme
vessel: { volume: 5 L, concentration: 47 mg/mL, temperature: 13 degC, jacketTimeConstant: 172.96 s }
aggregation: { shearRate: 970 1/s, cutoff: 487 um }
controller: { name: mpc, aspectRatio: ${SET_POINT} }
time: { end: 20000 s }
`;

const SCRIPT = `
const [library, study] = process.argv.slice(1);
const { summary } = await (await import(library)).runStudy(study);
console.log(JSON.stringify({ ...summary, seconds: process.uptime(), megabytes: process.resourceUsage().maxRSS / 1e3 }));
`;

function run(): Comparison[] {
  const args = ["--input-type=module", "--eval", SCRIPT, import.meta.resolve("@ostwald/studies"), STUDY];
  const runs = [1, 2, 3].map((): Record<string, number> => JSON.parse(outputOf(process.execPath, args)));
  const [{ meanAspect, megabytes }] = runs;
  requireAgreement("the mean aspect ratio", meanAspect, SET_POINT, 0.006 / SET_POINT);
  return [
    {
      title: "lysozyme shape control, whole process",
      product: Math.min(...runs.map(({ seconds }) => seconds)),
      baseline: 20,
      target: 1,
      note: `against a budget of 20 s; the mean aspect ratio ends at ${meanAspect.toFixed(4)}`,
    },
    {
      title: "lysozyme shape control, memory",
      product: megabytes,
      baseline: 500,
      unit: "MB",
      target: 1,
      note: "against a budget of 500 MB",
    },
  ];
}

export const shapeControl: Benchmark = { name: "shape-control", run };
