// Double integrals of the kernels over two panels that are too close for one point each. The target panel takes its
// three points, and for each the source panel is quartered until its parts are small beside their distance.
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

const LEVELS = 4;
const PARTS = (4 ** (LEVELS + 1) - 1) / 3;
/** A part is quartered for a point within this many of its radii. */
const REACH = 1.7;

export class NearIntegrator {
  readonly sums = new Float64Array(8);
  private readonly panels: Panels;
  private readonly kappa: number;
  private readonly patch = new Patch();
  /** The rules of the source's parts, made when first needed; the quarters of part k are 4k + 1 to 4k + 4. */
  private readonly rules = new Float64Array(RULE_SIZE * PARTS);
  private readonly owners = new Int32Array(PARTS).fill(-1);
  private source = -1;

  constructor(panels: Panels, kappa: number) {
    this.panels = panels;
    this.kappa = kappa;
  }

  /**
   * Sets `sums` to what the centroids alone miss of the integrals between a source among the panels and a target among
   * `points` and `rules`. Take the pairs source by source.
   */
  correct(source: number, points: Float64Array, rules: Float64Array, target: number): Float64Array {
    const { panels, sums } = this;
    if (source !== this.source) this.patch.load(panels.mesh, source);
    this.source = source;
    for (let k = 0; k < 8; k++) sums[k] = 0;
    addKernels(points, POINT_SIZE * target, panels.points, POINT_SIZE * source, this.kappa, -1, sums);
    for (let x = RULE_SIZE * target; x < RULE_SIZE * (target + 1); x += POINT_SIZE)
      this.addPart(rules, x, 0, 0, 0, 2 ** LEVELS);
    return sums;
  }

  /** The part's corner and side are whole numbers, in units of the smallest part's side. */
  private addPart(targets: Float64Array, x: number, part: number, u: number, v: number, side: number): void {
    const { rules, source } = this;
    const unit = 1 / 2 ** LEVELS;
    const at = RULE_SIZE * part;
    if (this.owners[part] !== source) this.patch.part(u * unit, v * unit, side * unit, rules, at);
    this.owners[part] = source;
    let squared = 0;
    for (let k = 0; k < 3; k++) {
      squared +=
        ((rules[at + k] + rules[at + POINT_SIZE + k] + rules[at + 2 * POINT_SIZE + k]) / 3 - targets[x + k]) ** 2;
    }
    if (side * side === 1 || squared > (REACH * this.panels.radii[source] * side * unit) ** 2) {
      for (let y = at; y < at + RULE_SIZE; y += POINT_SIZE) addKernels(targets, x, rules, y, this.kappa, 1, this.sums);
      return;
    }
    const half = side >> 1;
    this.addPart(targets, x, 4 * part + 1, u, v, half);
    this.addPart(targets, x, 4 * part + 2, u + half, v, half);
    this.addPart(targets, x, 4 * part + 3, u, v + half, half);
    this.addPart(targets, x, 4 * part + 4, u + half, v + half, -half);
  }
}
