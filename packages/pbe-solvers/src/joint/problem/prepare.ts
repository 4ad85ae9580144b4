import type { Warning } from "@ostwald/numerics";
import { requireKnownKeys, requireNonNegative, visit } from "@ostwald/numerics/internal";
import { discrete, NO_POINTS } from "../../population/population";
import { findBreakpoints, lawsOf } from "../../problem/breakpoints";
import type { CompiledLaw } from "../../problem/model";
import { optional, PROCESSES, prepareScalars } from "../../problem/prepare";
import type { Problem } from "../../problem/problem";
import { type Cloud, JointInstant, type JointParticles } from "../instant";
import { monomial, namedMoments, type Orders, ordersUpTo, perCoordinate, pure } from "../orders";
import { resolveJoint } from "../population/resolve";
import { type LawMaker, prepareAggregation, prepareBreakage, requireSymmetric } from "./collisions";
import { checkCoordinates, dialectOf, pointLaw } from "./dialect";
import { prepareMass } from "./mass";
import type { JointModel, PointLaw } from "./model";
import type { JointProblem, Point } from "./problem";

const REPORTED_ORDER = 3;

export interface PreparedJoint {
  readonly model: JointModel;
  readonly rowTimes: Float64Array;
  readonly warnings: Warning[];
}

type Processes = Pick<
  JointModel,
  "initial" | "growth" | "dispersion" | "nucleation" | "aggregation" | "breakage" | "removal" | "feed"
>;

/** Checks a problem in several coordinates, and brings it into the one form that methods use. */
export function prepareJoint(problem: JointProblem): PreparedJoint {
  requireKnownKeys(
    problem,
    [],
    ["coordinate", "mass", "initial", ...PROCESSES, "dispersion", "states", "delays", "time"],
  );
  const coordinates = [...problem.coordinate];
  checkCoordinates(coordinates);
  const dimensions = coordinates.length;
  const zeros = coordinates.map(() => 0);
  const warnings: Warning[] = [];
  const { scalars, rowTimes, declared, scope, rate } = prepareScalars(
    problem as unknown as Problem,
    dialectOf(coordinates),
  );
  const make: LawMaker = (law, sizes, path, signed) => {
    const compiled = rate(law, sizes, path, signed);
    return compiled && pointLaw(compiled, path, scope);
  };

  const { kernel, merge } = prepareAggregation(problem, make);
  const processes: Processes = {
    initial: resolveJoint(problem.initial ?? [], { coordinates, path: ["initial"], warnings }),
    growth: perCoordinate(problem.growth ?? zeros, dimensions, ["growth"], (law, path) => make(law, 1, path, true)),
    dispersion: perCoordinate(problem.dispersion ?? zeros, dimensions, ["dispersion"], (law, at) => make(law, 1, at)),
    nucleation: optional(problem.nucleation, "nucleation", ["rate", "size"], (given) => {
      const size = perCoordinate(given.size ?? zeros, dimensions, ["nucleation", "size"], requireNonNegative);
      const law = rate(given.rate, 0, ["nucleation", "rate"]);
      return law && { rate: law, size: Float64Array.from(size) };
    }),
    aggregation: kernel && { kernel, merge },
    breakage: optional(problem.breakage, "breakage", ["rate", "daughters", "split", "independent"], (given) =>
      prepareBreakage(given, merge, make),
    ),
    removal: make(problem.removal ?? 0, 1, ["removal"]),
    feed: optional(problem.feed, "feed", ["rate", "distribution"], (given) => {
      const population = resolveJoint(given.distribution, { coordinates, path: ["feed", "distribution"], warnings });
      const law = rate(given.rate, 0, ["feed", "rate"]);
      return law && { rate: law, population };
    }),
  };
  const listed = {
    mass: prepareMass(problem, kernel && merge, processes.breakage),
    reported: ordersUpTo(dimensions, REPORTED_ORDER),
  };

  const vessel = { massPower: 1, initial: discrete(NO_POINTS), ...scalars } as const;
  const typical = typicalPoint(processes, dimensions);
  const now = new JointInstant(listed, vessel, allAt(typical, processes.initial.moment(zeros)));
  const pointLaws = pointLawsOf(processes);
  const singularAtZero = coordinates.map((_, d) => {
    const onFace = typical.map((size, e) => (e === d ? 0 : size));
    return pointLaws.some((law) => !Number.isFinite(law.unchecked(now)(onFace, typical)));
  });
  for (const t of [0, vessel.end / 2]) {
    now.earliest = t;
    if (processes.aggregation) requireSymmetric(processes.aggregation, now, typical);
  }
  const others = [processes.nucleation?.rate, processes.feed?.rate].filter((law) => law !== undefined);
  const laws = [...lawsOf(vessel), ...others, ...(pointLaws as unknown as CompiledLaw[])];
  const breakpoints = findBreakpoints(vessel, declared, laws, () => ({ now, size: typical as never }));
  const model = { coordinates, vessel: { ...vessel, breakpoints }, ...processes, ...listed, singularAtZero };
  return { model: { ...model, ...needsOf(laws, dimensions) }, rowTimes, warnings };
}

function pointLawsOf({ growth, dispersion, aggregation, breakage, removal }: Processes): PointLaw[] {
  const laws = [...growth, ...dispersion, aggregation?.kernel, ...(aggregation?.merge ?? []), breakage?.rate, removal];
  return laws.filter((law) => typeof law === "object");
}

/** A point at which to try a law out. */
export function typicalPoint({ initial, feed, nucleation }: Processes, dimensions: number): Float64Array {
  const none = pure(dimensions, 0, 0);
  const population = initial.moment(none) > 0 || !feed ? initial : feed.population;
  const mean = (d: number): number => population.moment(pure(dimensions, d, 1)) / population.moment(none);
  return Float64Array.from(none, (_, d) => mean(d) || nucleation?.size[d] || 1);
}

export function allAt(point: Float64Array, number: number): JointParticles {
  const cloud: Cloud = { count: number > 0 ? 1 : 0, points: [point], numbers: Float64Array.of(number) };
  return { moment: (orders) => number * monomial(point as Point, orders), cloud: () => cloud };
}

function needsOf(laws: readonly CompiledLaw[], dimensions: number): Pick<JointModel, "used" | "integrates"> {
  const moments = namedMoments(dimensions);
  const used = new Set<Orders>();
  let integrates = false;
  for (const { expression } of laws) {
    if (!expression) continue;
    visit(expression, (node) => {
      const orders = node.kind === "name" && moments.get(node.name);
      if (orders) used.add(orders);
      // Integrals of polynomials have become moments by now.
      integrates ||= node.kind === "call" && node.name === "integral";
    });
  }
  return { used: [...used], integrates };
}
