// Double integrals of the kernels over two panels that are too close for one point each.
import { WasmWorkspace } from "@ostwald/numerics/internal";
import { wasm } from "../generated/near";
import { AREA, Patch, POINT_SIZE } from "../surface/patch";
import { type Panels, RULE_SIZE } from "./panels";

/** Places in the sums, for a target x and a source y: G, ∂G/∂ny, ∂G/∂nx and ∂²G/∂nx∂ny without salt. */
export const SINGLE = 0;
export const DOUBLE = 1;
export const ADJOINT = 2;
export const HYPER = 3;
/** Add this for the same with salt. */
export const SALTY = 4;

/** Adds `sign` times the kernels between the points at `x` in `targets` and at `y` in `sources`, unless they coincide. */
export function addKernels(
  targets: Float64Array,
  x: number,
  sources: Float64Array,
  y: number,
  kappa: number,
  sign: number,
  sums: Float64Array,
): void {
  const dx = targets[x] - sources[y];
  const dy = targets[x + 1] - sources[y + 1];
  const dz = targets[x + 2] - sources[y + 2];
  const squared = dx * dx + dy * dy + dz * dz;
  if (squared === 0) return;
  const inverseSquared = 1 / squared;
  const r = Math.sqrt(squared);
  const g = (sign / (4 * Math.PI)) * r * inverseSquared;
  const cubed = g * inverseSquared;
  const alongTarget = dx * targets[x + 3] + dy * targets[x + 4] + dz * targets[x + 5];
  const alongSource = dx * sources[y + 3] + dy * sources[y + 4] + dz * sources[y + 5];
  const normals = targets[x + 3] * sources[y + 3] + targets[x + 4] * sources[y + 4] + targets[x + 5] * sources[y + 5];
  const single = g * targets[x + AREA] * sources[y + AREA];
  const double = cubed * alongSource * targets[x + AREA];
  const adjoint = -cubed * alongTarget * sources[y + AREA];
  const both = cubed * alongTarget * alongSource;
  const hyper = cubed * normals - 3 * both * inverseSquared;
  const screening = kappa > 0 ? Math.exp(-kappa * r) : 1;
  const once = screening * (1 + kappa * r);
  sums[SINGLE] += single;
  sums[DOUBLE] += double;
  sums[ADJOINT] += adjoint;
  sums[HYPER] += hyper;
  sums[SALTY + SINGLE] += screening * single;
  sums[SALTY + DOUBLE] += once * double;
  sums[SALTY + ADJOINT] += once * adjoint;
  sums[SALTY + HYPER] += once * hyper - screening * kappa * kappa * both;
}

interface Kernels {
  setKappa(kappa: number): void;
  setSource(terms: number, radius: number): void;
  integrate(rule: number, sums: number): void;
}

/** One memory serves every integrator, and `owner` is the one whose source it holds. */
let shared:
  | { kernels: Kernels; terms: Float64Array; rule: Float64Array; sums: Float64Array; owner?: object }
  | undefined;

export class NearIntegrator {
  private readonly panels: Panels;
  private readonly kappa: number;
  private readonly patch = new Patch();
  private source = -1;

  constructor(panels: Panels, kappa: number) {
    this.panels = panels;
    this.kappa = kappa;
  }

  /**
   * What the centroids alone miss of the integrals between a source among the panels and a target among `points` and
   * `rules`. The result lasts until the next call. Take the pairs source by source.
   */
  correct(source: number, points: Float64Array, rules: Float64Array, target: number): Float64Array {
    const { panels, patch, kappa } = this;
    if (!shared) {
      const space = new WasmWorkspace<Kernels>(wasm, 1024);
      shared = {
        kernels: space.exports,
        terms: space.float64(18),
        rule: space.float64(RULE_SIZE),
        sums: space.float64(8),
      };
    }
    const { kernels, terms, rule, sums } = shared;
    if (source !== this.source || shared.owner !== patch) {
      terms.set(patch.load(panels.mesh, source).terms);
      kernels.setKappa(kappa);
      kernels.setSource(terms.byteOffset, panels.radii[source]);
      this.source = source;
      shared.owner = patch;
    }
    for (let k = 0; k < RULE_SIZE; k++) rule[k] = rules[RULE_SIZE * target + k];
    kernels.integrate(rule.byteOffset, sums.byteOffset);
    addKernels(points, POINT_SIZE * target, panels.points, POINT_SIZE * source, kappa, -1, sums);
    return sums;
  }
}
