// Li and Christofides 2008, eqs. 15 to 17.
import { boundedLeastSquares, Matrix } from "@ostwald/numerics";
import { Plant } from "../plant";
import type { Course } from "../time/course";
import type { RunSettings } from "../time/feed-law";
import { run } from "../time/run";
import type { Design } from "./regulator";
import type { Task } from "./task";

/**
 * The best feed within the bounds, held over even intervals. It adds to the uncontrolled outlet through the cumulative
 * residence-time distribution, or with a reaction through the step response at the final state.
 */
export function planInput(task: Task, uncontrolled: Course, settings: RunSettings): Design {
  const { holdEdges: edges, lower, upper } = task;
  const { tube, rest, scale, size } = task.plant;
  const count = edges.length - 1;
  const response = run(new Plant(tube, rest, scale, true), { input: () => scale }, new Float64Array(size), edges, {
    ...settings,
    needsOnlyOutlet: true,
  });
  const cumulative = edges.map((t, k) => (k === 0 ? 0 : response.at(t).y / scale));
  const penalty = Math.sqrt(task.inputWeight);
  const { x: plan, residualNorm } = boundedLeastSquares({
    A: Matrix.of(2 * count, count, (i, j) => {
      if (i >= count) return i - count === j ? penalty : 0;
      return i < j ? 0 : cumulative[i - j + 1] - cumulative[i - j];
    }),
    b: new Float64Array(2 * count).map((_, i) => (i < count ? -uncontrolled.at(edges[i + 1]).y : 0)),
    lower: new Float64Array(count).fill(lower),
    upper: new Float64Array(count).fill(upper),
  });
  // A fixed step's time may fall a rounding error short of the edge that it stands for.
  const slack = (tube.stepping?.step ?? 0) / 2;
  const input = (t: number): number => {
    let k = Math.floor(t / edges[1]);
    if (t + slack >= edges[k + 1]) k++;
    else if (t + slack < edges[k]) k--;
    return plan[Math.min(k, count - 1)];
  };
  const jumps = edges.filter((_, k) => k > 0 && k < count && plan[k] !== plan[k - 1]);
  return { law: { input, jumps }, predictedCost: edges[1] * residualNorm ** 2, warnings: [] };
}
