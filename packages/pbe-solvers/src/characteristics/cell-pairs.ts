import { WasmWorkspace } from "@ostwald/numerics/internal";
import { wasm } from "../generated/cell-pairs";
import { massOf, NO_POINTS, type Points } from "../population/population";
import type { CompiledLaw } from "../problem/model";
import type { Instant } from "../run/instant";
import { type Cubics, isEmpty, lastOpenCell, SHARES } from "./cubics";

interface Exports {
  initialize(): void;
  aggregate(
    sources: number,
    firstWide: number,
    sourceCount: number,
    targets: number,
    targetCount: number,
    kernels: number,
    kernelStride: number,
    cubed: number,
  ): void;
}

/** The records of assembly/cell-pairs.ts, in doubles. */
const SOURCE = { length: 18, importance: 4, masses: 6, numbers: 10, changes: 14 } as const;
const TARGET = { length: 12, sums: 4 } as const;

interface Memory {
  readonly exports: Exports;
  readonly sources: Float64Array;
  readonly targets: Float64Array;
  readonly kernels: Float64Array;
}

/** Aggregation of cells with cells and with atoms, in WebAssembly. */
export class CellPairs {
  private memory?: Memory;
  /** The occupied atoms and then the occupied cells, each as the index of its first point. */
  private order: number[] = [];
  /** The sizes for which the table holds a kernel that does not change with time, four for each source. */
  private tabulated: Float64Array = new Float64Array(0);
  private sizes = new Float64Array(0);
  /** The number of pairs in the last evaluation. */
  pairs = 0;

  constructor(
    private readonly law: CompiledLaw,
    private readonly massPower: 1 | 3,
  ) {}

  /**
   * Adds births to the moments of `births` and deaths to `atPoints`. `points` are the cells' Gauss points and then the atoms.
   * A pair is left out if its rate is below the inverse of the `importance` of both partners, which is given for each point.
   */
  add(now: Instant, points: Points, importance: readonly number[], births: Cubics, atPoints: Float64Array): void {
    const { edges } = births;
    const firstAtom = births.moments.length;
    const atomCount = this.sort(points, edges, firstAtom);
    const { order } = this;
    this.pairs = (order.length * (order.length + 1) - atomCount * (atomCount + 1)) / 2;
    if (this.pairs === 0) return;
    const targetCount = lastOpenCell(edges) + 1;
    const { exports, sources, targets, kernels } = this.reserve(targetCount);

    for (let i = 0; i < order.length; i++) {
      const first = order[i];
      const isAtom = first >= firstAtom;
      const at = i * SOURCE.length;
      for (let side = 0; side < 2; side++) {
        sources[at + side] = isAtom ? points.sizes[first] : edges[(first >> 2) + side];
        sources[at + 2 + side] = massOf(sources[at + side], this.massPower);
      }
      sources[at + SOURCE.importance] = importance[first];
      for (let q = 0; q < 4; q++) {
        const size = points.sizes[isAtom ? first : first + q];
        this.sizes[4 * i + q] = size;
        sources[at + SOURCE.masses + q] = massOf(size, this.massPower);
        sources[at + SOURCE.numbers + q] = isAtom ? points.numbers[first] * SHARES[q] : points.numbers[first + q];
        sources[at + SOURCE.changes + q] = 0;
      }
    }
    targets.fill(0, 0, targetCount * TARGET.length);
    for (let i = 0; i < targetCount; i++) {
      const width = edges[i + 1] - edges[i];
      targets[i * TARGET.length] = massOf(edges[i + 1], this.massPower);
      targets[i * TARGET.length + 1] = edges[i] + width / 2;
      targets[i * TARGET.length + 2] = width > 0 ? 2 / width : 0;
    }
    if (this.law.dependsOnSize) this.tabulate(now, kernels, atomCount);
    else kernels.fill(this.law.at(now)(0, 0), 0, 16);

    const stride = this.law.dependsOnSize ? 128 : 0;
    const cubed = this.massPower === 3 ? 1 : 0;
    exports.aggregate(
      sources.byteOffset,
      atomCount,
      order.length,
      targets.byteOffset,
      targetCount,
      kernels.byteOffset,
      stride,
      cubed,
    );

    for (let i = 0; i < order.length; i++) {
      const step = order[i] >= firstAtom ? 0 : 1;
      for (let q = 0; q < 4; q++) atPoints[order[i] + step * q] += sources[i * SOURCE.length + SOURCE.changes + q];
    }
    for (let i = 0; i < targetCount; i++) {
      const at = i * TARGET.length + TARGET.sums;
      const number = targets[at] + targets[at + 1];
      const first = targets[at + 2] + targets[at + 3];
      births.moments[4 * i] += number;
      births.moments[4 * i + 1] += first;
      births.moments[4 * i + 2] += 1.5 * (targets[at + 4] + targets[at + 5]) - 0.5 * number;
      births.moments[4 * i + 3] += 2.5 * (targets[at + 6] + targets[at + 7]) - 1.5 * first;
    }
  }

  /** Lists the occupied sources by rising width in mass, and returns how many of them are atoms. */
  private sort({ numbers }: Points, edges: Float64Array, firstAtom: number): number {
    const { order, massPower } = this;
    let count = 0;
    for (let i = firstAtom; i < numbers.length; i++) if (numbers[i] !== 0) order[count++] = i;
    const atomCount = count;
    for (let i = 0; i < firstAtom; i += 4) {
      if (isEmpty(numbers, i)) continue;
      const width = massWidth(edges, i >> 2, massPower);
      let place = count++;
      for (; place > atomCount && massWidth(edges, order[place - 1] >> 2, massPower) > width; place--)
        order[place] = order[place - 1];
      order[place] = i;
    }
    order.length = count;
    return atomCount;
  }

  private tabulate(now: Instant, kernels: Float64Array, atomCount: number): void {
    const { sizes, tabulated } = this;
    const length = 4 * this.order.length;
    let isCurrent = tabulated.length === length;
    for (let i = 0; isCurrent && i < length; i++) isCurrent = tabulated[i] === sizes[i];
    if (isCurrent) return;

    this.tabulated = NO_POINTS.sizes;
    const reads = now.reads;
    const kernel = this.law.unchecked(now);
    let at = 0;
    for (let wide = 4 * atomCount; wide < length; wide += 4) {
      for (let narrow = 0; narrow <= wide; narrow += 4) {
        for (let q = wide; q < wide + 4; q++) {
          for (let r = narrow; r < narrow + 4; r++) {
            const value = narrow < 4 * atomCount && r > narrow ? kernels[at - 1] : kernel(sizes[q], sizes[r]);
            // The checked law throws the error that names the place.
            kernels[at++] = value >= 0 && value < Infinity ? value : this.law.at(now)(sizes[q], sizes[r]);
          }
        }
      }
    }
    if (now.reads === reads) this.tabulated = sizes.slice(0, length);
  }

  private reserve(targetCount: number): Memory {
    const count = Math.max(this.order.length, targetCount);
    const values = this.law.dependsOnSize ? 16 * this.pairs : 16;
    if (this.memory && 4 * count <= this.sizes.length && values <= this.memory.kernels.length) return this.memory;
    const [room, roomForValues] = [2 * count + 64, 2 * values + 4096];
    const workspace = new WasmWorkspace<Exports>(
      wasm,
      8 * (room * (SOURCE.length + TARGET.length) + roomForValues) + 48,
    );
    workspace.exports.initialize();
    this.sizes = new Float64Array(4 * room);
    this.tabulated = NO_POINTS.sizes;
    this.memory = {
      exports: workspace.exports,
      sources: workspace.float64(room * SOURCE.length),
      targets: workspace.float64(room * TARGET.length),
      kernels: workspace.float64(roomForValues),
    };
    return this.memory;
  }
}

function massWidth(edges: Float64Array, cell: number, massPower: 1 | 3): number {
  return massOf(edges[cell + 1], massPower) - massOf(edges[cell], massPower);
}
