// Riccati equations and POD against control-scipy.py, and the memory that a large snapshot set takes.
import { lu, Matrix } from "@ostwald/numerics";
import { gaussLegendre } from "@ostwald/numerics/internal";
import { galerkin, lqr, pod, solveCare } from "@ostwald/reduced-order";
import { outputOf, runPython } from "./baselines";
import { type Benchmark, type Comparison, requireAgreement, timeBest } from "./benchmark";

function total({ data }: Matrix): number {
  return data.reduce((sum, entry) => sum + entry);
}

/** The baseline's central differences for a tube with v = 0.5 and D = 0.01. The output is the last node. */
function differences(intervals: number): { A: Matrix; B: Matrix; C: Matrix } {
  const [alpha, beta, gamma, n] = [0.25 * intervals, 0.01 * intervals ** 2, 100 / intervals, intervals + 1];
  const A = Matrix.of(n, n, (i, j) => [alpha + beta, -2 * beta, beta - alpha][j - i + 1] ?? 0);
  A.set(0, 0, -2 * beta - (alpha + beta) * gamma);
  A.set(0, 1, 2 * beta);
  A.set(n - 1, n - 2, 2 * beta);
  const B = Matrix.of(n, 1, (i) => (i === 0 ? (alpha + beta) * gamma : 0));
  return { A, B, C: Matrix.of(1, n, (_, j) => +(j === intervals)) };
}

function podAndDare(): () => number {
  const { A, B, C } = differences(200);
  const model = { A: Matrix.identity(201).plus(A, 0.001), B: B.scaled(0.001), C, timeStep: 0.001 };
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
  const [v, dispersion, k, n] = [0.2, 0.02, 0.05, 48];
  const z = [0, ...gaussLegendre(n).nodes.map((node) => (node + 1) / 2), 1];
  const products = z.map((own, i) => z.reduce((product, other, j) => (i === j ? product : product * (own - other)), 1));
  const apart = Matrix.of(n + 2, n + 2, (i, j) => (i === j ? 0 : products[i] / products[j] / (z[i] - z[j])));
  const d = apart.minus(Matrix.diagonal(apart.apply(z.map(() => 1))));
  const rows = d.times(d).scaled(dispersion).plus(d, -v);
  const boundary = (i: number, j: number): number =>
    i === 0 ? v * +(j === 0) - dispersion * d.get(0, j) : d.get(n + 1, j);
  const ends = lu(Matrix.of(2, 2, (i, j) => boundary(i, j * (n + 1)))).solve(
    Matrix.of(2, n + 1, (i, j) => (j < n ? -boundary(i, j + 1) : v * (1 - i))),
  );
  const linear = Matrix.of(n + 1, n + 1, (i, j) =>
    i === n
      ? ends.get(1, j)
      : (j < n ? rows.get(i + 1, j + 1) : 0) +
        rows.get(i + 1, 0) * ends.get(0, j) +
        rows.get(i + 1, n + 1) * ends.get(1, j),
  );
  const jacobianAt = (w: Float64Array): Matrix =>
    linear.plus(Matrix.diagonal(w.map((x, i) => (i < n ? x : 0))), -4 * k);
  let steady: Float64Array = new Float64Array(n + 1).fill(0.5);
  for (let step = 0; step < 8; step++)
    steady = lu(jacobianAt(steady)).solve(steady.map((x, i) => (i < n ? -2 * k * x * x : 0.5)));
  const J = jacobianAt(steady);
  const model = { A: J.block(0, 0, n, n), B: J.block(0, n, n, 1), C: J.block(n, 0, 1, n), D: J.block(n, n, 1, 1) };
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
