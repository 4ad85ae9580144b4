import { InputError, OstwaldError } from "@ostwald/numerics";
import { invalidValue, requireFinite, requireInteger, requireKnownKeys } from "@ostwald/numerics/internal";
import { requireMoments } from "../moments/stages/start";
import { prepare } from "../problem/prepare";
import type { Problem, State } from "../problem/problem";
import { FIRST_STATE } from "../run/ledger";
import { CellIntegrator } from "./cell-integrator";
import { requireLength } from "./mesh";
import { MOST_NODES, MomentCheck } from "./moment-check";

/** A problem without a start and an end. A state without a rate, such as a temperature, is the flow code's to set. */
export interface Process extends Omit<Problem, "initial" | "dispersion" | "time" | "states" | "delays"> {
  readonly states?: Readonly<Record<string, Omit<State, "initial">>>;
}

export interface SourceStepOptions {
  /** As in `createTransport`. Default 3. */
  readonly nodes?: number;
  /** The relative error of each internal step, from 1e-12 to 0.01. Default 1e-6. */
  readonly tolerance?: number;
}

/** The caller's arrays, each cell after cell. */
export interface CellArrays {
  readonly moments: Float64Array;
  /** In the order of the process's `states`. */
  readonly states?: Float64Array;
}

/** Advances one cell by `dt` in place, from the time `t` (default 0). After an error the cell is as it was. */
export type SourceStep = (arrays: CellArrays, cell: number, dt: number, t?: number) => void;

const PROCESS_KEYS = ["coordinate", "growth", "nucleation", "aggregation", "breakage", "removal", "feed", "states"];

/** Prepares growth, nucleation, aggregation and the rest for a flow code, closed by QMOM. The result is realizable. */
export function createSourceStep(process: Process, options: SourceStepOptions = {}): SourceStep {
  requireKnownKeys(process, [], PROCESS_KEYS);
  requireKnownKeys(options, [], ["nodes", "tolerance"]);
  const { tolerance = 1e-6 } = options;
  if (typeof tolerance !== "number" || !(tolerance >= 1e-12 && tolerance <= 0.01)) {
    throw invalidValue(["tolerance"], "a number from 1e-12 to 0.01", tolerance);
  }
  // The moments must reach the mass.
  const nodes = requireInteger(options.nodes ?? 3, ["nodes"], process.coordinate === "length" ? 2 : 1, MOST_NODES);
  const named = Object.entries(process.states ?? {}).map(([name, state]) => {
    requireKnownKeys(state, ["states", name], ["rate", "perMassFormed"]);
    return [name, { ...state, initial: 1 }];
  });
  const { model } = prepare({ ...process, states: Object.fromEntries(named), time: { end: 0 } });
  if (model.delays.length > 0) {
    throw new InputError("unsupported", "a cell has no past, so its laws cannot use delayed(). Use solve for that.");
  }
  const length = 2 * nodes;
  const stateCount = named.length;
  requireMoments(model, length);
  const check = new MomentCheck(nodes);
  const integrator = new CellIntegrator(model, nodes, tolerance);
  const { y, offset } = integrator;

  return (arrays: CellArrays, cell: number, dt: number, t: number = 0): void => {
    const cells = cellCount(arrays, length, stateCount);
    const { moments, states } = arrays;
    if (!(Number.isInteger(cell) && cell >= 0 && cell < cells)) requireInteger(cell, ["cell"], 0, cells - 1);
    if (!Number.isFinite(t)) requireFinite(t, ["t"]);
    if (!(Number.isFinite(dt) && (dt === 0 || t + dt > t)))
      throw invalidValue(["dt"], "zero, or a step that advances t", dt);
    check.require(moments, cell, "moments");
    y.fill(0);
    for (let k = 0; k < length; k++) y[offset + k] = moments[cell * length + k];
    for (let i = 0, at = cell * stateCount; states && i < stateCount; i++, at++) {
      y[FIRST_STATE + i] = Number.isFinite(states[at]) ? states[at] : requireFinite(states[at], ["states", at]);
    }
    try {
      integrator.advance(t, dt);
    } catch (error) {
      if (error instanceof OstwaldError) error.message = `in cell ${cell}: ${error.message}`;
      throw error;
    }
    for (let k = 0; k < length; k++) moments[cell * length + k] = y[offset + k];
    for (let i = 0; states && i < stateCount; i++) states[cell * stateCount + i] = y[FIRST_STATE + i];
  };
}

function cellCount(arrays: CellArrays, length: number, stateCount: number): number {
  const moments: unknown = arrays?.moments;
  if (!(moments instanceof Float64Array) || moments.length % length !== 0) {
    throw invalidValue(["moments"], `a Float64Array with ${length} moments for each cell`, moments);
  }
  const cells = moments.length / length;
  const { states } = arrays;
  if (states !== undefined && !(states instanceof Float64Array))
    throw invalidValue(["states"], "a Float64Array", states);
  if ((states?.length ?? 0) !== cells * stateCount) {
    requireLength(states, cells * stateCount, ["states"], `${stateCount} for each cell`);
  }
  return cells;
}
