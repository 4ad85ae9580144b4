import { InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { classicalGaussRule } from "@ostwald/quadrature";
import type { Points } from "../../population/population";
import { distinct, signChanges } from "../../problem/landmarks";
import { nameOf, type Orders } from "../orders";
import type { Point } from "../problem/problem";
import type { JointPopulation, JointSetting } from "./population";

export const MOST_DENSITY_COORDINATES = 2;
/** The highest power of each coordinate that is integrated. */
export const HIGHEST_POWER = 10;

/** The inner integrals are the more accurate, so that their errors do not look like roughness to the outer one. */
const TOLERANCES = [1e-9, 1e-10];
const MOST_PANELS = 400;
const MOST_EVALUATIONS = 1e8;
/** A rule that includes the ends of its panel cannot miss a jump or a peak there. */
const LOBATTO = classicalGaussRule("legendre", 11, { fixedEnds: "both" });

/** A density, and what is known of where it lives. */
export interface Region {
  density(x: Point): number;
  /** For each coordinate, places at which to divide the range. The least and the greatest are its ends. */
  readonly edges: readonly (readonly number[])[];
  /** Functions that change sign where the density jumps or has a corner. */
  readonly switches: readonly ((x: Point) => number)[];
  /** A point among the particles. */
  readonly centre: Float64Array;
  /** For each coordinate, the highest power whose moment exists. Default: `HIGHEST_POWER`. */
  readonly powers?: Orders;
}

type Where = Pick<JointSetting, "coordinates" | "path">;

interface Panel {
  readonly lower: number;
  readonly upper: number;
  readonly sums: number[];
  /** By how much the sums changed when the panel's parent was halved. */
  change?: number[];
}

export function badJointDensity(value: number, x: Point, { coordinates, path }: Where): InputError {
  const place = coordinates.map((name, d) => `${name} = ${show(x[d])}`).join(", ");
  const detail = `the density is ${show(value)} at ${place}. It must be finite and not negative; if(...) can cut it off.`;
  return new InputError("invalid-density", detail, path);
}

/** The population of a density, by adaptive quadrature in one coordinate within another. */
export function integrated(region: Region, where: Where): JointPopulation {
  const axes = where.coordinates.map((_, d) => d);
  const { powers = axes.map(() => HIGHEST_POWER), centre } = region;
  const moments = total(new NestedIntegral(region, where, axes, powers, 1).panels(0));
  const marginals: Points[] = [];
  const marginalOf = (axis: number): Points => {
    const order = [axis, ...axes.filter((d) => d !== axis)];
    return new NestedIntegral(
      region,
      where,
      order,
      axes.map(() => 0),
      1e5,
    ).outermost();
  };
  const marginal = (axis: number): Points => (marginals[axis] ??= marginalOf(axis));
  const ends = region.edges.map((edges) => Math.max(...edges));
  return {
    error: 5 * TOLERANCES[0],
    parts: [{ kind: "density", number: 1, ends, density: region.density, marginal }],
    moment(orders) {
      if (orders.some((order, d) => order > powers[d])) {
        const detail = `${nameOf(orders)} is needed, but the density's moments are known only to the powers ${powers.join(", ")}. Use fewer nodes, or cut off a long tail.`;
        throw new InputError("invalid-density", detail, where.path);
      }
      const place = orders.reduce((index, order, d) => index * (powers[d] + 1) + order, 0);
      return orders.reduce((moment, order, d) => moment * centre[d] ** order, moments[place]);
    },
    marginal,
  };
}

/** Plain arrays, which are far cheaper to make than short typed ones. */
function zeros(length: number): number[] {
  return new Array<number>(length).fill(0);
}

function total(panels: readonly Panel[]): number[] {
  const sums = zeros(panels[0].sums.length);
  for (const panel of panels) for (let k = 0; k < sums.length; k++) sums[k] += panel.sums[k];
  return sums;
}

/** Integrates the density times every product of powers of x / centre. Level 0 is the outermost integral. */
class NestedIntegral {
  private readonly x: Float64Array;
  private readonly value = [0];
  private readonly nothing: number[];
  private evaluations = 0;

  constructor(
    private readonly region: Region,
    private readonly where: Where,
    private readonly axes: readonly number[],
    private readonly powers: Orders,
    private readonly laxity: number,
  ) {
    this.x = region.centre.slice();
    this.nothing = zeros(powers[axes[axes.length - 1]] + 1);
  }

  /** Halves panels until that no longer changes any of the totals. */
  panels(level: number): Panel[] {
    const edges = this.edges(level);
    const tolerance = this.laxity * TOLERANCES[level];
    let panels = Array.from(edges.subarray(1), (upper, i) => this.panel(level, edges[i], upper));
    for (;;) {
      const sums = total(panels);
      const exceeds = ({ change, lower, upper }: Panel, share: number): boolean =>
        !change || (upper - lower > 1e-12 * upper && change.some((gap, k) => gap > share * sums[k]));
      if (!panels.some((panel) => exceeds(panel, tolerance))) return panels;
      if (panels.length > MOST_PANELS + 2 * edges.length) {
        // An inner integral may be all round-off where it is negligible. If it is not, the outermost one fails too.
        if (level > 0 || !panels.some((panel) => exceeds(panel, 10 * tolerance))) return panels;
        throw this.tooRough();
      }
      const finer: Panel[] = [];
      for (const panel of panels) {
        if (exceeds(panel, tolerance)) finer.push(...this.halves(level, panel));
        else finer.push(panel);
      }
      panels = finer;
    }
  }

  /** The number in each of some narrow classes of the outermost coordinate, placed at its lower edge. */
  outermost(): Points {
    const classes = this.panels(0)
      .flatMap((panel) => this.halves(0, panel))
      .flatMap((panel) => this.halves(0, panel));
    return {
      sizes: Float64Array.from(classes, ({ lower }) => lower),
      numbers: Float64Array.from(classes, ({ sums }) => sums[0]),
    };
  }

  private edges(level: number): Float64Array {
    const { x, region, axes } = this;
    const axis = axes[level];
    for (const inner of axes.slice(level + 1)) x[inner] = region.centre[inner];
    let edges = distinct(region.edges[axis]);
    // One crossing shows the way to the next: a band abs(a - b) < w lies around the zero of a - b.
    for (const sign of region.switches) {
      const crossings = signChanges((place) => {
        x[axis] = place;
        return sign(x);
      }, edges);
      if (crossings.length > 0) edges = distinct([...edges, ...crossings]);
    }
    return edges;
  }

  private halves(level: number, { lower, upper, sums }: Panel): Panel[] {
    const middle = (lower + upper) / 2;
    const [left, right] = [this.panel(level, lower, middle), this.panel(level, middle, upper)];
    const change = sums === this.nothing && left.sums === sums && right.sums === sums ? sums : sums.slice();
    for (let k = 0; k < change.length; k++) change[k] = Math.abs(sums[k] - left.sums[k] - right.sums[k]);
    left.change = right.change = change;
    return [left, right];
  }

  private panel(level: number, lower: number, upper: number): Panel {
    const axis = this.axes[level];
    const count = this.powers[axis] + 1;
    const isInnermost = level + 1 === this.axes.length;
    const half = (upper - lower) / 2;
    // Just inside the ends, since a jump may sit on them.
    const inset = Math.min(2e-13 * upper, 1e-3 * half);
    let sums: number[] | undefined;
    for (let q = 0; q < LOBATTO.nodes.length; q++) {
      const place = lower + half + LOBATTO.nodes[q] * (half - inset);
      this.x[axis] = place;
      const inner = isInnermost ? this.densityHere() : total(this.panels(level + 1));
      if (isInnermost && inner[0] === 0) continue;
      sums ??= zeros(count * inner.length);
      const ratio = place / this.region.centre[axis];
      for (let k = 0, i = 0, weight = half * LOBATTO.weights[q]; k < count; k++, weight *= ratio) {
        for (let j = 0; j < inner.length; j++) sums[i++] += weight * inner[j];
      }
    }
    return { lower, upper, sums: sums ?? this.nothing };
  }

  private densityHere(): number[] {
    if (++this.evaluations > MOST_EVALUATIONS) throw this.tooRough();
    const value = this.region.density(this.x);
    if (!(value >= 0 && value < Infinity)) throw badJointDensity(value, this.x, this.where);
    this.value[0] = value;
    return this.value;
  }

  private tooRough(): InputError {
    const detail = "the density is too rough to be integrated. Give it as a product, or as a list of simpler parts.";
    return new InputError("invalid-density", detail, this.where.path);
  }
}
