import { InputError, type Warning } from "@ostwald/numerics";
import {
  invalidValue,
  requireInteger,
  requireKnownKeys,
  requireOneOf,
  requirePositive,
  show,
} from "@ostwald/numerics/internal";
import type { Collocation, FiniteDifferences, ReactorModel, TubularReactor } from "./problem";
import { Reaction } from "./reaction";
import { CollocationGrid } from "./space/collocation";
import { Differences } from "./space/differences";
import type { Grid } from "./space/grid";

/** A fixed step, of whose rates the share `implicitness` is taken at its end. */
export interface Stepping {
  readonly step: number;
  readonly implicitness: number;
}

interface Discretized {
  readonly grid: Grid;
  readonly stepping?: Stepping;
  readonly warnings: readonly Warning[];
  /** The same tube with a far smaller error. Its distance from this one, times `errorFactor`, is this one's error. */
  finer(): Discretized;
  readonly errorFactor: number;
}

/** A checked reactor on its grid. */
export interface Tube extends Discretized {
  readonly length: number;
  readonly residenceTime: number;
  readonly reaction?: Reaction;
  /** y is this times the states, plus `direct` times u. */
  readonly output: Float64Array;
  readonly direct: number;
  finer(): Tube;
}

const KEY = "discretization";
const IMPLICITNESS = { explicit: 0, implicit: 1, "crank-nicolson": 0.5 };
const MOST_GAUSS_POINTS = 500;

function differences(reactor: TubularReactor, intervals: number, stepping?: Stepping): Discretized {
  const needed = (reactor.velocity * reactor.length) / (2 * reactor.dispersion);
  const message = `The cell Péclet number is ${show((2 * needed) / intervals)}. Above 2 the profiles can wiggle: that takes ${Math.ceil(needed)} intervals to avoid.`;
  return {
    grid: new Differences(reactor, intervals),
    stepping,
    warnings: intervals < needed ? [{ code: "coarse-grid", message }] : [],
    // This quarters the errors in space and in time.
    finer: () =>
      differences(
        reactor,
        2 * intervals,
        stepping && { ...stepping, step: stepping.step / (stepping.implicitness === 0.5 ? 2 : 4) },
      ),
    errorFactor: 4 / 3,
  };
}

function checkDifferences(reactor: TubularReactor, given: FiniteDifferences): Discretized {
  requireKnownKeys(given, [KEY], ["name", "intervals", "step", "scheme"]);
  const intervals = requireInteger(given.intervals ?? 200, [KEY, "intervals"], 2, 2000);
  const scheme = requireOneOf(given.scheme ?? "explicit", [KEY, "scheme"], ["explicit", "implicit", "crank-nicolson"]);
  if (given.step !== undefined) {
    const step = requirePositive(given.step, [KEY, "step"]);
    return differences(reactor, intervals, { step, implicitness: IMPLICITNESS[scheme] });
  }
  if (given.scheme === undefined) return differences(reactor, intervals);
  throw new InputError("missing-value", "a scheme needs a step. Without both, the steps adapt.", [KEY, "scheme"]);
}

function collocation(reactor: TubularReactor, nodes: number, elements: number): Discretized {
  return {
    grid: new CollocationGrid(reactor, nodes, elements),
    warnings: [],
    finer: () => collocation(reactor, Math.ceil(1.25 * nodes) + 2, elements),
    errorFactor: 2,
  };
}

function checkCollocation(reactor: TubularReactor, given: Collocation): Discretized {
  requireKnownKeys(given, [KEY], ["name", "nodes", "elements"]);
  const elements = requireInteger(given.elements ?? 1, [KEY, "elements"], 1, MOST_GAUSS_POINTS);
  const nodes = requireInteger(given.nodes ?? (elements === 1 ? 50 : 6), [KEY, "nodes"], 3, 200);
  const most = Math.floor(MOST_GAUSS_POINTS / (nodes - 2));
  if (elements > most) throw invalidValue([KEY, "elements"], `at most ${most} elements of ${nodes} nodes`, elements);
  return collocation(reactor, nodes, elements);
}

function tubeOn(reactor: TubularReactor, discretized: Discretized): Tube {
  const { grid } = discretized;
  const n = grid.positions.length;
  const outlet = grid.interpolation([reactor.length]).data;
  return {
    ...discretized,
    length: reactor.length,
    residenceTime: reactor.length / reactor.velocity,
    reaction: reactor.reaction === undefined ? undefined : new Reaction(reactor.reaction, grid.positions),
    output: outlet.slice(0, n),
    direct: outlet[n],
    finer: () => tubeOn(reactor, discretized.finer()),
  };
}

/** `otherKeys` are those that the problem may have beside the model's. */
export function checkTube(model: ReactorModel, otherKeys: readonly string[] = []): Tube {
  requireKnownKeys(model, [], ["reactor", KEY, ...otherKeys]);
  const { reactor, discretization = { name: "collocation" } } = model;
  requireKnownKeys(reactor, ["reactor"], ["length", "velocity", "dispersion", "reaction"]);
  for (const key of ["length", "velocity", "dispersion"] as const) requirePositive(reactor[key], ["reactor", key]);
  const peclet = (reactor.velocity * reactor.length) / reactor.dispersion;
  if (!(peclet >= 1e-4 && peclet <= 1e6)) {
    const detail = `the Péclet number v L / D is ${show(peclet)}, but must be from 1e-4 (a stirred tank) to 1e6 (plug flow). Check the units.`;
    throw new InputError("invalid-value", detail, ["reactor", "dispersion"]);
  }
  requireOneOf(discretization?.name, [KEY, "name"], ["finite-difference", "collocation"]);
  return tubeOn(
    reactor,
    discretization.name === "collocation"
      ? checkCollocation(reactor, discretization)
      : checkDifferences(reactor, discretization),
  );
}
