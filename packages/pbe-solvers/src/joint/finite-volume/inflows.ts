import type { CompiledLaw } from "../../problem/model";
import { FED, NUCLEATED } from "../../run/ledger";
import type { JointModel } from "../problem/model";
import { type Axes, momentOn } from "./axis";
import { massAt, massBeyond, type Placed, place } from "./place";

/** Nuclei or feed: `rate` times the same particles per unit time. */
export interface Inflow {
  readonly rate: CompiledLaw;
  readonly particles: Placed;
  /** Its entry in the ledger, and the mass that one unit adds there. */
  readonly entry: number;
  readonly mass: number;
  /** Whether it comes in through a lower edge of the grid. */
  readonly throughEdge: boolean;
}

export function inflowsOf({ nucleation, feed, mass, growth }: JointModel, axes: Axes): Inflow[] {
  const inflows: Inflow[] = [];
  if (nucleation) {
    const start = axes.map(({ from }, d) => Math.max(nucleation.size[d], from));
    inflows.push({
      rate: nucleation.rate,
      particles: place(axes, [{ kind: "point", number: 1, point: start }], 1, mass),
      entry: NUCLEATED,
      mass: massAt(mass, nucleation.size),
      throughEdge: axes.some(({ centres }, d) => growth[d] && start[d] < centres[0]),
    });
  }
  if (feed) {
    const particles = place(axes, feed.population.parts, feed.population.moment([0, 0]), mass);
    const inside = mass.terms.reduce((sum, { orders, factor }) => sum + factor * momentOn(axes, particles, orders), 0);
    inflows.push({
      rate: feed.rate,
      particles,
      entry: FED,
      mass: inside + massBeyond(particles.beyond),
      throughEdge: false,
    });
  }
  return inflows;
}
