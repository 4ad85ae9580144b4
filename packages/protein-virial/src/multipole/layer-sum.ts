// The one sum that the electrostatics needs: G = exp(-κr)/(4πr) from charges and dipoles, with its derivative.
//
// Sources and targets are both lists of points, each a place, a vector and a scalar: for a piece of surface, its vector
// area and its area; for a site, its dipole and its charge. Of n sources, the first n densities multiply the vectors to
// give dipoles, and the next n the scalars to give charges. Of m targets, the first m results are the potential times
// the scalar, and the next m its gradient times the vector.
import { WasmWorkspace } from "@ostwald/numerics/internal";
import { wasm } from "../generated/layers";
import { AREA, POINT_SIZE } from "../surface/patch";

export type LayerSum = (densities: Float64Array) => Float64Array;

interface Kernels {
  passUp(cubes: number, count: number, sources: number, firstNode: number): void;
  passDown(cubes: number, count: number, targets: number, stride: number, firstNode: number): void;
  addBlocks(blocks: number, count: number, targets: number, stride: number, sources: number, kappa: number): void;
  translate(
    pairs: number,
    count: number,
    matrix: number,
    orders: number,
    nodes: number,
    values: number,
    sources: number,
  ): void;
}

export const SOURCE_SIZE = 8;
const CHARGE = 6;

/** A sum leaves nothing behind, so all share one memory. It only grows. */
let shared: { readonly kernels: Kernels; readonly words: Int32Array } | undefined;

/** The sources and targets of one sum, laid out as assembly/layers.ts wants them. Valid until the next is made. */
export class Layout {
  readonly kernels: Kernels;
  readonly sources: Float32Array;
  readonly targets: Float32Array;
  readonly values: Float32Array;
  /** The length of a column of `targets`. */
  readonly stride: number;
  /** Places are measured from here, to keep their digits. */
  origin: Float64Array;
  readonly spare: Int32Array;

  constructor(targetCount: number, sourceCount: number, spareWords: number, origin: Float64Array) {
    this.stride = 4 * Math.ceil(targetCount / 4) + 4;
    this.origin = origin;
    const sourcesEnd = SOURCE_SIZE * sourceCount;
    const targetsEnd = sourcesEnd + 8 * this.stride;
    if (!shared || shared.words.length < targetsEnd + spareWords) {
      const length = Math.ceil(1.5 * (targetsEnd + spareWords)) + 2 ** 18;
      const workspace = new WasmWorkspace<Kernels>(wasm, 4 * length + 16);
      shared = { kernels: workspace.exports, words: workspace.int32(length) };
    }
    const { buffer, byteOffset } = shared.words;
    const floats = new Float32Array(buffer, byteOffset, targetsEnd).fill(0);
    this.kernels = shared.kernels;
    this.sources = floats.subarray(0, sourcesEnd);
    this.targets = floats.subarray(sourcesEnd);
    this.values = this.targets.subarray(6 * this.stride);
    this.spare = shared.words.subarray(targetsEnd, targetsEnd + spareWords);
  }

  /** Slot k gets the point `order[k]`. Without densities, the vectors and scalars are the dipoles and charges. */
  loadSources(points: Float64Array, densities?: Float64Array, order?: Int32Array): void {
    const { sources, origin } = this;
    const count = points.length / POINT_SIZE;
    for (let slot = 0, to = 0; slot < count; slot++, to += SOURCE_SIZE) {
      const i = order ? order[slot] : slot;
      const dipole = densities ? densities[i] : 1;
      for (let axis = 0; axis < 3; axis++) {
        sources[to + axis] = points[POINT_SIZE * i + axis] - origin[axis];
        sources[to + 3 + axis] = points[POINT_SIZE * i + 3 + axis] * dipole;
      }
      sources[to + CHARGE] = points[POINT_SIZE * i + AREA] * (densities ? densities[count + i] : 1);
    }
  }

  loadTargets(points: Float64Array, order?: Int32Array): void {
    const { targets, stride, origin } = this;
    for (let slot = 0; POINT_SIZE * slot < points.length; slot++) {
      const at = POINT_SIZE * (order ? order[slot] : slot);
      for (let axis = 0; axis < 3; axis++) {
        targets[axis * stride + slot] = points[at + axis] - origin[axis];
        targets[(3 + axis) * stride + slot] = points[at + 3 + axis];
      }
    }
  }

  addBlocks(blocks: ArrayLike<number>, kappa: number): void {
    const { kernels, spare, targets, stride, sources } = this;
    spare.set(blocks);
    kernels.addBlocks(spare.byteOffset, blocks.length / 4, targets.byteOffset, 4 * stride, sources.byteOffset, kappa);
  }

  results(points: Float64Array, order?: Int32Array): Float64Array {
    const { values, stride } = this;
    const count = points.length / POINT_SIZE;
    const results = new Float64Array(2 * count);
    for (let slot = 0; slot < count; slot++) {
      const i = order ? order[slot] : slot;
      results[i] = (values[slot] * points[POINT_SIZE * i + AREA]) / (4 * Math.PI);
      results[count + i] = values[stride + slot] / (4 * Math.PI);
    }
    return results;
  }
}

/** Every source at every target. */
export function directSum(
  targets: Float64Array,
  sources: Float64Array,
  kappa: number,
  densities?: Float64Array,
): Float64Array {
  const targetCount = targets.length / POINT_SIZE;
  const sourceCount = sources.length / POINT_SIZE;
  const layout = new Layout(targetCount, sourceCount, 4, targets);
  layout.loadSources(sources, densities);
  layout.loadTargets(targets);
  // The engine swaps in its optimized code only between calls, and a slice of the sources stays in the cache.
  for (let from = 0; from < sourceCount; from += 512) {
    layout.addBlocks([0, targetCount, from, Math.min(from + 512, sourceCount)], kappa);
  }
  return layout.results(targets);
}
