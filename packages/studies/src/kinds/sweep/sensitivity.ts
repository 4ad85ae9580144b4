// How much an output depends on one input, from independent random points.
import { meanOf } from "@ostwald/numerics/internal";
import type { Cell } from "../../result";

export function squaresAboutMean(values: readonly number[]): number {
  const mean = meanOf(values);
  return values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
}

/** From 0. Equal values share the mean of their ranks. */
function ranksOf(values: readonly number[]): number[] {
  const order = [...values.keys()].sort((a, b) => values[a] - values[b]);
  const ranks = new Array<number>(values.length);
  for (let from = 0, to = 0; from < order.length; from = to) {
    while (to < order.length && values[order[to]] === values[order[from]]) to++;
    for (let i = from; i < to; i++) ranks[order[i]] = (from + to - 1) / 2;
  }
  return ranks;
}

/** Spearman's coefficient. NaN if either is constant. */
export function rankCorrelation(inputs: readonly number[], outputs: readonly number[]): number {
  const [x, y] = [inputs, outputs].map(ranksOf);
  const middle = (x.length - 1) / 2;
  const products = x.reduce((sum, rank, i) => sum + (rank - middle) * (y[i] - middle), 0);
  return products / Math.sqrt(squaresAboutMean(x) * squaresAboutMean(y));
}

/** Words are their own groups. Numbers fall into about √n groups of neighbours. */
function groupsOf(inputs: readonly Cell[]): readonly Cell[] {
  const count = Math.ceil(Math.sqrt(inputs.length));
  if (!inputs.every((cell) => typeof cell === "number") || new Set(inputs).size <= count) return inputs;
  return ranksOf(inputs).map((rank) => Math.floor((rank * count) / inputs.length));
}

/**
 * The first-order Sobol index, Var(E[y | x]) / Var(y): one less the variance within groups of like inputs over the whole
 * variance. The variances are unbiased, so an input without effect gives a value near zero, of either sign. The error is
 * that of a ratio of two means.
 */
export function varianceShare(inputs: readonly Cell[], outputs: readonly number[]): { share: number; error: number } {
  const groups = new Map<Cell, number[]>();
  for (const [i, group] of groupsOf(inputs).entries()) {
    if (groups.has(group)) groups.get(group)?.push(outputs[i]);
    else groups.set(group, [outputs[i]]);
  }
  const n = outputs.length;
  const [mean, whole] = [meanOf(outputs), squaresAboutMean(outputs) / (n - 1)];
  const within = [...groups.values()].reduce((sum, group) => sum + squaresAboutMean(group), 0) / (n - groups.size);
  const ratio = within / whole;
  const influences = [...groups.values()].flatMap((group) => {
    const own = meanOf(group);
    return group.map((y) => ((y - own) ** 2 - ratio * (y - mean) ** 2) / whole);
  });
  return { share: 1 - ratio, error: Math.sqrt(squaresAboutMean(influences) / (n - 1) / n) };
}
