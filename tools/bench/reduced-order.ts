// Riccati equations and POD against control-scipy.py, and the memory that a large snapshot set takes.
import { Matrix } from "@ostwald/numerics";
import { galerkin, linearizeReactor, lqr, pod, type StateSpace, solveCare } from "@ostwald/reduced-order";
import { outputOf, runPython } from "./baselines";
import { type Benchmark, type Comparison, requireAgreement, timeBest } from "./benchmark";

function total({ data }: Matrix): number {
  return data.reduce((sum, entry) => sum + entry);
}

/** The baseline's tube, by central differences. */
function differences(intervals: number, step?: number): StateSpace {
  const reactor = { length: 1, velocity: 0.5, dispersion: 0.01 };
  const discretization = { name: "finite-difference", intervals, step } as const;
  return linearizeReactor({ reactor, discretization }, { inlet: 0 }).model;
}

function podAndDare(): () => number {
  const model = differences(200, 0.001);
  const snapshots = new Matrix(201, 4001);
  for (let k = 1, x = new Matrix(201, 1); k <= 4000; k++) {
    x = model.A.times(x).plus(model.B);
    snapshots.setBlock(0, k, x);
  }
  return () => {
    const reduced = galerkin(model, pod(snapshots, { count: 30 }));
    return 1 + total(lqr(reduced.model, { outputWeight: 1, R: 0.25 }).K.times(reduced.projection));
  };
}

/** The baseline's collocated reacting tube, linearized where its outlet is 0.5. */
function care48(): () => number {
  const reactor = { length: 1, velocity: 0.2, dispersion: 0.02, reaction: "-0.1*U^2" };
  const { model } = linearizeReactor({ reactor, discretization: { name: "collocation", nodes: 50 } }, { outlet: 0.5 });
  return () => Math.max(...lqr(model, { outputWeight: 1, R: 0.01 }).poles.real);
}

function care200(): () => number {
  const { A, B, C } = differences(199);
  const Q = C.transpose().times(C);
  return () => total(solveCare({ A, B, Q, R: [[0.25]] }).X);
}

function againstScipy(): Comparison[] {
  const report: Record<string, { seconds: number; check: number }> = JSON.parse(runPython("control-scipy.py"));
  const cases = [
    ["care_200", "Riccati equation, 200 states", care200(), 8, 2],
    ["care_48", "Riccati equation, 48 states", care48(), 60, 1],
    ["pod_and_dare", "POD of 201 × 4001 and the design of order 30", podAndDare(), 8, 0.5],
  ] as const;
  return cases.map(([key, title, solve, repeats, target]) => {
    const { seconds, result } = timeBest(repeats, solve);
    requireAgreement(title, result, report[key].check, 1e-7);
    return { title, product: seconds, baseline: report[key].seconds, target };
  });
}

/** A travelling pulse with noise, so that the rank is full. Weights and centring cost one more copy of the snapshots. */
const LARGE_POD = `
const { Matrix, pod } = await import(process.argv[1]);
let state = 1;
const noise = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
const snapshots = Matrix.of(2000, 10000, (i, j) => Math.exp(-(((i / 2000 - j / 10000) / 0.05) ** 2)) + 1e-3 * noise());
const start = process.cpuUsage();
const { modes, projectionError } = pod(snapshots, { count: 30, centre: true, weights: new Float64Array(2000).fill(1) });
const { user, system } = process.cpuUsage(start);
const megabytes = process.resourceUsage().maxRSS * 1024e-6;
let all = 0;
for (let i = 0; i < 2000; i++) {
  const row = snapshots.data.subarray(i * 10000, (i + 1) * 10000);
  const mean = row.reduce((sum, x) => sum + x) / 10000;
  for (let j = 0; j < 10000; j++) all += (row[j] -= mean) ** 2;
}
const direct = Math.sqrt(1 - modes.transpose().times(snapshots).data.reduce((sum, x) => sum + x * x, 0) / all);
console.log(JSON.stringify({ seconds: (user + system) / 1e6, megabytes, projectionError, direct }));
`;

function largePod(): Comparison[] {
  const library = import.meta.resolve("@ostwald/reduced-order");
  const found = JSON.parse(outputOf(process.execPath, ["--input-type=module", "--eval", LARGE_POD, library]));
  requireAgreement("the projection error", found.projectionError, found.direct, 1e-4);
  const note = `the whole process, with the snapshots; ${found.seconds.toFixed(1)} s`;
  return [
    {
      title: "POD of 2,000 × 10,000, peak memory",
      product: found.megabytes,
      baseline: 1000,
      unit: "MB",
      target: 1,
      note,
    },
  ];
}

export const reducedOrderSpeed: Benchmark = { name: "reduced-order", run: againstScipy };
export const podMemory: Benchmark = { name: "pod-memory", run: largePod };
