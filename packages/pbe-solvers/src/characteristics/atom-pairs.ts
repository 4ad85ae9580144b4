import { massOf, type Points, sizeOf } from "../population/population";
import type { CompiledLaw } from "../problem/model";
import type { Instant } from "../run/instant";
import { addSize, type Cubics, cellHolding } from "./cubics";
import { atomAt } from "./lattice";

/** Aggregation of single sizes with each other. A product joins the atom of its size if there is one, and else a cell. */
export class AtomPairs {
  /** For each atom, the product and the kernel with each atom up to it. Rows are filled as atoms become occupied. */
  private readonly products: Int32Array[] = [];
  private readonly kernels: Float64Array[] = [];
  /** The number of pairs in the last evaluation. */
  pairs = 0;

  /** `fixed` says that the atoms' sizes never change. */
  constructor(
    private readonly law: CompiledLaw,
    private readonly massPower: 1 | 3,
    private readonly fixed: boolean,
  ) {}

  /** The arguments are those of `CellPairs.add`. */
  add(
    now: Instant,
    { sizes, numbers }: Points,
    importance: readonly number[],
    births: Cubics,
    atPoints: Float64Array,
  ): void {
    const { massPower } = this;
    const first = births.moments.length;
    const topMass = massOf(births.edges[births.edges.length - 1], massPower) * (1 + 1e-9);
    this.pairs = 0;
    for (let i = first; i < sizes.length; i++) {
      if (numbers[i] === 0) continue;
      const kernels = this.kernelRow(now, sizes, first, i);
      const products = this.fixed ? this.productRow(sizes, first, i) : undefined;
      const mass = massOf(sizes[i], massPower);
      let deaths = 0;
      for (let j = first; j <= i; j++) {
        const rate = kernels[j - first] * numbers[i] * numbers[j] * (j === i ? 0.5 : 1);
        if (Math.abs(rate) * Math.max(importance[i], importance[j]) < 1) continue;
        const product = products ? products[j - first] : -1;
        if (product >= 0) atPoints[first + product] += rate;
        else {
          const merged = mass + massOf(sizes[j], massPower);
          if (merged > topMass) continue;
          const size = sizeOf(merged, massPower);
          addSize(births, cellHolding(births.edges, size), size, rate);
        }
        deaths += rate;
        atPoints[j] -= rate;
      }
      atPoints[i] -= deaths;
      this.pairs += i - first + 1;
    }
  }

  private productRow(sizes: Float64Array, first: number, atom: number): Int32Array {
    const { massPower } = this;
    this.products[atom - first] ??= new Int32Array(atom - first + 1).map((_, j) => {
      const size = sizeOf(massOf(sizes[atom], massPower) + massOf(sizes[first + j], massPower), massPower);
      return Math.max(atomAt(sizes, first, size) - first, -1);
    });
    return this.products[atom - first];
  }

  private kernelRow(now: Instant, sizes: Float64Array, first: number, atom: number): Float64Array {
    const known = this.kernels[atom - first];
    if (known) return known;
    const reads = now.reads;
    const kernel = this.law.at(now);
    const row = new Float64Array(atom - first + 1);
    for (let j = 0; j < row.length; j++) row[j] = kernel(sizes[atom], sizes[first + j]);
    if (this.fixed && now.reads === reads) this.kernels[atom - first] = row;
    return row;
  }
}
