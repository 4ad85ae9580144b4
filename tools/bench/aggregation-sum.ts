// The sum over all pairs of cells in WebAssembly, against its TypeScript twin. Both use a stored table of the kernel.
import { directSumAndTwin } from "../../packages/pbe-solvers/test/sectional/pair-sum-twin";
import { type Benchmark, type Comparison, requireAgreement, timeBest } from "./benchmark";

const ROUNDS = 12;
const PAIRS_PER_ROUND = 2e7;

/** Differential sedimentation, which has no low rank. */
function kernel(x: number, y: number): number {
  const [a, b] = [Math.cbrt(x), Math.cbrt(y)];
  return (a + b) ** 2 * Math.abs(a * a - b * b);
}

function compare(spacing: "uniform" | "geometric", cells: number): Comparison {
  const { sum, twin, counts } = directSumAndTwin(spacing, cells, kernel);
  const sums = Math.ceil((2 * PAIRS_PER_ROUND) / cells ** 2);
  const timeOne = (action: () => void): number =>
    timeBest(1, () => {
      for (let i = 0; i < sums; i++) action();
    }).seconds / sums;
  let [product, baseline] = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) {
    product = Math.min(
      product,
      timeOne(() => sum.evaluate(kernel, false, counts, cells)),
    );
    baseline = Math.min(
      baseline,
      timeOne(() => twin.evaluate(counts)),
    );
  }
  for (let i = 0; i < cells; i++) {
    requireAgreement(`the birth rate of cell ${i}`, sum.births[i], twin.births[i], 1e-10);
    requireAgreement(`the loss rate of cell ${i}`, sum.lossRates[i], twin.lossRates[i], 1e-10);
  }
  const note = `${((2e9 * product) / cells ** 2).toFixed(2)} ns a pair`;
  return { title: `aggregation sum, ${cells} ${spacing} cells`, product, baseline, target: 2.5, note };
}

export const aggregationSum: Benchmark = {
  name: "aggregation-sum",
  run: () => [compare("uniform", 2000), compare("geometric", 2000)],
};
