// The energy of two bodies. Each solution is that of the isolated body plus a polarization δ, and by reciprocity
// W = 2πK ε2 Σ ⟨isolated + δ, ψ0⟩, where ψ0 is the field of the isolated partner. No large numbers are subtracted.
import { ComputationError } from "@ostwald/numerics";
import { checkpoint } from "@ostwald/numerics/internal";
import { invertPose, type Pose, place } from "../body";
import { sumWithinTree } from "../multipole/multipole-sum";
import { buildOctree } from "../multipole/octree";
import { add, distance, scale } from "../surface/vector";
import { type Coupling, couple, pairing } from "./coupling";
import { requireApart } from "./crossing";
import { type Effort, gmres } from "./gmres";
import { COULOMB } from "./medium";
import { type BodyOperator, scaleHalves } from "./operator";
import type { SolvedBody } from "./solved-body";

export { surfacesCross } from "./crossing";

/** In kJ/mol, relative to infinite separation. */
export interface PairEnergy {
  readonly energy: number;
  /** The part without mutual polarization, which `screenedPairEnergy` approximates. */
  readonly unpolarized: number;
}

export interface PairOptions {
  /** Of the iterations, relative to the sizes of the energy's two parts. Default 1e-3. */
  readonly tolerance?: number;
  /** Solve both bodies at once under one tree, and not in turn. */
  readonly singleTree?: boolean;
  readonly effort?: Effort;
}

interface PairProblem {
  readonly first: BodyOperator;
  readonly second: BodyOperator;
  readonly coupling: Coupling;
  /** ψ0 on each body. */
  readonly fields: readonly [Float64Array, Float64Array];
  readonly tolerance: number;
  readonly effort: Effort;
}

const MOST_TURNS = 200;

function join(...parts: Float64Array[]): Float64Array {
  const joined = new Float64Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => {
    joined.set(part, at);
    return at + part.length;
  }, 0);
  return joined;
}

/**
 * Σ ⟨δ, ψ0⟩ by solving the bodies in turn, each with its own factors or tree (Kim and Song 2011, eq 41 and 42).
 * Each turn answers the field that is new since the body's last. The turns' energies add up to the whole, and from the
 * third on they fall geometrically.
 */
function polarizeInTurn(
  { first, second, coupling, fields, tolerance, effort }: PairProblem,
  unpolarized: number,
): number {
  let field = fields[0];
  let sum = 0;
  let previous = 0;
  for (let turn = 0; turn < MOST_TURNS; turn++) {
    checkpoint({ signal: effort.signal }, 0);
    const [body, outgoing] = turn % 2 === 0 ? [first, coupling.onSecond] : [second, coupling.onFirst];
    // A small echo needs few digits.
    const accuracy =
      turn < 2 ? tolerance : Math.min(0.05, (tolerance * (Math.abs(unpolarized) + Math.abs(sum))) / Math.abs(previous));
    const response = body.respond(field, accuracy, effort);
    const energy = pairing(body, response, field);
    sum += energy;
    const fall = turn < 2 ? 0.3 : Math.min(Math.abs(energy / previous), 0.9);
    const rest = (energy * fall) / (1 - fall);
    if (turn > 0 && Math.abs(rest) <= tolerance * (Math.abs(unpolarized) + Math.abs(sum)))
      return turn < 2 ? sum : sum + rest;
    previous = energy;
    field = outgoing.field(response);
    if (turn === 0) field = field.map((value, i) => value + fields[1][i]);
  }
  throw new ComputationError(
    "not-converged",
    "the mutual polarization did not settle. Try a wider gap, or a higher density.",
  );
}

/** Σ ⟨δ, ψ0⟩ by one GMRES run over both bodies (eq 40). With outward normals on both, the kernel with salt is the same within and between them. */
function polarizeTogether({ first, second, coupling, fields, tolerance, effort }: PairProblem): number {
  const [m, n] = [first.panels.count, second.panels.count];
  const salty = sumWithinTree(buildOctree(join(first.panels.points, coupling.placed)), first.medium.kappa);
  const product = (x: Float64Array): Float64Array => {
    const [a, b] = [x.subarray(0, 2 * m), x.subarray(2 * m)];
    const [fromA, fromB] = [first.outerDensities(a), second.outerDensities(b)];
    const all = salty(join(fromA.subarray(0, m), fromB.subarray(0, n), fromA.subarray(m), fromB.subarray(n)));
    const onA = coupling.onFirst.addNear(fromB, join(all.subarray(0, m), all.subarray(m + n, 2 * m + n)));
    const onB = coupling.onSecond.addNear(fromA, join(all.subarray(m, m + n), all.subarray(2 * m + n)));
    return join(first.balance(first.product(a, onA)), second.balance(second.product(b, onB)));
  };
  const sides = join(...[first, second].map((body, k) => body.balance(scaleHalves(fields[k], body.ratio, 1))));
  const x = gmres(product, sides, tolerance, effort);
  return pairing(first, x.subarray(0, 2 * m), fields[0]) + pairing(second, x.subarray(2 * m), fields[1]);
}

/** Whether the bodies are so close that turns between two trees would be slower than one tree around both. */
export function areClose(first: SolvedBody, second: SolvedBody, pose: Pose): boolean {
  const [a, b] = [first, second].map(({ region: { lower, upper, spheres } }) => {
    const centre = scale(add(lower, upper), 0.5);
    return { centre, radius: spheres.reduce((most, s) => Math.max(most, distance(centre, s.centre) + s.radius), 0) };
  });
  return distance(a.centre, place(pose, b.centre)) - a.radius - b.radius < 0.5 * Math.min(a.radius, b.radius);
}

/** The two may be the same object, and must share a medium. Throws `crossing-surfaces`. */
export function coupledPairEnergy(
  first: SolvedBody,
  second: SolvedBody,
  pose: Pose,
  options: PairOptions = {},
): PairEnergy {
  if (first.operator.panels.largestRadius < second.operator.panels.largestRadius) {
    return coupledPairEnergy(second, first, invertPose(pose), options);
  }
  requireApart(first, second, pose);
  const { tolerance = 1e-3, effort = { iterations: 0 } } = options;
  const coupling = couple(first.operator, second.operator, pose);
  const fields = [coupling.onFirst.field(second.solution), coupling.onSecond.field(first.solution)] as const;
  const unpolarized =
    pairing(first.operator, first.solution, fields[0]) + pairing(second.operator, second.solution, fields[1]);
  const problem = { first: first.operator, second: second.operator, coupling, fields, tolerance, effort };
  const polarized = options.singleTree ? polarizeTogether(problem) : polarizeInTurn(problem, unpolarized);
  const unit = 2 * Math.PI * COULOMB * first.operator.medium.outside;
  return { energy: unit * (unpolarized + polarized), unpolarized: unit * unpolarized };
}
