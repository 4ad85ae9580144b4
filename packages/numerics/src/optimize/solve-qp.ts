import { requireMatrix, requireSymmetric, requireVector } from "../algebra/matrix";
import { dot, largestSize } from "../algebra/vectors";
import { InputError } from "../errors";
import { invalidValue, requireKnownKeys } from "../validate";
import { requireBetween, requireBounds, requireEach } from "./bounds";
import { DenseQp, excessOf } from "./dense-qp";
import type { QpOptions, QpSolution, QuadraticProgram } from "./types";

const KEYS = ["hessian", "gradient", "lower", "upper", "rows", "rowLower", "rowUpper", "rowPenalty"];
const MOST_PROXIMAL_STEPS = 500;

/** Solves a dense convex quadratic program. */
export function solveQp(program: QuadraticProgram, options: QpOptions = {}): QpSolution {
  const qp = load(program, options);
  const { n, m, x, lower, upper, penalty } = qp;
  const [hessian, gradient] = [qp.hessian.slice(), qp.gradient.slice()];
  const { status, iterations } = qp.factor(1e-11)
    ? { status: qp.solve(), iterations: qp.iterations }
    : solveSemidefinite(qp, hessian, gradient);
  let objective = 0;
  for (let j = 0; j < n; j++) x[j] = Math.min(Math.max(x[j], lower[j]), upper[j]);
  for (let j = 0; j < n; j++) objective += x[j] * (gradient[j] + dot(x, hessian.subarray(j * n)) / 2);
  for (let i = n; i < n + m; i++) {
    if (penalty[i] < Infinity) objective += penalty[i] * excessOf(qp.valueOf(i), lower[i], upper[i]);
  }
  const [boundMultipliers, multipliers] = [qp.multipliers.slice(0, n), qp.multipliers.slice(n)];
  return { status, x, objective, multipliers, boundMultipliers, cost: { iterations } };
}

function load(program: QuadraticProgram, options: QpOptions): DenseQp {
  requireKnownKeys(program, [], KEYS);
  requireKnownKeys(options, [], ["warmStart"]);
  const hessian = requireSymmetric(program.hessian, ["hessian"]);
  const none = program.rows === undefined || (Array.isArray(program.rows) && program.rows.length === 0);
  const rows = none ? undefined : requireMatrix(program.rows, ["rows"]);
  const [n, m] = [hessian.rows, rows?.rows ?? 0];
  if (rows && rows.columns !== n) throw invalidValue(["rows", 0], `a row of length ${n}`, rows.columns);
  if (rows && program.rowLower === undefined && program.rowUpper === undefined)
    throw invalidValue(["rowUpper"], "bounds for the rows, here or in rowLower", undefined);
  const qp = new DenseQp(n, m);
  qp.hessian.set(hessian.data);
  qp.gradient.set(requireVector(program.gradient, ["gradient"], n));
  qp.rows.set(rows?.data ?? []);
  const bounds = requireBounds(program.lower, program.upper, n);
  const rowBounds = requireBounds(program.rowLower, program.rowUpper, m, ["rowLower", "rowUpper"]);
  qp.lower.set([...bounds[0], ...rowBounds[0]]);
  qp.upper.set([...bounds[1], ...rowBounds[1]]);
  if (program.rowPenalty !== undefined) {
    const costs = requireEach(program.rowPenalty, ["rowPenalty"], m, (v, path) => requireBetween(v, path, 0, Infinity));
    qp.penalty.set(costs, n);
  }
  const { warmStart } = options;
  if (warmStart !== undefined) {
    qp.multipliers.set(requireVector(warmStart?.boundMultipliers, ["warmStart", "boundMultipliers"], n));
    qp.multipliers.set(requireVector(warmStart.multipliers, ["warmStart", "multipliers"], m), n);
  }
  return qp;
}

/** The proximal-point method: a run of strictly convex programs, each drawn weakly towards the last solution. */
function solveSemidefinite(
  qp: DenseQp,
  hessian: Float64Array,
  gradient: Float64Array,
): { status: QpSolution["status"]; iterations: number } {
  const { n, x } = qp;
  const pull = proximalWeights(qp);
  for (let j = 0; j < n; j++) qp.hessian[j * n + j] += pull[j];
  if (!qp.factor() || gradient.some((_, j) => hessian[j * n + j] < 0)) {
    const detail = "is not positive semidefinite. For a local minimum of a program that is not convex, use minimize";
    throw new InputError("not-convex", detail, ["hessian"]);
  }
  const centre = new Float64Array(n);
  let iterations = 0;
  for (let round = 0; round < MOST_PROXIMAL_STEPS; round++) {
    for (let j = 0; j < n; j++) qp.gradient[j] = gradient[j] - pull[j] * centre[j];
    const status = qp.solve();
    iterations += qp.iterations;
    if (status !== "optimal") return { status, iterations };
    const move = x.map((value, j) => value - centre[j]);
    // The pull is all that the optimality conditions lack.
    const pulls = move.map((value, j) => value * Math.sqrt(pull[j]));
    const slopes = gradient.map(
      (g, j) => (Math.abs(g) + Math.abs(dot(x, hessian.subarray(j * n)))) / Math.sqrt(pull[j]),
    );
    const strongest = largestSize(pulls);
    const still = move.every((value, j) => Math.abs(value) <= 1e-15 * Math.abs(x[j]));
    if (still || strongest <= 1e-13 * largestSize(slopes)) return { status, iterations };
    for (let j = 0; j < n; j++) if (Math.abs(pulls[j]) < 1e-10 * strongest) move[j] = 0;
    // Once the curved directions have settled, what is left of the move is worth following to its end.
    const reach = round % 4 === 3 ? descentLength(qp, hessian, gradient, move) : 0;
    if (reach === Infinity) return { status: "unbounded", iterations };
    for (let j = 0; j < n; j++) centre[j] = x[j] + reach * move[j];
  }
  return { status: "iteration-limit", iterations };
}

/** A small share of each variable's own curvature or, where it has none, of what its slope and its bounds suggest. */
function proximalWeights({ n, hessian, gradient, lower, upper }: DenseQp): Float64Array {
  const steepest = largestSize(gradient) || 1;
  return gradient.map((slope, j) => {
    const range = upper[j] - lower[j];
    const extent = range > 0 && range < 1e15 ? range : 1;
    return 1e-7 * hessian[j * n + j] || (1e-4 * (Math.abs(slope) || steepest)) / extent;
  });
}

/** How many times over `move` can be added to x while the objective falls and no constraint is crossed. */
function descentLength(qp: DenseQp, hessian: Float64Array, gradient: Float64Array, move: Float64Array): number {
  const { n, m, x, lower, upper, penalty } = qp;
  const bend = move.map((_, j) => dot(move, hessian.subarray(j * n)));
  const diagonal = move.reduce((sum, value, j) => sum + hessian[j * n + j] * value * value, 0);
  const curved = dot(bend, move) > 1e-14 * diagonal;
  let slope = dot(gradient, move) + (curved ? dot(bend, x) : 0);
  let reach = Infinity;
  for (let i = 0; i < n + m; i++) {
    const row = i < n ? undefined : qp.rows.subarray((i - n) * n, (i - n + 1) * n);
    const rate = row ? dot(row, move) : move[i];
    const terms = row ? row.reduce((sum, entry, j) => sum + Math.abs(entry * move[j]), 0) : 0;
    if (Math.abs(rate) <= 1e-11 * terms) continue;
    const value = qp.valueOf(i);
    const room = ((rate > 0 ? upper[i] : lower[i]) - value) / rate;
    if (room > 0) reach = Math.min(reach, room);
    else if (penalty[i] === Infinity) return 0;
    else slope += penalty[i] * Math.abs(rate);
  }
  if (!(slope < 0)) return 0;
  return curved ? Math.min(reach, -slope / dot(bend, move)) : reach;
}
