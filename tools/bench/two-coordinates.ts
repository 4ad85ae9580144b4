// Growth of a Gaussian on 512 by 512 cells, against `finite-volume.c 2d`.
import { erf } from "@ostwald/numerics/internal";
import { finiteVolume, type JointClasses, solve } from "@ostwald/pbe-solvers";
import { Axis } from "../../packages/pbe-solvers/src/joint/finite-volume/axis";
import { Cells } from "../../packages/pbe-solvers/src/joint/finite-volume/cells";
import { runC } from "./baselines";
import { type Benchmark, type Comparison, requireAgreement, timeBest } from "./benchmark";

const [CELLS, STEPS, END, LENGTH, CENTRE, SD] = [512, 4000, 40, 100, 25, 5];
const SPEEDS = [0.5, 1];
const WIDTH = LENGTH / CELLS;

/** The exact counts along each coordinate at the time `t`. Those of the cells are their products. */
function exactAt(t: number): Float64Array[] {
  return SPEEDS.map((speed) => {
    const below = (edge: number): number => erf((edge * WIDTH - CENTRE - speed * t) / (SD * Math.SQRT2)) / 2;
    return new Float64Array(CELLS).map((_, i) => below(i + 1) - below(i));
  });
}

function l1Error(countOf: (i: number, j: number) => number): number {
  const [across, along] = exactAt(END);
  let [error, total] = [0, 0];
  for (const [i, a] of across.entries()) {
    for (const [j, b] of along.entries()) {
      error += Math.abs(countOf(i, j) - a * b);
      total += a * b;
    }
  }
  return error / total;
}

/** The baseline's own steps, with no cell skipped. */
function sweepEveryCell(): { seconds: number; error: number } {
  const axis = new Axis({ from: 0, to: LENGTH, cells: CELLS, offset: Infinity });
  const cells = new Cells([axis, axis], 0);
  const [across, along] = exactAt(0);
  const counts = new Float64Array(CELLS ** 2).map((_, at) => across[at % CELLS] * along[Math.floor(at / CELLS)]);
  cells.add({ box: { first: [0, 0], end: [CELLS, CELLS] }, counts, origin: 0, pitch: CELLS }, 1);
  cells.data.negligible[0] = -1;
  const sweeps = SPEEDS.map((speed, d) => {
    const upward = cells.table(d, false).fill((speed * END) / STEPS / WIDTH);
    return { axis: d, choice: 0, full: false, upward };
  });
  const { seconds } = timeBest(1, () => {
    for (let step = 0; step < STEPS; step++) for (const sweep of sweeps) cells.sweep(sweep);
  });
  requireAgreement("the number of cells visited", cells.visited, 2 * STEPS * CELLS ** 2, 0);
  const { present } = cells;
  return { seconds, error: l1Error((i, j) => present.counts[j * present.pitch + i]) };
}

function solveWhole(): { seconds: number; error: number; steps: number } {
  const bell = { normal: { mean: CENTRE, sd: SD } };
  const problem = { coordinate: ["a", "b"], initial: { product: [bell, bell] }, growth: SPEEDS, time: { end: END } };
  const { seconds, result } = timeBest(1, () => solve(problem, finiteVolume({ grid: { to: LENGTH, cells: CELLS } })));
  const { edges, count, marginals } = result.distribution as JointClasses;
  const [left, bottom] = edges.map(([first]) => Math.round(first / WIDTH));
  const height = marginals[1].length;
  const error = l1Error((i, j) => (j >= bottom && j < bottom + height && count[(i - left) * height + j - bottom]) || 0);
  return { seconds, error, steps: result.cost.steps };
}

export const twoCoordinates: Benchmark = {
  name: "two-coordinates",
  run(): Comparison[] {
    const {
      seconds: baseline,
      l1_error,
      flags,
    } = runC<{ seconds: number; l1_error: number }>("finite-volume.c", ["2d"]);
    const whole = solveWhole();
    const sweep = sweepEveryCell();
    requireAgreement("the L1 error of the sweeps", sweep.error, l1_error, 1e-3);
    if (whole.error > l1_error) throw new Error(`the L1 error is ${whole.error}, but the baseline has ${l1_error}`);
    const pace = `${((STEPS * CELLS ** 2) / sweep.seconds).toExponential(1)} cell updates a second; gcc ${flags}`;
    const errors = `L1 ${whole.error.toExponential(1)} in ${whole.steps} steps, against ${l1_error.toExponential(1)} in ${STEPS}`;
    return [
      { title: "two-coordinate sweep, every cell", product: sweep.seconds, baseline, target: 0.5, note: pace },
      { title: "two coordinates, whole problem", product: whole.seconds, baseline, target: 1, note: errors },
    ];
  },
};
