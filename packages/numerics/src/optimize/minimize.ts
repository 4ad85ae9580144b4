import { ComputationError, type Warning } from "../errors";
import { requireInteger, requireKnownKeys, show } from "../validate";
import { requireBetween, requireFunction } from "./bounds";
import { ProgramModel } from "./program-model";
import { Sqp, type SqpSettings } from "./sqp";
import type { MinimizeOptions, MinimizeStatus, Minimum, NonlinearProgram } from "./types";

/** Finds a local minimum of a smooth function under constraints, by sequential quadratic programming. */
export function minimize(program: NonlinearProgram, options: MinimizeOptions = {}): Minimum {
  requireKnownKeys(options, [], ["tolerance", "maxIterations", "signal", "onProgress"]);
  const { signal, onProgress } = options;
  if (onProgress !== undefined) requireFunction(onProgress, ["onProgress"]);
  const maxIterations = requireInteger(options.maxIterations ?? 300, ["maxIterations"], 0, 1e6);
  const model = new ProgramModel(program);
  const usual = Math.min(Math.max(1e-8, 10 * model.slopeNoise), 0.1);
  const tolerance = requireBetween(options.tolerance ?? usual, ["tolerance"], 1e-14, 0.1);
  const feasibility = Math.min(tolerance, Math.max(1e-8, 10 * model.valueNoise));
  const settings = { tolerance, feasibility, maxIterations, signal, onProgress };
  let found = descend(model, model.start, settings, 0);
  if (!found) throw noStart(model);
  const unmoved = found.status === "optimal" && found.cost.iterations === 0 && maxIterations > 0;
  if (found.status === "infeasible" || unmoved) {
    // A level point need not be a least one, as the origin shows for −x² and for the violation of x y = 1.
    const { lower, upper, scale } = model;
    const nudged = found.x.map((value, j) => {
      const move = (0.01 * scale[j] * (2 + Math.sin(j + 1))) / 3;
      return value + move <= upper[j] ? value + move : Math.max(value - move, lower[j]);
    });
    const { iterations } = found.cost;
    const rest = { ...settings, maxIterations: maxIterations - iterations, onProgress: undefined };
    const promising = !unmoved || model.evaluate(nudged, new Float64Array(model.m)) < found.objective;
    const second = promising ? descend(model, nudged, rest, iterations) : undefined;
    const better = second?.violated.length === 0 && (!unmoved || second.objective < found.objective);
    const cost = { iterations: (second ?? found).cost.iterations, evaluations: model.evaluations };
    found = { ...(better ? second : found), cost };
  }
  onProgress?.(1);
  return found;
}

function descend(model: ProgramModel, start: Float64Array, settings: SqpSettings, spent: number): Minimum | undefined {
  const sqp = new Sqp(model);
  const { point } = sqp;
  point.x.set(start);
  const status = sqp.solve(settings);
  if (status === "failed") return undefined;
  const shares = Array.from(point.rows, (value, i) => point.excess(i, value) / model.rowScale[i]);
  const violated = [...shares.keys()].filter((i) => shares[i] > settings.feasibility);
  violated.sort((i, k) => shares[k] - shares[i]);
  const worst = violated.length > 0 ? ` Constraint ${violated[0]} is ${show(point.rows[violated[0]])}.` : "";
  return {
    status,
    x: point.x,
    objective: point.objective,
    constraints: point.rows,
    multipliers: point.multipliers.slice(model.n),
    boundMultipliers: point.multipliers.slice(0, model.n),
    optimality: sqp.optimality,
    violation: point.violation(),
    violated,
    cost: { iterations: spent + sqp.iterations, evaluations: model.evaluations },
    warnings: warningsOf(status, sqp.optimality, worst),
  };
}

function warningsOf(status: MinimizeStatus, optimality: number, worst: string): Warning[] {
  if (status === "optimal") return [];
  const residual = `The optimality residual is ${show(optimality)}.${worst}`;
  const messages = {
    infeasible: `No point near the search meets the constraints.${worst} Loosen them, or try another start.`,
    stalled: `No step improves on this point. ${residual} If the functions are noisy, give their precision.`,
    "iteration-limit": `The iterations ran out. ${residual} Raise maxIterations, or bound the variables.`,
  };
  return [{ code: status, message: messages[status] }];
}

function noStart({ fault }: ProgramModel): ComputationError {
  const cause = fault ? ` (${fault.message})` : "";
  const detail = `the objective, a constraint or a derivative is not finite here${cause}. Check that evaluate writes every constraint, or try another start`;
  return new ComputationError("not-finite", detail, ["start"]);
}
