import { ComputationError, type FieldPath, InputError, OstwaldError, type Warning } from "@ostwald/numerics";
import { checkpoint, show } from "@ostwald/numerics/internal";
import type { ExcludedRegion } from "../surface/excluded-region";
import { MOST_PANELS, meshRegion, roughArea } from "../surface/mesh";
import type { Effort } from "./gmres";
import { Ladder } from "./ladder";
import { COULOMB } from "./medium";
import { BodyOperator, MOST_DENSE_PANELS, type OperatorMethod } from "./operator";
import { areClose, coupledPairEnergy } from "./pair";
import { Panels } from "./panels";
import {
  checkOptions,
  checkProblem,
  type ElectrostaticsMethod,
  type ElectrostaticsOptions,
  type ElectrostaticsProblem,
  type ElectrostaticsSolution,
} from "./problem";
import { regionOf, type SolvedBody, solveOnPanels } from "./solved-body";

/** Below this many panels, sums over all pairs are faster than the multipole method. */
const LEAST_MULTIPOLE_PANELS = 1800;
/** The factors of n panels cost about as much as n / 70 runs of GMRES. */
const PANELS_PER_SOLVE = 70;
/** Each mesh has about this many times the panels of the last. */
const GROWTH = 1.6;
/** In 1/Å: that of 0.5 M in water. */
const HIGH_KAPPA = 0.233;

/** Lays the errors of `work` at a field of the problem, unless they are an option's. */
function within<Result>(path: FieldPath, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof OstwaldError) || error.path[0] === "density" || error.path[0] === "method") throw error;
    if (error instanceof InputError) throw new InputError(error.code, error.detail, [...path, ...error.path]);
    throw error instanceof ComputationError ? new ComputationError(error.code, error.detail, path) : error;
  }
}

/** A small probe leaves creases, and slits that only finer meshes find. */
function isCreased({ spheres, probeRadius, detailRadius }: ExcludedRegion): boolean {
  return spheres.length > 1 && probeRadius < 0.25 * detailRadius;
}

/** About 23 panels for a whole sphere the size of the details, and 180 for the body at the least. */
function firstDensity(region: ExcludedRegion): number {
  const area = roughArea(region);
  const density = Math.max(1.8 / region.detailRadius ** 2, 180 / area);
  const needed = area * density * GROWTH ** (isCreased(region) ? 3 : 2);
  if (needed <= MOST_PANELS) return density;
  const detail = `its surface of ${show(area)} Å² needs about ${Math.round(needed)} panels, and the limit is ${MOST_PANELS}. Try its residue model, or one chain.`;
  throw new InputError("too-large", detail);
}

function chooseMethod({ method = "auto" }: ElectrostaticsOptions, panels: number, poses: number): OperatorMethod {
  if (method !== "auto") return method === "dense" || method === "direct" ? method : "multipole";
  if (panels <= Math.min(PANELS_PER_SOLVE * (1 + 2 * poses), MOST_DENSE_PANELS / 2)) return "dense";
  return panels < LEAST_MULTIPOLE_PANELS ? "direct" : "multipole";
}

/**
 * On an irregular surface, errors of both signs can hold the solvation energy still over several meshes. They stay below
 * a share of the correction within panels, which is larger if a small probe leaves creases.
 */
function doubtOf({ region, withinPanels }: SolvedBody): number {
  if (region.spheres.length === 1) return 0;
  return Math.abs(withinPanels) * (isCreased(region) ? 1 : 0.25);
}

/** The panels' values, averaged by area around each vertex. */
function vertexPotential({ operator: { panels }, solution }: SolvedBody): Float64Array {
  const { triangles, vertices } = panels.mesh;
  const sums = new Float64Array(vertices.length / 3);
  const areas = new Float64Array(sums.length);
  for (const [corner, vertex] of triangles.entries()) {
    const panel = Math.floor(corner / 3);
    sums[vertex] += panels.area(panel) * solution[panel];
    areas[vertex] += panels.area(panel);
  }
  return sums.map((sum, vertex) => (4 * Math.PI * COULOMB * sum) / areas[vertex]);
}

class Refinement {
  readonly solvation: Ladder;
  readonly pairs: Ladder[];
  readonly pairMethods: ElectrostaticsMethod[] = [];
  readonly effort: Effort;
  readonly tolerance: number;
  /** Of the largest mesh so far. */
  panels = 0;
  private readonly problem: ElectrostaticsProblem;
  private readonly options: ElectrostaticsOptions;
  private readonly shapes: { readonly region: ExcludedRegion; readonly density: number }[];

  constructor(problem: ElectrostaticsProblem, options: ElectrostaticsOptions) {
    this.problem = problem;
    this.options = options;
    this.tolerance = options.tolerance ?? 0.005;
    this.effort = { iterations: 0, signal: options.signal };
    this.shapes = [...new Set(problem.bodies)].map((body, i) =>
      within(["bodies", i], () => {
        const region = regionOf(body, options.probeRadius);
        return { region, density: options.density ?? firstDensity(region) };
      }),
    );
    const repeats = this.shapes.map(({ region }) => (isCreased(region) ? 2 : 1));
    this.solvation = new Ladder(repeats[0]);
    this.pairs = (problem.poses ?? []).map(() => new Ladder(Math.max(...repeats)));
  }

  /** The iterations' own share of the error, which extrapolation may double. */
  get iterationTolerance(): number {
    return this.options.density === undefined ? Math.min(this.tolerance / 20, 1e-3) : 1e-5;
  }

  get errorEstimate(): number {
    return this.pairs.reduce(
      (most, pair) => Math.max(most, pair.errorEstimate),
      Math.max(this.solvation.errorEstimate, 2 * this.iterationTolerance),
    );
  }

  /** Solves what has not yet met the tolerance on meshes of the given level. Gives the first body. */
  step(level: number): SolvedBody {
    const { problem, options, effort, iterationTolerance: tolerance } = this;
    const open = [...(problem.poses ?? []).entries()].filter(([k]) => this.pairs[k].errorEstimate > this.tolerance);
    // The number of levels is not known, so progress only nears its end.
    const report = (share: number): void => checkpoint(options, 1 - 4 / (3 + GROWTH ** (level + share)));
    report(0);
    const meshes = this.shapes
      .slice(0, open.length > 0 ? 2 : 1)
      .map(({ region, density }, i) =>
        within(["bodies", i], () => new Panels(meshRegion(region, density * GROWTH ** level))),
      );
    const most = Math.max(...meshes.map(({ count }) => count));
    this.panels = Math.max(this.panels, most);
    const method = chooseMethod(options, most, open.length);
    const [first, second = first] = meshes.map((panels, i) =>
      within(["bodies", i], () => {
        const operator = new BodyOperator(panels, problem.medium, method);
        return solveOnPanels(problem.bodies[i], this.shapes[i].region, operator, tolerance, effort);
      }),
    );
    this.solvation.add(meshes[0].count, first.solvationEnergy, doubtOf(first));
    for (const [done, [k, pose]] of open.entries()) {
      report((1 + done) / (1 + open.length));
      const isChosen = options.method === "single-tree" || options.method === "double-tree";
      const singleTree =
        method === "multipole" && (isChosen ? options.method === "single-tree" : areClose(first, second, pose));
      const { energy } = within(["poses", k], () =>
        coupledPairEnergy(first, second, pose, { tolerance, singleTree, effort }),
      );
      this.pairs[k].add(first.operator.panels.count + second.operator.panels.count, energy);
      this.pairMethods[k] = method !== "multipole" ? method : singleTree ? "single-tree" : "double-tree";
    }
    return first;
  }
}

/** The linearized Poisson-Boltzmann energies of one body, or of two at several poses. */
export function solveElectrostatics(
  problem: ElectrostaticsProblem,
  options: ElectrostaticsOptions = {},
): ElectrostaticsSolution {
  checkProblem(problem);
  checkOptions(options);
  const run = new Refinement(problem, options);
  const isRefined = options.density === undefined;
  // A mesh may come out a little larger than planned.
  const limit = Math.min(
    options.maxPanels ?? 50_000,
    options.method === "dense" ? 0.9 * MOST_DENSE_PANELS : 0.9 * MOST_PANELS,
  );
  let body = run.step(0);
  let meshes = 1;
  while (isRefined && run.errorEstimate > run.tolerance) {
    if (run.errorEstimate < Infinity && GROWTH * run.panels > limit) break;
    body = run.step(meshes++);
  }
  checkpoint(options, 1);

  const solvationEnergy = run.solvation.value;
  const pairEnergies = Float64Array.from(run.pairs, ({ value }) => value);
  if (![solvationEnergy, ...pairEnergies].every(Number.isFinite)) {
    throw new ComputationError("overflow", "the energies are out of range. Give lengths in Å and charges in e.");
  }
  const warnings: Warning[] = [];
  const isShort = isRefined && run.errorEstimate > run.tolerance;
  if (problem.medium.kappa > HIGH_KAPPA) {
    const message = `A Debye length of ${show(1 / problem.medium.kappa)} Å is that of more than 0.5 M of salt in water. There the size, binding and hydration of ions matter, and linear theory has none of them.`;
    warnings.push({ code: "high-salt", message });
  }
  if (isShort) {
    const advice = options.method === "dense" ? "Try the method auto." : "Raise maxPanels or the tolerance.";
    const message = `The estimated error is ${show(run.errorEstimate)} on ${run.panels} panels, above the tolerance of ${show(run.tolerance)}. Narrow gaps and sites just under the surface converge slowly. ${advice}`;
    warnings.push({ code: "tolerance-not-met", message });
  }
  const { method, panels } = body.operator;
  return {
    solvationEnergy,
    pairEnergies,
    errorEstimate: isRefined ? run.errorEstimate : null,
    surface: { ...panels.mesh, potential: vertexPotential(body) },
    method: method === "multipole" ? "single-tree" : method,
    pairMethods: run.pairMethods,
    status: isShort ? "tolerance-not-met" : "converged",
    cost: { meshes, panels: run.panels, iterations: run.effort.iterations },
    warnings,
  };
}
