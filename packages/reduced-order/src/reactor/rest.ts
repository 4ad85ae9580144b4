import { ComputationError, type FieldPath, InputError } from "@ostwald/numerics";
import { dot, largestSize, requireFinite, requireKnownKeys, show } from "@ostwald/numerics/internal";
import type { SteadyCondition } from "./problem";
import { stoppedAtZero } from "./reaction";
import type { Tube } from "./tube";

/** A steady state. */
export interface Rest {
  readonly states: Float64Array;
  readonly inlet: number;
  readonly outlet: number;
}

/** An easier problem on the way to the steady state. */
interface Stage {
  /** The share of the reaction that acts. */
  readonly strength: number;
  /** The inverse of an implicit Euler step from the guess, or 0. */
  readonly shift: number;
  /** Whether the guess's outlet is held, and the inlet found. */
  readonly holdsOutlet: boolean;
}

const PRECISION = 1e-12;
/** Corrections that stop shrinking below this size are round-off. */
const NOISE = 1e-7;
const MOST_STAGES = 200;

function newton({ grid, reaction, output, direct }: Tube, guess: Rest, stage: Stage): Rest | undefined {
  const { strength, shift, holdsOutlet } = stage;
  const states = guess.states.slice();
  const [change, shifts] = [states.slice(), states.slice()];
  let { inlet } = guess;
  for (let iteration = 0, last = Infinity; iteration < 40; iteration++) {
    const scale = largestSize(states);
    grid.transport(states, change);
    for (const [i, U] of states.entries()) {
      change[i] += grid.input[i] * inlet + strength * (reaction?.at(U, i) ?? 0) - shift * (U - guess.states[i]);
      shifts[i] = shift - strength * (reaction?.slope(U, i, scale) ?? 0);
    }
    if (!grid.factor(shifts)) return undefined;
    grid.solve(change);
    if (holdsOutlet) {
      const response = grid.input.slice();
      grid.solve(response);
      const miss = guess.outlet - dot(output, states) - dot(output, change) - direct * inlet;
      const rise = miss / (dot(output, response) + direct);
      for (let i = 0; i < change.length; i++) change[i] += rise * response[i];
      inlet += rise;
    }
    for (let i = 0; i < change.length; i++) states[i] += stoppedAtZero(states[i], change[i], scale);
    const [size, reach] = [largestSize(change), largestSize(states)];
    if (size <= PRECISION * reach || (size >= last && size < NOISE * reach))
      return { states, inlet, outlet: holdsOutlet ? guess.outlet : dot(output, states) + direct * inlet };
    if (!(size < last)) return undefined;
    last = size;
  }
  return undefined;
}

/** A trial that leads to where the reaction has no value has failed, like one that does not converge. */
function attempt(tube: Tube, guess: Rest, stage: Stage): Rest | undefined {
  try {
    return newton(tube, guess, stage);
  } catch (error) {
    if (error instanceof ComputationError) return undefined;
    throw error;
  }
}

/** The outlet fixes the whole profile, so there is at most one. The reaction is turned up by stages. */
function withOutlet(tube: Tube, uniform: Rest): Rest | undefined {
  let [rest, reached, stride] = [uniform, 0, 1];
  for (let count = 0; count < MOST_STAGES && stride > 1e-9; count++) {
    const strength = Math.min(1, reached + stride);
    const next = attempt(tube, rest, { strength, shift: 0, holdsOutlet: true });
    if (next && strength === 1) return next;
    if (next) [rest, reached] = [next, strength];
    stride *= next ? 1.5 : 0.25;
  }
  return undefined;
}

/** One feed may have several. This follows a start-up from a tube full of feed, in ever longer implicit steps. */
function withInlet(tube: Tube, uniform: Rest): Rest | undefined {
  let [rest, span] = [uniform, 0.05];
  for (let count = 0; count < MOST_STAGES && span > 1e-12; count++) {
    const shift = span > 100 ? 0 : 1 / (span * tube.residenceTime);
    const next = attempt(tube, rest, { strength: 1, shift, holdsOutlet: false });
    if (next && shift === 0) return next;
    rest = next ?? rest;
    span *= next ? 2 : 0.25;
  }
  return undefined;
}

/** The steady state with the concentration `value` at one `end`. `path` names that value. */
export function restAt(tube: Tube, end: "inlet" | "outlet", value: number, path: FieldPath): Rest {
  requireFinite(value, path);
  const uniform = { states: tube.output.map(() => value), inlet: value, outlet: value };
  const { reaction } = tube;
  if (!reaction || uniform.states.every((U, i) => reaction.at(U, i) === 0)) return uniform;
  const rest = end === "inlet" ? withInlet(tube, uniform) : withOutlet(tube, uniform);
  if (rest) return rest;
  const cause =
    end === "inlet" ? "The reaction may run away" : "The reaction may keep the outlet from that value at any feed";
  const detail = `no steady state was found with ${show(value)} at the ${end}. ${cause}, or the grid may be too coarse for it.`;
  throw new ComputationError("no-steady-state", detail, path);
}

export function restOf(tube: Tube, condition: SteadyCondition, path: FieldPath): Rest {
  requireKnownKeys(condition, path, ["inlet", "outlet"]);
  const { inlet, outlet }: { inlet?: number; outlet?: number } = condition;
  if (inlet !== undefined && outlet === undefined) return restAt(tube, "inlet", inlet, [...path, "inlet"]);
  if (outlet !== undefined && inlet === undefined) return restAt(tube, "outlet", outlet, [...path, "outlet"]);
  throw new InputError("invalid-value", "give the concentration at either the inlet or the outlet", path);
}
