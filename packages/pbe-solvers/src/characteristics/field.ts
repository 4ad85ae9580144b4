import type { Cells } from "../population/parcel";
import { massOf, momentOf, type Points } from "../population/population";
import type { Model } from "../problem/model";
import type { Particles } from "../run/instant";
import { headLength } from "../run/ledger";
import { type Cubics, heightAt, NODES, SHARES, totalMass } from "./cubics";
import { type Cell, cubicsOf, type Mesh, momentsAt } from "./mesh";

/** A cell narrower than this share of its size has no shape that round-off leaves intact. */
export const NO_WIDTH = 1e-11;

/**
 * A mesh laid out as a state vector, and the working arrays into which such a vector is unpacked.
 *
 * After the head come the mass that the equations have put on the mesh, each cell's moments, each atom's number and,
 * if particles grow, the edges and the atoms' sizes. Moment k is held times the k-th power of the cell's width: its
 * equation is then regular in a cell that opens from zero width.
 */
export class Field implements Cubics, Particles, Points {
  readonly cellCount: number;
  readonly atomCount: number;
  readonly massAt: number;
  readonly momentsAt: number;
  readonly atomNumbersAt: number;
  readonly edgesAt: number;
  readonly atomSizesAt: number;
  readonly length: number;

  readonly edges: Float64Array;
  readonly moments: Float64Array;
  /** Four Gauss points for each cell, and then the atoms. */
  readonly sizes: Float64Array;
  readonly numbers: Float64Array;
  private readonly moves: boolean;

  constructor(
    private readonly model: Model,
    readonly mesh: Mesh,
  ) {
    this.moves = model.growth !== undefined;
    this.cellCount = mesh.cells.length;
    this.atomCount = mesh.atoms.length;
    this.massAt = headLength(model);
    this.momentsAt = this.massAt + 1;
    this.atomNumbersAt = this.momentsAt + 4 * this.cellCount;
    this.edgesAt = this.atomNumbersAt + this.atomCount;
    this.atomSizesAt = this.edgesAt + this.cellCount + 1;
    this.length = this.moves ? this.atomSizesAt + this.atomCount : this.edgesAt;
    ({ edges: this.edges, moments: this.moments } = cubicsOf(mesh.cells));
    this.sizes = new Float64Array(4 * this.cellCount + this.atomCount);
    this.numbers = new Float64Array(this.sizes.length);
    for (const [i, { size }] of mesh.atoms.entries()) this.sizes[4 * this.cellCount + i] = size;
  }

  /** The state vector of the mesh. `head` supplies all that comes before the cells. */
  pack(head: Float64Array): Float64Array {
    const y = new Float64Array(this.length);
    for (let i = 0; i < this.momentsAt; i++) y[i] = head[i];
    for (let i = 0; i < this.cellCount; i++) {
      const { lower, upper, moments } = this.mesh.cells[i];
      for (let k = 0, power = 1; k < 4; k++, power *= upper - lower) y[this.momentsAt + 4 * i + k] = moments[k] * power;
      if (this.moves) y[this.edgesAt + i + 1] = upper;
    }
    for (const [i, { size, number }] of this.mesh.atoms.entries()) {
      y[this.atomNumbersAt + i] = number;
      if (this.moves) y[this.atomSizesAt + i] = size;
    }
    return y;
  }

  unpack(y: Float64Array): void {
    const { edges, moments, sizes, numbers, cellCount } = this;
    if (this.moves) this.unpackEdges(y);
    for (let i = 0; i < cellCount; i++) {
      const width = edges[i + 1] - edges[i];
      const perWidth = width > NO_WIDTH * edges[i + 1] && width > 1e-80 ? 1 / width : 0;
      const at = 4 * i;
      for (let k = 0, power = 1; k < 4; k++, power *= perWidth) moments[at + k] = y[this.momentsAt + at + k] * power;
      for (let q = 0; q < 4; q++) {
        sizes[at + q] = edges[i] + 0.5 * width * (1 + NODES[q]);
        numbers[at + q] = SHARES[q] * heightAt(moments, at, NODES[q]);
      }
    }
    for (let i = 0; i < this.atomCount; i++) {
      numbers[4 * cellCount + i] = y[this.atomNumbersAt + i];
      if (this.moves) sizes[4 * cellCount + i] = Math.max(y[this.atomSizesAt + i], 0);
    }
  }

  /** A trial point may have edges out of order. They are held back, and never pushed past a pinned one. */
  private unpackEdges(y: Float64Array): void {
    const { edges, cellCount } = this;
    const { cells } = this.mesh;
    for (let i = cellCount, ceiling = Infinity; i > 0; i--) {
      if (i < cellCount && cells[i].pinned) ceiling = cells[i].lower;
      edges[i] = ceiling === cells[i - 1].upper && cells[i]?.pinned ? ceiling : Math.min(y[this.edgesAt + i], ceiling);
    }
    for (let i = 0; i < cellCount; i++) edges[i + 1] = Math.max(edges[i + 1], edges[i]);
  }

  /** What was last unpacked, cell for cell. */
  toMesh(): Mesh {
    const { edges, moments, sizes, numbers } = this;
    const cells = this.mesh.cells.map(
      ({ pinned, inflow }, i): Cell => ({
        lower: edges[i],
        upper: edges[i + 1],
        moments: momentsAt(moments, 4 * i),
        pinned,
        inflow,
      }),
    );
    const first = 4 * this.cellCount;
    return { cells, atoms: this.mesh.atoms.map((_, i) => ({ size: sizes[first + i], number: numbers[first + i] })) };
  }

  mass(): number {
    const { massPower } = this.model;
    let mass = totalMass(this, massPower);
    for (let i = 4 * this.cellCount; i < this.sizes.length; i++)
      mass += this.numbers[i] * massOf(this.sizes[i], massPower);
    return mass;
  }

  cells(): Cells {
    return { edges: this.edges, pointsPerCell: 4 };
  }

  points(): Points {
    return this;
  }

  /** A cubic may dip below zero where next to nothing is left. A law must not see a negative moment for that. */
  moment(order: number): number {
    return Math.max(momentOf(this, order), 0);
  }
}
