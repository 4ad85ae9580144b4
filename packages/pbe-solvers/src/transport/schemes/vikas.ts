import { type BatchInverter, createBatchInverter, type RuleArrays } from "@ostwald/quadrature";
import type { Mesh } from "../mesh";
import { ruleArrays } from "../moment-check";
import { Slopes } from "../slopes";
import type { FaceValues, Scheme } from "./face-values";

/** A rule that has a cell's moments to this share stands for them, which keeps rounding from building up. */
const MATCH = 1e-12;

/** The scheme of Vikas (Li's review, eqs. 81 to 85): within a cell the weights are linear and the nodes are level. */
export class VikasScheme implements Scheme {
  private readonly nodes: number;
  private readonly invert: BatchInverter;
  private readonly rules: RuleArrays;
  private readonly slopes: Slopes;
  /** For each cell, m0 and then the weights. */
  private readonly numbers: Float64Array;

  constructor(
    mesh: Mesh,
    private readonly values: FaceValues,
  ) {
    const { sides, length } = values;
    this.nodes = length / 2;
    this.invert = createBatchInverter(this.nodes);
    this.rules = ruleArrays(sides.cells, this.nodes);
    this.slopes = new Slopes(mesh, sides, this.nodes + 1);
    this.numbers = new Float64Array(sides.cells * (this.nodes + 1));
  }

  reconstruct(moments: Float64Array, outward?: Float64Array): void {
    const { nodes, rules, numbers, slopes, values } = this;
    const { sides, length } = values;
    const stride = nodes + 1;
    this.invert(moments, rules);
    for (let cell = 0; cell < sides.cells; cell++) {
      numbers[cell * stride] = moments[cell * length];
      for (let i = 0; i < nodes; i++) numbers[cell * stride + 1 + i] = rules.weights[cell * nodes + i];
    }
    for (let cell = 0; cell < sides.cells; cell++) {
      // The weight of a lone node is m0, whichever of its neighbours' nodes it is nearest to.
      const byNodes = this.represent(cell, moments) && rules.counts[cell] > 1;
      if (numbers[cell * stride] > 0) slopes.fit(cell, numbers, byNodes ? stride : 1);
      for (let side = sides.first[cell], at = 0; side < sides.first[cell + 1]; side++, at += stride) {
        if (outward && !(outward[side] > 0)) continue;
        if (byNodes) this.writeSide(cell, side, at + 1);
        else values.scale(cell, side, slopes.rises, at);
      }
    }
  }

  /** Writes the cell's own values, and tells whether they are those of its rule. */
  private represent(cell: number, moments: Float64Array): boolean {
    const { nodes, rules } = this;
    const { cells, length } = this.values;
    const at = cell * length;
    for (let k = 0; k < length; k++) cells[at + k] = 0;
    for (let i = cell * nodes, end = i + rules.counts[cell]; i < end; i++) {
      for (let k = 0, term = rules.weights[i]; k < length; k++, term *= rules.nodes[i]) cells[at + k] += term;
    }
    let matches = true;
    for (let k = at; k < at + length; k++)
      if (!(Math.abs(cells[k] - moments[k]) <= MATCH * moments[k])) matches = false;
    if (!matches) for (let k = at; k < at + length; k++) cells[k] = moments[k];
    return matches;
  }

  private writeSide(cell: number, side: number, firstRise: number): void {
    const { nodes, rules } = this;
    const { faces, mirrors, length } = this.values;
    const at = side * length;
    for (let k = at; k < at + length; k++) faces[k] = mirrors[k] = 0;
    for (let i = 0; i < rules.counts[cell]; i++) {
      const size = rules.nodes[cell * nodes + i];
      const weight = rules.weights[cell * nodes + i];
      const rise = this.slopes.rises[firstRise + i];
      for (
        let k = at, face = weight + rise, mirror = weight - rise;
        k < at + length;
        k++, face *= size, mirror *= size
      ) {
        faces[k] += face;
        mirrors[k] += mirror;
      }
    }
  }
}
