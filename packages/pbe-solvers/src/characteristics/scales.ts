import { massOf } from "../population/population";
import type { Conditions } from "../problem/problem";
import { cellHolding, heightAt, NODES, SHARES } from "./cubics";
import type { Mesh } from "./mesh";
import type { Plan } from "./plan";

/** A number of particles that is nothing in any units. */
export const NO_PARTICLES = 1e-45;

/**
 * The nuclei of this share of the time so far count towards the totals. Just after nucleation sets in, the rates are mostly
 * round-off, and the few particles that there are cannot be followed to a tolerance relative to themselves.
 */
const MOMENT = 1e-5;

export function cube(value: number): number {
  return value * value * value;
}

/** The totals of a distribution, against which an error in one place is judged. */
export class Scales {
  readonly number: number;
  readonly mean: number;
  readonly deviation: number;
  /** The mean size by mass. */
  readonly bulk: number;
  /** A size that means something even in an empty vessel: how far a nucleus grows in a moment. */
  readonly leastSize: number;
  private readonly totals = new Float64Array(6);
  private readonly edges: number[] = [0];
  private readonly undersize: number[] = [0];

  private readonly massPower: 1 | 3;
  private readonly tailDepth: number;
  /** As a share of the mean. Aggregates widen even the narrowest distribution. */
  private readonly finestClass: number;

  constructor({ cells, atoms }: Mesh, { model, tailDepth, fewest }: Plan, now: Conditions) {
    const { totals } = this;
    const { massPower, nucleation, growth } = model;
    this.massPower = massPower;
    this.tailDepth = tailDepth;
    const add = (size: number, number: number): void => {
      for (let k = 0, term = Math.abs(number); k < totals.length; k++, term *= size) totals[k] += term;
    };
    for (const { lower, upper, moments } of cells) {
      for (let q = 0; q < 4; q++)
        add(lower + ((upper - lower) * (1 + NODES[q])) / 2, SHARES[q] * heightAt(moments, 0, NODES[q]));
      this.edges.push(upper);
      this.undersize.push(totals[0]);
    }
    for (const { size, number } of atoms) add(size, number);
    const moment = MOMENT * now.t;
    const grown = moment * Math.abs(growth?.unchecked(now)(nucleation?.size ?? 0, 0) ?? 0);
    this.leastSize = grown < Infinity ? grown : 0;
    if (nucleation) add(nucleation.size + this.leastSize, moment * nucleation.rate.at(now)(0, 0));
    if (totals[0] > NO_PARTICLES && totals[0] < fewest) totals.set(totals.map((total) => total * (fewest / totals[0])));
    this.finestClass = model.aggregation ? 1e-2 : 1e-3;
    this.number = Math.max(totals[0], fewest);
    this.mean = totals[1] / totals[0] || 0;
    this.deviation = Math.sqrt(Math.max(totals[2] / totals[0] - this.mean ** 2, 0)) || 0;
    this.bulk = totals[massPower + 1] / totals[massPower] || 0;
  }

  /** How many particles of this size make up all of m0 or of a higher moment. Something far less can be left out. */
  tailUnit(size: number, order: number = 5): number {
    const number = this.number * this.tailDepth;
    let unit = this.totals[order];
    for (let k = 0; k < order; k++) unit /= size;
    return Math.max(Math.min(number, unit || number), NO_PARTICLES);
  }

  /**
   * How many particles between these sizes, if put in the wrong place, make an error of 100%. The number and the mass
   * count in full. Higher moments count less, since a cell keeps its own m0 to m3 whatever its shape.
   */
  shapeUnit(lower: number, upper: number): number {
    const { totals, massPower } = this;
    const size = (lower + 3 * upper) / 4;
    const byMass = totals[massPower] / massOf(size, massPower);
    const unit = Math.min(byMass, (10 * totals[3]) / cube(size), (30 * totals[5]) / (cube(size) * size * size));
    // Far out in a broad tail, even `NO_PARTICLES` would outweigh all the others in a high moment.
    const least = this.number > 1e25 * NO_PARTICLES ? 1e-250 : NO_PARTICLES;
    return Math.min(Math.max(this.numberOutside(lower, upper), NO_PARTICLES), Math.max(unit || Infinity, least));
  }

  /** About the width of the classes in which a result is reported. Detail much finer than that is not seen. */
  classWidth(size: number): number {
    return Math.max(Math.min(0.15 * this.deviation, 0.08 * size), this.finestClass * this.mean);
  }

  private numberOutside(lower: number, upper: number): number {
    if (this.tailDepth >= 1) return this.number;
    const { edges, undersize } = this;
    const first = cellHolding(edges, lower);
    let last = first + 1;
    while (last + 1 < edges.length && edges[last] < upper) last++;
    const below = undersize[last];
    const above = undersize[undersize.length - 1] - undersize[first];
    return Math.min(Math.max(4 * Math.min(below, above), this.tailDepth * this.number), this.number);
  }
}
