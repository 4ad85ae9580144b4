// The one form in which the engine sees a problem, whatever its number of coordinates.
import { JointInstant } from "../joint/instant";
import { pure } from "../joint/orders";
import type { JointModel, Mass, PointFunction, PointLaw } from "../joint/problem/model";
import type { Point } from "../joint/problem/problem";
import type { CompiledLaw, Model, SizeFunction } from "../problem/model";
import { Instant } from "../run/instant";
import { FIRST_STATE } from "../run/ledger";
import { Fragments } from "./draws/fragments";
import { jointSource } from "./draws/joint-source";
import { pointSource, type Source, sizeSource } from "./draws/source";
import { Census } from "./swarm/census";
import { Polynomial } from "./swarm/polynomial";
import type { Swarm } from "./swarm/swarm";

const SIZE_MOMENTS = 6;

/** In one coordinate a law also comes as it was compiled, which is quicker to call. */
export type ParticleLaw = PointLaw & { readonly ofSize?: CompiledLaw };

/** New particles: `rate` times the source per unit time, booked in the ledger at `entry`. */
export interface Inlet {
  readonly rate: CompiledLaw;
  readonly source: Source;
  readonly entry: "nucleated" | "fed";
}

/** The conditions that laws see, and the means to set them. `head` holds the ledger and the states. */
export interface Observer {
  readonly now: Instant;
  /** How often laws have looked at the particles. */
  looks(): number;
  load(t: number, swarm: Swarm, head: ArrayLike<number>): void;
}

export interface System {
  readonly dimensions: number;
  /** The states, the delays and the times. */
  readonly vessel: Model;
  readonly mass: Polynomial;
  /** For each coordinate, the power of it that behaves like a mass. */
  readonly massPowers: readonly number[];
  readonly initial: Source;
  readonly growth: readonly (PointLaw | undefined)[];
  /** Absent if no coordinate has any. */
  readonly dispersion?: readonly (PointLaw | undefined)[];
  readonly inlets: readonly Inlet[];
  readonly removal?: PointLaw;
  readonly aggregation?: JointModel["aggregation"];
  readonly breakage?: {
    readonly rate: PointLaw;
    readonly split: readonly number[];
    readonly independent: boolean;
    readonly fragments: Fragments;
  };
  /** The length of a snapshot's moments. */
  readonly reportedMoments: number;
  observer(): Observer;
}

function onPoints(law: CompiledLaw): ParticleLaw {
  const lift = (stage: CompiledLaw["at"]): PointLaw["at"] => {
    let inner: SizeFunction;
    const outer: PointFunction = (x, partner) => inner(x[0], partner[0]);
    return (now) => {
      inner = stage(now);
      return outer;
    };
  };
  return { at: lift(law.at), unchecked: lift(law.unchecked), dependsOnSize: law.dependsOnSize, ofSize: law };
}

function inletsOf(
  nucleation: { rate: CompiledLaw; size: Point } | undefined,
  feed: { rate: CompiledLaw; source: Source } | undefined,
): Inlet[] {
  const inlets: Inlet[] = [];
  if (nucleation) inlets.push({ rate: nucleation.rate, source: pointSource(nucleation.size), entry: "nucleated" });
  if (feed && feed.source.number > 0) inlets.push({ ...feed, entry: "fed" });
  return inlets;
}

export function sizeSystem(model: Model): System {
  const { massPower, growth, nucleation, feed, removal, aggregation, breakage } = model;
  const terms: Mass["terms"] = [{ orders: [massPower], factor: 1 }];
  return {
    dimensions: 1,
    vessel: model,
    mass: new Polynomial(terms),
    massPowers: [massPower],
    initial: sizeSource(model.initial, massPower, ["initial"]),
    growth: [growth && onPoints(growth)],
    dispersion: model.dispersion && [onPoints(model.dispersion)],
    inlets: inletsOf(
      nucleation && { rate: nucleation.rate, size: Float64Array.of(nucleation.size) },
      feed && { rate: feed.rate, source: sizeSource(feed.population, massPower, ["feed", "distribution"]) },
    ),
    removal: removal && onPoints(removal),
    aggregation: aggregation && { kernel: onPoints(aggregation), merge: [massPower] },
    breakage: breakage && {
      rate: onPoints(breakage.rate),
      split: [massPower],
      independent: false,
      fragments: new Fragments({ ...breakage, massPower }),
    },
    reportedMoments: SIZE_MOMENTS,
    observer(): Observer {
      const now = new Instant(model);
      const census = new Census();
      const particles = { points: () => census.points(), moment: (order: number) => census.sizeMoment(order) };
      return {
        now,
        looks: () => census.looks,
        load(t, swarm, head): void {
          census.load(swarm);
          now.set(t, particles, head, FIRST_STATE);
        },
      };
    },
  };
}

export function jointSystem(model: JointModel): System {
  const { coordinates, vessel, nucleation, feed, aggregation, breakage } = model;
  const dimensions = coordinates.length;
  const sourceOf = (population: JointModel["initial"], path: string[]): Source => ({
    ...jointSource(population.parts, dimensions, path),
    number: population.moment(pure(dimensions, 0, 0)),
    mass: model.mass.terms.reduce((sum, { orders, factor }) => sum + factor * population.moment(orders), 0),
  });
  const isPower = (rule: unknown): rule is number => typeof rule === "number" && rule < Infinity;
  return {
    dimensions,
    vessel,
    mass: new Polynomial(model.mass.terms),
    massPowers: coordinates.map((_, d) => [aggregation?.merge[d], breakage?.split[d]].find(isPower) ?? 1),
    initial: sourceOf(model.initial, ["initial"]),
    growth: model.growth,
    dispersion: model.dispersion.some(Boolean) ? model.dispersion : undefined,
    inlets: inletsOf(nucleation, feed && { rate: feed.rate, source: sourceOf(feed.population, ["feed"]) }),
    removal: model.removal,
    aggregation,
    breakage: breakage && { ...breakage, fragments: new Fragments(breakage.daughters) },
    reportedMoments: model.reported.length + 1,
    observer(): Observer {
      const census = new Census();
      const now = new JointInstant(model, vessel, census);
      return {
        now,
        looks: () => census.looks,
        load(t, swarm, head): void {
          census.load(swarm);
          now.load(t, census, head);
        },
      };
    },
  };
}
