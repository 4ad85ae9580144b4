// One frequency of the fluctuation energy of polarizable dipoles in two vacuum cavities (Kim and Song 2011, eq 28):
//   ln det(A(∞)⁻¹ A(R)) + ln det(1 - M12 M21),   A = diag(1/α) + G.
// G is the field gradient of one dipole at another, and M12 the response of cavity 1 to a solution on cavity 2.
// The second term, the cavities' own fluctuations, is lacking in the paper.
import { ComputationError, InputError, lu, Matrix } from "@ostwald/numerics";
import { show, tryCholesky } from "@ostwald/numerics/internal";
import { type Pose, place, type Site, type Vector3 } from "../body";
import { couple, type Incoming } from "../electrostatics/coupling";
import { requireApart } from "../electrostatics/crossing";
import { BodyOperator } from "../electrostatics/operator";
import { Panels } from "../electrostatics/panels";
import { SiteQuadrature } from "../electrostatics/site-field";
import { directSum } from "../multipole/layer-sum";
import type { ExcludedRegion } from "../surface/excluded-region";
import { excludedRegion, meshRegion } from "../surface/mesh";
import { POINT_SIZE } from "../surface/patch";
import { distance, subtract } from "../surface/vector";
import { type Frequency, type PolarizableBody, polarizabilityAt } from "./spectrum";

export interface TermTask {
  readonly first: PolarizableBody;
  /** Absent if it is a copy of the first. */
  readonly second?: PolarizableBody;
  readonly pose: Pose;
  readonly frequency: Frequency;
  readonly density: number;
}

/** In kT, before the frequency's weight. */
export interface DeterminantTerm {
  readonly dipoles: number;
  readonly cavities: number;
  /** The geometric mean of the two bodies' numbers of panels. */
  readonly panels: number;
}

interface Cavity {
  readonly region: ExcludedRegion;
  readonly operator: BodyOperator;
  readonly respond: (fields: Matrix) => Matrix;
  /** The isolated solution for a unit dipole on each sphere and axis, as columns. */
  readonly solutions: Matrix;
  /** The part of G that the surface gives. */
  readonly reaction: Matrix;
}

/** Several matrices of twice this order are held at once. */
const MOST_PANELS = 1500;
const AXES: readonly Vector3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** (δ - 3 r̂r̂)/r³ between the centres, three rows and columns for each; zero for a centre with itself. */
function dipoleTensor(rows: readonly Vector3[], columns: readonly Vector3[]): Matrix {
  return Matrix.of(3 * rows.length, 3 * columns.length, (i, j) => {
    const [a, b] = [rows[Math.floor(i / 3)], columns[Math.floor(j / 3)]];
    const [d, r] = [subtract(a, b), distance(a, b)];
    return a === b ? 0 : (+(i % 3 === j % 3) - (3 * d[i % 3] * d[j % 3]) / (r * r)) / r ** 3;
  });
}

/** diag(1/α) + the dipoles' direct fields. */
function bareMatrix({ spheres }: PolarizableBody, centres: readonly Vector3[], xi: number): Matrix {
  const inverses = spheres.flatMap(({ polarizability }) => AXES.map(() => 1 / polarizabilityAt(polarizability, xi)));
  return dipoleTensor(centres, centres).plus(Matrix.diagonal(inverses));
}

/** Scales the rows of φ and of h, or with `swap` also exchanges them. */
function scaleRows(matrix: Matrix, upper: number, lower: number, swap: boolean = false): Matrix {
  const half = matrix.rows / 2;
  const scaled = new Matrix(matrix.rows, matrix.columns);
  scaled.setBlock(swap ? half : 0, 0, matrix.block(0, 0, half, matrix.columns).scaled(upper));
  scaled.setBlock(swap ? 0 : half, 0, matrix.block(half, 0, half, matrix.columns).scaled(lower));
  return scaled;
}

function fromColumns(columns: readonly Float64Array[]): Matrix {
  return Matrix.from(columns).transpose();
}

function cavityOf({ spheres }: PolarizableBody, { frequency, density }: TermTask): Cavity {
  const region = excludedRegion(spheres);
  const panels = new Panels(meshRegion(region, density));
  if (panels.count > MOST_PANELS) {
    const detail = `the determinant takes up to ${MOST_PANELS} panels a body, and this mesh has ${panels.count}. Lower the density, or use the pairwise sum.`;
    throw new InputError("too-large", detail, ["density"]);
  }
  const operator = new BodyOperator(
    panels,
    { inside: 1, outside: frequency.permittivity, kappa: frequency.kappa },
    "dense",
  );
  const factors = lu(operator.matrix());
  const sites = spheres.flatMap(({ centre }) => AXES.map((dipole): Site => ({ position: centre, charge: 0, dipole })));
  const quadrature = new SiteQuadrature(panels, sites);
  const sources = fromColumns(sites.map((site) => quadrature.fieldOf([site]).field));
  const solutions = factors.solve(sources);
  // The reaction potential is ∮ (F h - φ ∂F/∂ny).
  const reaction = scaleRows(sources, 4 * Math.PI, -4 * Math.PI, true)
    .transpose()
    .times(solutions);
  // The incoming field's own values on the surface send nothing out, by Green's identity. Panels meet that only roughly,
  // so they are taken off: else an error would be left at the high frequencies, where the cavity has no contrast.
  const respond = (fields: Matrix): Matrix => {
    const response = factors.solve(scaleRows(fields, operator.ratio, 1));
    for (let i = 0, k = 0; i < fields.rows; i++) {
      const factor = (i < panels.count ? 1 : operator.ratio) / panels.area(i % panels.count);
      for (let j = 0; j < fields.columns; j++, k++) response.data[k] -= factor * fields.data[k];
    }
    return response;
  };
  return { region, operator, respond, solutions, reaction };
}

/** The matrix that takes a solution on the source's panels to its field on the target's. */
function fieldMatrix(
  incoming: Incoming,
  targets: Float64Array,
  sources: Float64Array,
  { medium, ratio }: BodyOperator,
): Matrix {
  const count = sources.length / POINT_SIZE;
  const densities = new Float64Array(2 * count);
  return fromColumns(
    Array.from({ length: 2 * count }, (_, k) => {
      const source = sources.subarray(POINT_SIZE * (k % count), POINT_SIZE * ((k % count) + 1));
      const own = k < count ? Float64Array.of(1, 0) : Float64Array.of(0, -1 / ratio);
      densities.fill(0)[k] = own[0] + own[1];
      return incoming.addNear(densities, directSum(targets, source, medium.kappa, own));
    }),
  );
}

/** By reciprocity, what fields from outside add to G at the cavity's dipoles: 4π ε ∮ (φ ∂ψ/∂n - ψ h/ε). */
function gradients({ solutions, operator }: Cavity, fields: Matrix): Matrix {
  return scaleRows(solutions, 4 * Math.PI * operator.ratio, -4 * Math.PI, true)
    .transpose()
    .times(fields);
}

function blockDiagonal(a: Matrix, b: Matrix): Matrix {
  const both = new Matrix(a.rows + b.rows, a.columns + b.columns);
  both.setBlock(0, 0, a);
  both.setBlock(a.rows, a.columns, b);
  return both;
}

function unstable(where: string, xi: number): ComputationError {
  const detail = `the dipoles polarize each other without bound ${where}, at the frequency ${show(xi)} eV. Use the pairwise sum or smaller polarizabilities; a very coarse mesh can cause it too.`;
  return new ComputationError("unstable-dipoles", detail);
}

function dipoleTerm(apart: Matrix, change: Matrix, xi: number): number {
  const [far, near] = [apart, apart.plus(change)].map((a) => tryCholesky(a.plus(a.transpose())));
  if (!far || !near) throw unstable(far ? "across the gap" : "within one body", xi);
  return near.logDeterminant - far.logDeterminant;
}

function centresOf({ spheres }: PolarizableBody): Vector3[] {
  return spheres.map(({ centre }) => [centre[0], centre[1], centre[2]]);
}

function inVacuum({ first, second = first, pose, frequency: { xi } }: TermTask): DeterminantTerm {
  const [own, other] = [centresOf(first), centresOf(second).map((centre) => place(pose, centre))];
  const apart = blockDiagonal(bareMatrix(first, own, xi), bareMatrix(second, other, xi));
  const change = new Matrix(apart.rows, apart.rows);
  change.setBlock(0, 3 * own.length, dipoleTensor(own, other));
  change.setBlock(3 * own.length, 0, dipoleTensor(other, own));
  return { dipoles: dipoleTerm(apart, change, xi), cavities: 0, panels: 0 };
}

export function determinantTerm(task: TermTask): DeterminantTerm {
  const { first, second = first, pose, frequency } = task;
  if (frequency.permittivity === 1) return inVacuum(task);
  const one = cavityOf(first, task);
  const two = second === first ? one : cavityOf(second, task);
  requireApart(one, two, pose);
  // Each body's dipoles are along its own axes: the determinant does not care.
  const apart = blockDiagonal(
    bareMatrix(first, centresOf(first), frequency.xi).plus(one.reaction),
    bareMatrix(second, centresOf(second), frequency.xi).plus(two.reaction),
  );
  if (!tryCholesky(apart.plus(apart.transpose()))) throw unstable("within one body", frequency.xi);
  const { onFirst, onSecond, placed } = couple(one.operator, two.operator, pose);
  const toOne = fieldMatrix(onFirst, one.operator.panels.points, placed, two.operator);
  const toTwo = fieldMatrix(onSecond, placed, one.operator.panels.points, one.operator);
  const [m12, m21] = [one.respond(toOne), two.respond(toTwo)];
  const echoes = lu(Matrix.identity(m12.rows).minus(m12.times(m21)));

  // The coupled solutions on both surfaces, for the dipoles of the first body and then of the second.
  const isolated = blockDiagonal(one.solutions, two.solutions);
  const ownOne = isolated.block(0, 0, m12.rows, apart.rows);
  const ownTwo = isolated.block(m12.rows, 0, m21.rows, apart.rows);
  const onOne = echoes.solve(ownOne.plus(m12.times(ownTwo)));
  const onTwo = ownTwo.plus(m21.times(onOne));
  const change = new Matrix(apart.rows, apart.rows);
  change.setBlock(0, 0, gradients(one, toOne.times(onTwo)));
  change.setBlock(one.solutions.columns, 0, gradients(two, toTwo.times(onOne)));
  const panels = Math.sqrt(one.operator.panels.count * two.operator.panels.count);
  return { dipoles: dipoleTerm(apart, change, frequency.xi), cavities: echoes.logDeterminant, panels };
}
