import type { Warning } from "../errors";
import { show } from "../validate";
import type { Descent } from "./descend";
import type { Objective, Point } from "./objective";
import { correlationOf, halfWidth, type Uncertainty } from "./uncertainty";

/** Correlation does no harm while every interval is within this share of its value. */
const TIGHT = 0.2;

function listed(names: readonly string[]): string {
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} and ${names.at(-1)}` : names[0];
}

/** What a user must know before relying on a fit. `rivals` are the ends of the other starts. */
export function fitWarnings(
  { axes }: Objective,
  { point, status }: Descent,
  uncertainty: Uncertainty,
  rivals: readonly Pick<Point, "x" | "sumOfSquares">[],
): Warning[] {
  const warnings: Warning[] = [];
  const warn = (code: string, message: string): number => warnings.push({ code, message });
  const names = (group: readonly number[]): string => listed(group.map((j) => axes[j].name));
  const all = [...axes.keys()];
  const relativeWidth = (j: number): number => halfWidth(uncertainty, j) / (axes[j].isLog ? 1 : Math.abs(point.x[j]));
  const { idle, confounded, entangled, degreesOfFreedom, variance, t95 } = uncertainty;

  if (status !== "converged") {
    const cause =
      status === "stalled"
        ? "no step improves it, because the model fails, jumps or is too noisy near these values"
        : "it reached the limit of iterations";
    warn("not-converged", `The fit has not converged: ${cause}. The values and intervals are not reliable.`);
  }
  if (degreesOfFreedom === 0) warn("no-freedom", "There are no more data than parameters, so there are no intervals.");
  for (const j of idle) {
    const hint =
      axes[j].isLog && point.x[j] < axes[j].start - 5 ? "If it may be zero or negative, use a linear scale." : "";
    warn(
      "not-identifiable",
      `The data do not determine ${axes[j].name}: near ${show(axes[j].valueAt(point.x[j]))} it has no effect on the predictions. ${hint || "Fix it, or try another start."}`,
    );
  }
  for (const group of confounded) {
    const finding =
      group.length > 1
        ? `cannot tell ${names(group)} apart: a change in one is undone by changing the rest`
        : `do not determine ${names(group)}`;
    warn("not-identifiable", `The data ${finding}. Other values fit as well. Fix one, or add another kind of data.`);
  }
  const loose = entangled.filter((group) => group.length > 1 && group.some((j) => relativeWidth(j) > TIGHT));
  for (const group of loose) {
    const pairs = group.flatMap((i) => group.filter((j) => j < i).map((j) => correlationOf(uncertainty, i, j)));
    const strongest = Math.max(...pairs.filter(Number.isFinite).map(Math.abs), 0);
    warn(
      "correlated",
      `The data can hardly tell ${names(group)} apart (correlation up to ${Math.min(strongest, 0.999).toFixed(3)}). ` +
        "Use their values together, not one by one. Runs under other conditions would separate them.",
    );
  }
  const bounded = all.filter((j) => point.x[j] === axes[j].lower || point.x[j] === axes[j].upper);
  for (const j of bounded.filter((j) => !idle.includes(j))) {
    const bound = `${point.x[j] === axes[j].lower ? "lower" : "upper"} bound, ${show(axes[j].valueAt(point.x[j]))}`;
    warn(
      "at-bound",
      `${axes[j].name} ended on its ${bound}. The best fit may lie beyond it, and the intervals are rough.`,
    );
  }
  const vague = all.filter((j) => relativeWidth(j) > (axes[j].isLog ? Math.LN10 : 1) && !bounded.includes(j));
  if (vague.length > 0) {
    warn("poorly-determined", `The data say little about ${names(vague)}: the 95% interval is wider than the value.`);
  }
  const apart = all.filter((j) =>
    rivals.some(
      ({ x, sumOfSquares }) =>
        sumOfSquares - point.sumOfSquares < t95 ** 2 * variance &&
        Math.abs(x[j] - point.x[j]) > Math.max(1.5 * halfWidth(uncertainty, j), 1e-3 * axes[j].unitAt(point.x[j])),
    ),
  );
  if (apart.length > 0) {
    warn(
      "several-optima",
      `Another start fits about as well with ${names(apart)} outside the intervals. Compare the starts.`,
    );
  }
  return warnings;
}
