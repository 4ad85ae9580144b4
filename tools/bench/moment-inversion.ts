// Moment inversion against moment-inversion.c, on the same sets and with the same checksum.
import { GCProfiler, getHeapStatistics } from "node:v8";
import { createBatchInverter, invertMoments, type RuleArrays } from "@ostwald/quadrature";
import { runC } from "./baselines";
import { type Benchmark, type Comparison, requireAgreement, timeBest } from "./benchmark";

const SETS = 4096;
const PASSES = 50;
const ROUNDS = 5;

interface BaselineReport {
  readonly inversions_per_second: { readonly n3: number; readonly n5: number };
  readonly checksum: number;
}

/** The baseline's gamma distributions, 2n moments of each. */
function drawSets(sets: number, n: number): Float64Array {
  let state = 1;
  const uniform = (): number => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  const moments = new Float64Array(2 * n * sets);
  for (let at = 0; at < moments.length; at += 2 * n) {
    moments[at] = 10 ** (6 + 8 * uniform());
    const mean = 10 ** (-7 + 4 * uniform());
    const shape = 1 + 19 * uniform();
    for (let k = 1; k < 2 * n; k++) moments[at + k] = (moments[at + k - 1] * (shape + k - 1) * mean) / shape;
  }
  return moments;
}

function ruleArrays(sets: number, n: number): RuleArrays {
  const [nodes, weights] = [new Float64Array(sets * n), new Float64Array(sets * n)];
  return { nodes, weights, counts: new Uint8Array(sets), statuses: new Uint8Array(sets) };
}

/** The baseline's checksum, summed over the sets. */
function checksumOf(moments: Float64Array, n: number, nodes: Float64Array, weights: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < nodes.length; at += n) {
    const perSize = moments[2 * at] / moments[2 * at + 1];
    const perCount = 1 / moments[2 * at];
    for (let i = 0; i < n; i++) sum += (i + 1) * (nodes[at + i] * perSize + weights[at + i] * perCount);
  }
  return sum;
}

/** Each way to call the product prepares one pass over the sets, which returns the sum of their checksums. */
type Caller = (moments: Float64Array, n: number) => () => number;

function eachSet(moments: Float64Array, n: number, checksum: (set: Float64Array) => number): () => number {
  const sets = Array.from({ length: SETS }, (_, set) => moments.subarray(2 * n * set, 2 * n * (set + 1)));
  return () => sets.reduce((sum, set) => sum + checksum(set), 0);
}

const wholeBatch: Caller = (moments: Float64Array, n: number): (() => number) => {
  const invert = createBatchInverter(n);
  const rules = ruleArrays(SETS, n);
  return () => {
    invert(moments, rules);
    return checksumOf(moments, n, rules.nodes, rules.weights);
  };
};

const batchOfOne: Caller = (moments: Float64Array, n: number): (() => number) => {
  const invert = createBatchInverter(n);
  const rules = ruleArrays(1, n);
  return eachSet(moments, n, (set) => {
    invert(set, rules);
    return checksumOf(set, n, rules.nodes, rules.weights);
  });
};

const plainCall: Caller = (moments: Float64Array, n: number): (() => number) =>
  eachSet(moments, n, (set) => {
    const { nodes, weights } = invertMoments(set);
    return checksumOf(set, n, nodes, weights);
  });

function measure(caller: Caller, n: number): { seconds: number; checksum: number } {
  const pass = caller(drawSets(SETS, n), n);
  const { seconds, result } = timeBest(ROUNDS, () => {
    let sum = 0;
    for (let i = 0; i < PASSES; i++) sum += pass();
    return sum;
  });
  return { seconds: seconds / (SETS * PASSES), checksum: result / (SETS * PASSES) };
}

/** The memory of a million sets, counting every byte allocated during the call, whether collected or not. */
function millionSets(): Comparison {
  const moments = drawSets(1e6, 3);
  const rules = ruleArrays(1e6, 3);
  const invert = createBatchInverter(3);
  invert(moments, rules);
  const inUse = (): number => getHeapStatistics().used_heap_size + getHeapStatistics().external_memory;
  const profiler = new GCProfiler();
  profiler.start();
  const before = inUse();
  invert(moments, rules);
  let allocated = inUse() - before;
  for (const { beforeGC, afterGC } of profiler.stop().statistics) {
    allocated += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
  }
  const arrays = [moments, ...Object.values(rules)].reduce((sum, array) => sum + array.byteLength, 0);
  return {
    title: "inversion of a million sets, against their arrays",
    product: (arrays + allocated) / 1e6,
    baseline: arrays / 1e6,
    unit: "MB",
    target: 0.99,
    note: `${Math.round(allocated / 1e3)} kB allocated`,
  };
}

function run(): Comparison[] {
  // Each number of nodes is set against the build that is faster for it.
  const builds: BaselineReport[] = [];
  runC("moment-inversion.c", [], (output) => {
    const report: BaselineReport = JSON.parse(output);
    builds.push(report);
    return { seconds: 1 / report.inversions_per_second.n3 };
  });
  const ways: [string, Caller, (number | undefined)[]][] = [
    ["batch inversion", wholeBatch, [1, 0.7]],
    ["batch inversion of one set", batchOfOne, []],
    ["invertMoments", plainCall, [0.25, 0.25]],
  ];
  const comparisons = ways.flatMap(([title, caller, targets]) => {
    const results = [measure(caller, 3), measure(caller, 5)];
    const checksum = results[0].checksum + results[1].checksum;
    requireAgreement(`the checksum of ${title}`, checksum, builds[0].checksum, 1e-9);
    return (["n3", "n5"] as const).map((key, i) => ({
      title: `${title}, ${key[1]} nodes`,
      product: results[i].seconds,
      baseline: 1 / Math.max(...builds.map((build) => build.inversions_per_second[key])),
      target: targets[i],
      note: `checksum ${checksum.toPrecision(12)}`,
    }));
  });
  return [...comparisons, millionSets()];
}

export const momentInversion: Benchmark = { name: "moment-inversion", run };
