import { InputError, type Warning } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { Method, MethodResult } from "../method";
import type { Snapshot, Solution } from "../solution";
import type { Task } from "../task";
import { verifyJoint } from "./auto";
import { nameOf, pure } from "./orders";
import type { JointModel } from "./problem/model";
import { prepareJoint } from "./problem/prepare";
import type { JointProblem } from "./problem/problem";
import type { JointSnapshot, JointSolution } from "./solution";

export function jointTask(problem: JointProblem, method: Method): Task<JointSolution> {
  const { name } = method;
  const runJoint = method.runJoint?.bind(method);
  if (!runJoint) {
    const detail = `${name} takes one coordinate, and this problem has ${problem.coordinate.length}. Use auto, finite-volume, cqmom, ecqmom, dqmom or monte-carlo.`;
    throw new InputError("unsupported", detail, ["method"]);
  }
  const { model, rowTimes, warnings } = prepareJoint(problem);
  // A moment method that knows dispersion in one coordinate need not know it in several.
  if (model.dispersion.some(Boolean) && name !== "finite-volume" && name !== "monte-carlo") {
    const detail = `${name} cannot solve dispersion in several coordinates. Use finite-volume or monte-carlo.`;
    throw new InputError("unsupported", detail, ["dispersion"]);
  }
  let classes: MethodResult["jointDistributions"];
  return {
    rowTimes,
    warnings,
    massPlace: model.reported.length,
    run(settings) {
      const result = runJoint(model, settings);
      classes = result.jointDistributions;
      return result;
    },
    verify: (result, settings) => verifyJoint(model, result, settings),
    present(solution, tolerance) {
      const own = { ...named(solution, model), ...classes };
      return { ...own, warnings: [...own.warnings, ...doubtsOf(own, [own.final.moments], model, tolerance)] };
    },
  };
}

/** `values` belong to the reported moments, and then to the mass. */
export function byName<Value>(
  { reported }: JointModel,
  values: ArrayLike<Value>,
): { moments: Record<string, Value>; mass: Value } {
  return {
    moments: Object.fromEntries(reported.map((orders, k) => [nameOf(orders), values[k]])),
    mass: values[reported.length],
  };
}

function named(solution: Solution, model: JointModel): JointSolution {
  const {
    initial,
    final,
    history,
    initialDistribution: _start,
    distribution: _end,
    standardErrors: errors,
    ...rest
  } = solution;
  const snapshot = (row: Snapshot): JointSnapshot => ({ ...row, ...byName(model, row.moments) });
  return {
    ...rest,
    massFormula: model.mass.formula,
    initialDistribution: null,
    distribution: null,
    initial: snapshot(initial),
    final: snapshot(final),
    history: { ...history, ...byName(model, history.moments) },
    ...(errors && {
      standardErrors: {
        final: snapshot(errors.final),
        history: { ...errors.history, ...byName(model, errors.history.moments) },
        stopTime: errors.stopTime,
      },
    }),
  };
}

/** What a result itself shows to be wrong with it. `rows` are the sets of moments at which it ends. */
export function doubtsOf(
  { balanceError, method }: Pick<Solution, "balanceError" | "method">,
  rows: readonly JointSnapshot["moments"][],
  { coordinates, mass }: JointModel,
  tolerance: number,
): Warning[] {
  const warnings: Warning[] = [];
  const limit = Math.max(tolerance, 1e-9);
  if (balanceError > limit) {
    const message =
      `The ledger of ${mass.formula} is out by ${show(Number(balanceError.toPrecision(2)))}. Either the rules for merging ` +
      "and breaking do not conserve it, or there are too few nodes to follow it.";
    warnings.push({ code: "mass-not-conserved", message });
  }
  for (const [d, name] of coordinates.entries()) {
    const [number, first, second] = [0, 1, 2].map((order) => nameOf(pure(coordinates.length, d, order)));
    if (!rows.some((row) => row[second] / row[first] < ((1 - limit) * row[first]) / row[number])) continue;
    warnings.push({
      code: "unrealizable-moments",
      message: `${method} ends with a negative variance of ${name}. Use more nodes.`,
    });
  }
  return warnings;
}
