import type { JointClasses, JointSolution } from "@ostwald/pbe-solvers";
import type { Findings } from "../../../findings";
import type { Classes, Figure } from "../../../report/figure";
import type { Axes } from "./axes";

/** The most rows of a table in two coordinates, and in one. Neighbouring cells are joined until they fit. */
const MOST_CELLS = 10_000;
const MOST_CLASSES = 1000;
/** The cells that get no row hold together at most this share of the number, and of each third moment. */
const LEFT_OUT = 1e-9;

/** Adds the distributions of a method that has them, and returns their figures. */
export function addDistributions(axes: Axes, solution: JointSolution, findings: Findings): Figure[] {
  const { distribution, initialDistribution } = solution;
  if (!distribution || !initialDistribution) return [];
  const { names } = axes;
  const marginals = names.map((): Classes[] => []);
  const maps: Figure[] = [];
  const stages = [
    { table: "distribution", suffix: "Distribution", label: "End", classes: distribution },
    { table: "initialDistribution", suffix: "InitialDistribution", label: "Start", classes: initialDistribution },
  ];
  for (const { table, suffix, label, classes } of stages) {
    addCells(findings, table, axes, classes);
    for (const [d, name] of names.entries()) addMarginal(findings, name + suffix, axes, classes, d);
    if (classes.count.length === 0) continue;
    for (const [d, name] of names.entries()) {
      marginals[d].push({
        mark: "density",
        table: name + suffix,
        lower: "lower",
        upper: "upper",
        amount: "count",
        label,
      });
    }
    const [x, y] = names.map((name): [string, string] => [`${name}Lower`, `${name}Upper`]);
    maps.push({
      title: `${label}: number density over its peak`,
      x: { label: names[0] },
      y: { label: names[1] },
      series: [{ mark: "map", table, xEdges: x, yEdges: y, weight: "count" }],
    });
  }
  const curves = names.map(
    (name, d): Figure => ({
      title: `Distribution of ${name} by number`,
      x: { label: name },
      y: { label: "Number" },
      series: marginals[d],
    }),
  );
  return maps.length > 0 ? [maps[0], ...curves, ...maps.slice(1)] : [];
}

function addMarginal(findings: Findings, table: string, axes: Axes, classes: JointClasses, axis: number): void {
  const [edges, counts] = [classes.edges[axis], classes.marginals[axis]];
  const size = Math.max(Math.ceil(counts.length / MOST_CLASSES), 1);
  const joined = joinedEdges(edges, size);
  const sums = new Float64Array(joined.length - 1);
  for (const [i, count] of counts.entries()) sums[Math.floor(i / size)] += count;
  findings.column(table, "lower", joined.slice(0, -1), axes.unitOf(axis));
  findings.column(table, "upper", joined.slice(1), axes.unitOf(axis));
  findings.column(table, "count", sums, axes.momentUnit("m00"));
}

function addCells(findings: Findings, table: string, axes: Axes, classes: JointClasses): void {
  const matters = significance(classes);
  let significant = 0;
  const height = classes.marginals[1].length;
  for (const [at, count] of classes.count.entries())
    if (matters(count, Math.floor(at / height), at % height)) significant++;
  for (let size = Math.max(Math.ceil(Math.sqrt(significant / MOST_CELLS)), 1); ; size++) {
    const edges = classes.edges.map((all) => joinedEdges(all, size));
    const across = edges[1].length - 1;
    const sums = new Map<number, number>();
    for (const [at, count] of classes.count.entries()) {
      const [i, j] = [Math.floor(at / height), at % height];
      const key = Math.floor(i / size) * across + Math.floor(j / size);
      if (matters(count, i, j)) sums.set(key, (sums.get(key) ?? 0) + count);
    }
    if (sums.size > MOST_CELLS) continue;
    const keys = [...sums.keys()].sort((a, b) => a - b);
    for (const [d, name] of axes.names.entries()) {
      const edge = (side: number): number[] =>
        keys.map((key) => edges[d][side + (d === 0 ? Math.floor(key / across) : key % across)]);
      findings.column(table, `${name}Lower`, edge(0), axes.unitOf(d));
      findings.column(table, `${name}Upper`, edge(1), axes.unitOf(d));
    }
    const counts = keys.map((key) => sums.get(key) as number);
    findings.column(table, "count", counts, axes.momentUnit("m00"));
    return;
  }
}

/** Tells whether the count of cell (i, j) is worth a row. */
function significance({ edges, marginals, count }: JointClasses): (count: number, i: number, j: number) => boolean {
  const [across, along] = marginals.map((counts, d) => {
    const cube = (i: number): number => edges[d][i + 1] ** 3;
    const number = counts.reduce((sum, each) => sum + Math.abs(each), 0);
    const third = counts.reduce((sum, each, i) => sum + Math.abs(each) * cube(i), 0);
    return counts.map((_, i) => (LEFT_OUT / count.length) * Math.min(number, third / cube(i)));
  });
  return (each, i, j) => Math.abs(each) > Math.min(across[i], along[j]);
}

function joinedEdges(edges: Float64Array, size: number): Float64Array {
  return edges.filter((_, i) => i % size === 0 || i === edges.length - 1);
}
