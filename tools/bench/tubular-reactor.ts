// The two transitions of Li and Christofides (2008), each as the first study of a new process.
import { outputOf } from "./baselines";
import { type Benchmark, type Comparison, requireAgreement } from "./benchmark";

const LIMIT_SECONDS = 1;
const HEAD = { ostwald: 1, study: "tubular-reactor" };

/** The costs are those of independent solutions with SciPy. */
const CASES = [
  {
    title: "tubular reactor, LQR on 10 POD modes",
    cost: 1.674348869,
    study: {
      reactor: { length: 1, velocity: 0.5, dispersion: 0.01 },
      discretization: { name: "finite-difference", intervals: 200, step: 0.001 },
      transition: { from: 0, to: 1 },
      reduction: { modes: 10, snapshotsUntil: 4 },
      inputWeight: 0.25,
      time: { end: 10 },
    },
  },
  {
    title: "reacting tube, LQR by collocation",
    cost: 0.2333036,
    study: {
      reactor: { length: 1, velocity: 0.2, dispersion: 0.02 },
      reaction: "-0.1*U^2",
      discretization: { name: "collocation", nodes: 50 },
      transition: { from: 0.2, to: 0.5 },
      inputWeight: 0.01,
      time: { end: 30 },
    },
  },
];

/** The time is the lesser of the clock's, which counts other load, and the processor's, which counts loading too. */
const SCRIPT = `
const { runStudy } = await import(process.argv[1]);
const processor = process.cpuUsage();
const { summary, seconds } = await runStudy(JSON.parse(process.argv[2]));
const { user, system } = process.cpuUsage(processor);
console.log(JSON.stringify({ cost: summary.cost, seconds: Math.min(seconds, (user + system) / 1e6) }));
`;

function run(): Comparison[] {
  const library = import.meta.resolve("@ostwald/studies");
  return CASES.map(({ title, cost, study }) => {
    const words = ["--input-type=module", "--eval", SCRIPT, library, JSON.stringify({ ...HEAD, ...study })];
    const found: { cost: number; seconds: number } = JSON.parse(outputOf(process.execPath, words));
    requireAgreement("the cost", found.cost, cost, 1e-6);
    const note = "against a limit of 1 s, with the uncontrolled run and the error estimate";
    return { title, product: found.seconds, baseline: LIMIT_SECONDS, target: 1, note };
  });
}

export const tubularReactor: Benchmark = { name: "tubular-reactor", run };
