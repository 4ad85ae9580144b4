import { ComputationError, InputError } from "@ostwald/numerics";
import { invalidValue, show } from "@ostwald/numerics/internal";
import type { Body, Site } from "../body";
import type { ExcludedRegion } from "../surface/excluded-region";
import { excludedRegion, meshRegion } from "../surface/mesh";
import type { Effort } from "./gmres";
import { COULOMB, type Medium } from "./medium";
import { BodyOperator, type OperatorMethod, scaleHalves } from "./operator";
import { Panels } from "./panels";
import { SiteQuadrature } from "./site-field";

export interface BodyOptions {
  /** Panels per Å². 0.25 suits the pair energies of a residue model. */
  readonly density: number;
  /** In Å. Default 1.4. */
  readonly probeRadius?: number;
  /** `dense` factors the operator, which takes a second or so but makes every later pose cheap. */
  readonly method: OperatorMethod;
}

/** One isolated body with its mesh, operator and solution. Not plain data: keep it in the thread that made it. */
export interface SolvedBody {
  readonly body: Body;
  readonly region: ExcludedRegion;
  readonly operator: BodyOperator;
  readonly solution: Float64Array;
  /** In kJ/mol. */
  readonly solvationEnergy: number;
  /** The part of it that stands for the variation within panels. */
  readonly withinPanels: number;
}

/** The sums run in single precision, whose range is narrow. */
const LARGEST_SOURCE = 1e6;

const isSource = ({ charge, dipole }: Site): boolean => charge !== 0 || (dipole?.some((part) => part !== 0) ?? false);

/** The body's region, once its sites are known to be inside. */
export function regionOf(body: Body, probeRadius?: number): ExcludedRegion {
  const region = excludedRegion(body.spheres, probeRadius);
  for (const [i, site] of body.sites.entries()) {
    const [x, y, z] = site.position;
    const size = Math.hypot(site.charge, ...(site.dipole ?? []));
    if (size > LARGEST_SOURCE)
      throw invalidValue(["sites", i], "a charge in e and a dipole in e Å, of at most 1e6", size);
    if (!isSource(site) || region.depth(x, y, z) > 1e-6 * region.meanRadius) continue;
    const detail = `(${[x, y, z].map(show).join(", ")}) Å is not inside the body's surface. Move the site inwards, or give it a sphere.`;
    throw new InputError("site-outside", detail, ["sites", i, "position"]);
  }
  return region;
}

/** By Gauss's law, unit charges at the sites must send a unit of flux each through the mesh. */
function requireEnclosed(quadrature: SiteQuadrature, sites: readonly Site[]): void {
  const { field } = quadrature.fieldOf(sites.map(({ position }) => ({ position, charge: 1 })));
  const missing = field.subarray(field.length / 2).reduce((sum, flux) => sum + flux, sites.length);
  if (Math.abs(missing) < 0.3 + 1e-4 * sites.length) return;
  const detail =
    "the mesh misses a site that lies just under the surface or in a very small sphere. Move it inwards, or give a high density.";
  throw new ComputationError("unresolved-site", detail);
}

export function solveOnPanels(
  body: Body,
  region: ExcludedRegion,
  operator: BodyOperator,
  tolerance?: number,
  effort?: Effort,
): SolvedBody {
  const { panels, medium, ratio } = operator;
  const sites = body.sites.filter(isSource);
  const quadrature = new SiteQuadrature(panels, sites);
  requireEnclosed(quadrature, sites);
  const { field, covariance } = quadrature.fieldOf(sites);
  const solution = operator.solve(scaleHalves(field, 1 / medium.inside, 1 / medium.inside), tolerance, effort);
  // The reaction potential is ∮ (F h - φ ∂F/∂ny). Within a panel, φ and h are taken to vary as their own equations'
  // sources do, which recovers most of what constant values miss.
  const withinPanels = (2 * covariance * (ratio - 1)) / (ratio + 1) / medium.inside;
  let sum = withinPanels;
  for (let i = 0, n = panels.count; i < n; i++) sum += field[i] * solution[n + i] - solution[i] * field[n + i];
  const unit = 2 * Math.PI * COULOMB;
  return { body, region, operator, solution, solvationEnergy: unit * sum, withinPanels: unit * withinPanels };
}

/** Meshes and solves a body at one density. The arguments are taken as checked. */
export function solveBody(body: Body, medium: Medium, options: BodyOptions): SolvedBody {
  const region = regionOf(body, options.probeRadius);
  const panels = new Panels(meshRegion(region, options.density));
  return solveOnPanels(body, region, new BodyOperator(panels, medium, options.method));
}
