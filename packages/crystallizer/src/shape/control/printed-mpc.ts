// The three printed controllers of the aspect ratio. They share one model: T follows the jacket, c and the count stay as
// measured, and the summed size of each face gains the count times its growth (Kwon et al. 2013, eqs. 26 to 28).
import type { DiscreteModel, StateFunction } from "@ostwald/mpc-control";
import { invalidValue, requirePositive } from "@ostwald/numerics/internal";
import type { Setup } from "../run/setup";
import { Actuator } from "./actuator";
import type { Named, Policy, ShapeMeasurement } from "./controller";
import { NucleationLimit } from "./nucleation-limit";
import { everyInterval, lookaheadOf, Planner } from "./planner";
import { Targets } from "./targets";

type Printed = Named<"ratio-mpc" | "limited-mpc" | "one-step-mpc">;

/** The best single move: hold, a full step down or up (ties in that order), or the vertex of the parabola through them. */
function bestMove(cost: (jacket: number) => number, held: number, down: number, up: number): number {
  const [atHeld, atDown, atUp] = [cost(held), cost(down), cost(up)];
  if (atDown < atHeld && atDown <= atUp) return down;
  if (atUp < atHeld) return up;
  const [left, right] = [(held - down) * (atUp - atHeld), (up - held) * (atDown - atHeld)];
  if (!(left + right > 0)) return held;
  const vertex = held + ((up - held) * right - (held - down) * left) / (2 * (left + right));
  return cost(vertex) < atHeld ? vertex : held;
}

function minimumSizesOf(given: Printed, faces: number): number[] {
  const sizes = given.name === "limited-mpc" ? given.minimumSizes : undefined;
  if (sizes === undefined) return [];
  const path = ["controller", "minimumSizes"];
  if (sizes?.length !== faces) throw invalidValue(path, `${faces} sizes, one for each face`, sizes?.length ?? sizes);
  return Array.from(sizes, (size, f) => requirePositive(size, [...path, f]));
}

export function printedMpc(given: Printed, setup: Setup): Policy {
  const { substance, sample } = setup;
  const { names } = substance;
  const setPoint = requirePositive(given.aspectRatio, ["controller", "aspectRatio"]);
  const lookahead = lookaheadOf(given, { interval: sample, horizon: 1 }, setup);
  const { interval } = lookahead;
  const actuator = new Actuator(setup);
  const targets = new Targets(substance, actuator);
  const minimumSizes = minimumSizesOf(given, names.length);
  const limit =
    given.name === "limited-mpc" && given.nucleationLimit !== undefined
      ? new NucleationLimit(
          requirePositive(given.nucleationLimit, ["controller", "nucleationLimit"]),
          setup,
          actuator,
          interval,
        )
      : undefined;

  // T, then the mean sizes.
  const state = new Float64Array(1 + names.length);
  const rates = new Float64Array(names.length);
  const response = actuator.response(interval);
  let c = 0;
  let count = 0;
  const model: DiscreteModel = {
    states: ["T", ...names.map((name) => `h${name}`)],
    inputs: ["jacket"],
    next(_t, x, u, next) {
      next[0] = x[0] + response * (u[0] - x[0]);
      substance.growth(next[0], c, rates);
      for (let f = 0; f < rates.length; f++) next[1 + f] = x[1 + f] + rates[f] * interval;
    },
  };
  // Where a face has stalled, there is no ratio; 0 keeps the controller from going there.
  const aspect: StateFunction = (_t, x) =>
    given.name === "one-step-mpc" && count > 0 && x[2] > 0 ? x[1] / x[2] : targets.ratio(x[0], c) || 0;
  const shortfall: StateFunction = (_t, x) =>
    minimumSizes.reduce((sum, least, f) => sum + Math.max(1 - x[1 + f] / least, 0), 0);
  const problem = {
    model,
    track: [{ of: aspect, reference: setPoint }],
    stageCost: minimumSizes.length > 0 ? shortfall : undefined,
  };
  const planner = lookahead.horizon > 1 ? new Planner(problem, lookahead, actuator) : undefined;

  const [input, predicted] = [new Float64Array(1), state.slice()];
  const cost = (jacket: number): number => {
    model.next(0, state, input.fill(jacket), predicted);
    return (aspect(0, predicted, input) - setPoint) ** 2 + shortfall(0, predicted, input);
  };
  const decide = (now: ShapeMeasurement): number => {
    const { jacket } = now;
    if (now.t === 0) state.set(now.meanSizes(), 1);
    else {
      substance.growth(now.T, now.c, rates);
      for (let f = 0; f < rates.length; f++)
        state[1 + f] = now.count > 0 ? (state[1 + f] * count) / now.count + rates[f] * interval : 0;
    }
    state[0] = now.T;
    ({ c, count } = now);
    const wanted =
      planner?.firstMove(now, state) ??
      bestMove(cost, jacket, actuator.toward(jacket, 0, interval), actuator.toward(jacket, Infinity, interval));
    return limit?.restrict(now, wanted) ?? wanted;
  };
  const move = everyInterval(interval, sample, false, decide);
  return {
    jacket(now) {
      limit?.count(now);
      return move(now);
    },
    verdict(end, meanAspect) {
      const { status, warnings = [] } = limit?.verdict(end) ?? {};
      return {
        status,
        warnings: [
          ...warnings,
          ...(planner?.warnings ?? []),
          ...targets.missed(setPoint, meanAspect, end.c),
          ...(limit ? [] : targets.trapped(setPoint, end)),
        ],
      };
    },
  };
}
