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
    present: (solution, tolerance) => withDoubts({ ...named(solution, model), ...classes }, model, tolerance),
  };
}

function named(solution: Solution, { reported, mass }: JointModel): JointSolution {
  const {
    initial,
    final,
    history,
    initialDistribution: _start,
    distribution: _end,
    standardErrors: errors,
    ...rest
  } = solution;
  const byName = <Value>(values: ArrayLike<Value>): { moments: Record<string, Value>; mass: Value } => ({
    moments: Object.fromEntries(reported.map((orders, k) => [nameOf(orders), values[k]])),
    mass: values[reported.length],
  });
  const snapshot = (row: Snapshot): JointSnapshot => ({ ...row, ...byName(row.moments) });
  return {
    ...rest,
    massFormula: mass.formula,
    initialDistribution: null,
    distribution: null,
    initial: snapshot(initial),
    final: snapshot(final),
    history: { ...history, ...byName(history.moments) },
    ...(errors && {
      standardErrors: {
        final: snapshot(errors.final),
        history: { ...errors.history, ...byName(errors.history.moments) },
        stopTime: errors.stopTime,
      },
    }),
  };
}

/** Adds what the solution itself shows to be wrong with it. */
function withDoubts(solution: JointSolution, { coordinates }: JointModel, tolerance: number): JointSolution {
  const { balanceError, massFormula, final, method } = solution;
  const warnings: Warning[] = [...solution.warnings];
  const limit = Math.max(tolerance, 1e-9);
  if (balanceError > limit) {
    const message =
      `The ledger of ${massFormula} is out by ${show(Number(balanceError.toPrecision(2)))}. Either the rules for merging ` +
      "and breaking do not conserve it, or there are too few nodes to follow it.";
    warnings.push({ code: "mass-not-conserved", message });
  }
  for (const [d, name] of coordinates.entries()) {
    const [number, first, second] = [0, 1, 2].map((order) => final.moments[nameOf(pure(coordinates.length, d, order))]);
    if (!(second / first < ((1 - limit) * first) / number)) continue;
    warnings.push({
      code: "unrealizable-moments",
      message: `${method} ends with a negative variance of ${name}. Use more nodes.`,
    });
  }
  return { ...solution, warnings };
}
