import type { Expression } from "@ostwald/numerics";
import {
  invalidValue,
  requireBetween,
  requireKnownKeys,
  requireMatrix,
  requireNonNegative,
  requirePositive,
  requireVector,
  show,
} from "@ostwald/numerics/internal";
import type { Method, SolveOptions, State } from "@ostwald/pbe-solvers";
import type { Crystallizer } from "../crystallizer";
import { formula } from "../formula";
import { combine, type Law, total } from "../kinetics/law";
import { runVessel } from "../simulation/run-vessel";
import type { Simulation } from "../simulation/simulation";
import { type Batch, checkBatch } from "../simulation/to-problem";
import { Translator } from "../simulation/translator";
import { type FinesController, readSensors, steadyFlowOf } from "./controller";

export interface FinesControlLoop {
  readonly controller: FinesController;
  /** The time at which the controller takes over. The observer runs from the start. Default 0. */
  readonly from?: number;
  /** What the pump can do, in m3/s. Default: from 0 to twice the controller's steady flow. */
  readonly minFlow?: number;
  readonly maxFlow?: number;
}

export interface FinesControlSimulation extends Simulation {
  /** In m3/s, at each time of the `history`. */
  finesFlow: Float64Array;
}

const PATH = ["controller"];
/** A vessel that starts clear has readings of 0. Below this share of its set point, a reading counts as that. */
const LEAST_READING = 1e-3;

const stateName = (i: number): string => `observer${i}`;

/** The solver judges a state's error by its size, so each is kept as 1 + `unit` z, which stays near 1 as z dies out. */
function weightedSum(weights: Float64Array, unit: number): Expression {
  const terms = Array.from(weights, (weight, i) => formula(`weight*(${stateName(i)} - 1)`, { weight: weight / unit }));
  return terms.reduce((a, b) => formula("a + b", { a, b }));
}

function observerStates(
  controller: FinesController,
  batch: Batch,
  input: Expression,
  unit: number,
): Record<string, State> {
  const { model, L, setPoints } = controller;
  const translate = new Translator(batch);
  const readings = readSensors(controller.measured).map((reading, k) =>
    combine(`ln(max(reading/setPoint, ${LEAST_READING}))`, { reading, setPoint: setPoints[k] }, ["measured", k]),
  );
  const corrected = model.A.minus(L.times(model.C));
  const states = Array.from({ length: corrected.rows }, (_, i) => {
    const terms = [
      weightedSum(corrected.row(i), unit),
      formula("gain*input", { gain: model.B.get(i, 0), input }),
      ...readings.map((y, k) => combine("gain*y", { gain: L.get(i, k), y }, PATH)),
    ];
    const rate = combine("unit*sum", { unit, sum: total(terms, PATH) as Law }, PATH);
    return [stateName(i), { initial: 1, rate: translate.scalar(rate, ["measured"]) }];
  });
  return Object.fromEntries(states);
}

/** Its matrices may have come through JSON or from another thread. */
function checkController(controller: FinesController): FinesController {
  if (controller?.model === undefined) throw invalidValue(PATH, "the result of designFinesControl", controller);
  const [A, B, C, D] = (["A", "B", "C", "D"] as const).map((key) =>
    requireMatrix(controller.model[key], [...PATH, "model", key]),
  );
  return {
    measured: controller.measured,
    setPoints: requireVector(controller.setPoints, [...PATH, "setPoints"], controller.measured?.length),
    flow: requirePositive(controller.flow, [...PATH, "flow"]),
    model: { A, B, C, D },
    K: requireMatrix(controller.K, [...PATH, "K"]),
    L: requireMatrix(controller.L, [...PATH, "L"]),
  };
}

/**
 * Runs the full, nonlinear vessel under a controller, as `simulate` does without one. The vessel need not be that of the
 * design. Its own fines flow holds until the controller takes over.
 */
export function simulateFinesControl(
  crystallizer: Crystallizer,
  loop: FinesControlLoop,
  method?: Method,
  options?: SolveOptions,
): FinesControlSimulation {
  const ownFlow = steadyFlowOf(crystallizer);
  requireKnownKeys(loop, [], ["controller", "from", "minFlow", "maxFlow"]);
  const controller = checkController(loop.controller);
  const { flow: steady, K } = controller;
  const from = requireNonNegative(loop.from ?? 0, ["from"]);
  const least = requireBetween(loop.minFlow ?? 0, ["minFlow"], 0, steady);
  const most = requirePositive(loop.maxFlow ?? 2 * steady, ["maxFlow"]);
  if (most < steady) throw invalidValue(["maxFlow"], `at least the steady flow, ${show(steady)}`, most);

  const unit = Math.hypot(...K.data, ...controller.model.C.data);
  const parts = { from, ownFlow, steady, least, most, demand: weightedSum(K.data, unit) };
  const flow = formula("if(t < from, ownFlow, min(max(steady*(1 - demand), least), most))", parts);
  const batch = checkBatch(
    crystallizer,
    options?.tolerance,
    undefined,
    false,
    formula("flow/ownFlow", { flow, ownFlow }),
  );
  const observer = observerStates(controller, batch, formula("flow/steady - 1", { flow, steady }), unit);
  const { states, time } = batch.problem;
  if (from >= time.end) throw invalidValue(["from"], `a time before the end, ${show(time.end)}`, from);
  // A law that is a function hides the switch from the solver.
  const breakpoints = [...Array.from(time.breakpoints ?? []), ...(from > 0 ? [from] : [])];
  const problem = { ...batch.problem, states: { ...states, ...observer }, time: { ...time, breakpoints } };
  const { simulation, solution } = runVessel({ ...batch, problem }, method, options);

  const { history } = solution;
  const finesFlow = history.t.map((t, row) => {
    const demand = K.data.reduce((sum, gain, i) => sum + (gain * (history.states[stateName(i)][row] - 1)) / unit, 0);
    return t < from ? ownFlow : Math.min(Math.max(steady * (1 - demand), least), most);
  });
  return { ...simulation, finesFlow };
}
