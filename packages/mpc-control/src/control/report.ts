import { excessOf, show } from "@ostwald/numerics/internal";
import { clamp } from "../model/dynamics";
import type { ControlStatus, Plan, Violation } from "../problem/types";
import type { Search } from "./search";

const UNSTABLE =
  "The model is too unstable over this horizon for an optimum to be confirmed. Shorten the horizon, or build a stabilizing feedback into the model.";

/** Describes the plan in hand. */
export function report(search: Search, verdict: ControlStatus, cause: string): Plan {
  const { shooting, layout, x, sqp } = search;
  const { trajectory } = shooting;
  search.restore();
  const objective = search.totalCost();
  const length = shooting.moves.lengthAt(x);
  const times = new Float64Array(layout.steps + 1).map((_, k) => trajectory.start + k * length);
  const moves = moveViolations(search, times);
  const violations = [...moves, ...pathViolations(search, times)];
  violations.sort((a, b) => Number(a.soft) - Number(b.soft) || a.step - b.step);
  const doubtful = search.illConditioned && (verdict === "optimal" || verdict === "unconverged");
  let status = doubtful ? "unconverged" : verdict;
  if (status !== "failed" && moves.some(({ soft }) => !soft)) status = "infeasible";
  // Only a model that fails now and then can lose the violation between the search and this prediction.
  if (status === "infeasible" && violations[0]?.soft !== false) status = "failed";
  const searched = status === "optimal" || status === "unconverged";
  const optimality = searched && Number.isFinite(sqp.optimality) ? sqp.optimality : null;
  const message = doubtful && status === "unconverged" ? UNSTABLE : messageOf(status, violations, optimality, cause);
  const inputCount = search.setup.inputs.length;
  return {
    status,
    message,
    times,
    states: trajectory.states.slice(0, shooting.finiteSteps + 1).map((state) => state.slice()),
    inputs: Array.from(layout.offsets, (offset) => x.slice(offset, offset + inputCount)),
    objective: Number.isFinite(objective) ? objective : null,
    optimality,
    violations,
    cost: { iterations: search.iterations, evaluations: trajectory.flow.evaluations },
    warnings: status === "optimal" ? [] : [{ code: status, message }],
  };
}

function moveViolations({ setup, layout, shooting, x, settings }: Search, times: Float64Array): Violation[] {
  const found: Violation[] = [];
  const length = shooting.moves.lengthAt(x);
  for (const step of layout.firstSteps) {
    for (const { name, input, rate, lower, upper, penalty } of setup.moves) {
      const move = shooting.moves.at(x, step, input);
      const at = layout.offsets[step] + input;
      const allowed = settings.feasibility * Math.max(shooting.scale[at], Math.abs(x[at]));
      if (excessOf(move - (rate ?? 0) * length, lower, upper) <= allowed) continue;
      const [value, limit] = rate === undefined ? [move, clamp(move, lower, upper)] : [move / length, rate];
      found.push({ constraint: name, step, time: times[step], limit, value, soft: penalty < Infinity });
    }
  }
  return found;
}

function pathViolations(search: Search, times: Float64Array): Violation[] {
  const { layout, setup, shooting } = search;
  const found: Violation[] = [];
  for (const [r, row] of layout.rows.entries()) {
    if (row.step >= shooting.finiteSteps || search.shortfall(r) === 0) continue;
    const { name, lower, upper, at } = setup.limits[row.limit];
    const step = at === "start" ? row.step : row.step + 1;
    const value = search.rows[layout.linearRows + r];
    const limit = clamp(value, lower, upper);
    found.push({ constraint: name, step, time: times[step], limit, value, soft: !search.isHard(r) });
  }
  return found;
}

function messageOf(status: ControlStatus, violations: Violation[], optimality: number | null, cause: string): string {
  if (status === "failed") return `The model gave no finite prediction: ${cause}.`;
  const [first] = violations;
  const place = first && `at step ${first.step} (t = ${show(first.time)})`;
  if (status === "infeasible") {
    const demand = `${first.constraint} must be at ${first.value > first.limit ? "most" : "least"} ${show(first.limit)}`;
    return `Infeasible: ${demand} ${place}, and the nearest value found is ${show(first.value)}.`;
  }
  const miss = first
    ? ` ${first.constraint} is ${show(first.value)} ${place}, past its ${first.soft ? "soft " : ""}limit of ${show(first.limit)}.`
    : "";
  if (status === "optimal") return `The plan is optimal.${miss}`;
  if (optimality === null) return `The search ran away. If the cost can fall without end, bound the inputs.${miss}`;
  return `The search stopped at an optimality residual of ${show(optimality)}.${miss}`;
}
