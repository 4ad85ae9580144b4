import { InputError } from "@ostwald/numerics";
import { NO_POINTS, type Population } from "../../population/population";
import { distinct } from "../../problem/landmarks";
import type { JointPart } from "../population/population";
import type { Point } from "../problem/problem";

/** A bell curve is followed for so many deviations each way, in panels of this many. */
const BELL_REACH = 9;
const BELL_PANEL = 0.5;

export type Spread = Pick<Population, "atoms" | "panels" | "density">;

/** A term of a distribution as the product of a spread along each coordinate and, perhaps, a density in both. */
export interface Factored {
  readonly spreads: readonly Spread[];
  readonly density?: (x: Point) => number;
}

export function factored(part: JointPart): Factored {
  const evenOn = (panels: Float64Array): Spread => ({ atoms: NO_POINTS, panels, density: () => 1 });
  if (part.kind === "point") {
    const atoms = part.point.map((size) => ({ sizes: Float64Array.of(size), numbers: Float64Array.of(1) }));
    return { spreads: atoms.map((atom) => ({ atoms: atom, panels: NO_POINTS.sizes, density: () => 0 })) };
  }
  if (part.kind === "density") {
    const spreads = part.ends.map((end, d) => evenOn(distinct([...part.marginal(d).sizes, end])));
    return { spreads, density: part.density };
  }
  if (part.kind === "product") {
    if (!part.factors.some(({ knownMoments }) => knownMoments)) return { spreads: part.factors };
    const detail = "finite-volume needs distributions, and moments do not fix one. Give distributions, or use cqmom.";
    throw new InputError("unsupported", detail, ["method"]);
  }

  const { logarithmic, spread, root } = part;
  const centre = logarithmic ? part.centre.map(Math.log) : part.centre;
  const [shared, own] = root[1];
  const spreads = centre.map((middle, d) => {
    // The third moment of a lognormal lies further out than its number.
    const length = 1 + Math.ceil((2 * BELL_REACH + (logarithmic ? 3 * spread[d] : 0)) / BELL_PANEL);
    const places = new Float64Array(length).map((_, k) => middle + spread[d] * (k * BELL_PANEL - BELL_REACH));
    return evenOn(distinct(places.map((x) => (logarithmic ? Math.exp(x) : Math.max(x, 0)))));
  });
  const height = 1 / (2 * Math.PI * spread[0] * spread[1] * own);
  const density = (x: Point): number => {
    const first = ((logarithmic ? Math.log(x[0]) : x[0]) - centre[0]) / spread[0];
    const second = (((logarithmic ? Math.log(x[1]) : x[1]) - centre[1]) / spread[1] - shared * first) / own;
    return (height * Math.exp(-(first * first + second * second) / 2)) / (logarithmic ? x[0] * x[1] : 1);
  };
  return { spreads, density };
}
