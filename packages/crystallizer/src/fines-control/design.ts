import { InputError } from "@ostwald/numerics";
import { checkpoint, partOfRun, requireKnownKeys, requirePositive, show } from "@ostwald/numerics/internal";
import { type Conditions, type LinearizedSteadyState, linearizeSteady } from "@ostwald/pbe-solvers";
import { formula } from "../formula";
import { type Law, trialOf } from "../kinetics/law";
import { problemOf, reported, type SteadyCrystallizer, steadyBatch } from "../simulation/steady-vessel";
import { VesselView } from "../vessel/contents";
import { reducedCompensator } from "./compensator";
import { type FinesControlDesign, type FinesControlOptions, readSensors, steadyFlowOf } from "./controller";

const THROTTLE = "finesThrottle";

/** From the relative fines flow to the logarithms of the readings. */
function linearize(
  crystallizer: SteadyCrystallizer,
  sensors: Law[],
  options: FinesControlOptions,
): LinearizedSteadyState {
  const { tolerance } = options;
  const batch = steadyBatch(crystallizer, tolerance, undefined, formula(THROTTLE));
  const problem = problemOf(batch);
  const view = new VesselView(batch);
  const outputs = sensors.map((law, k) => {
    const read = trialOf(law, ["measured", k]);
    return (now: Conditions): number => {
      const value = read(0, 0, view.of(now));
      if (value > 0 && value < Infinity) return Math.log(value);
      const detail = `must be positive at the steady state, and free of x and delayed(), but gives ${show(value)}`;
      throw new InputError("invalid-value", detail, ["measured", k]);
    };
  });
  const states = { ...problem.states, [THROTTLE]: { initial: 1 } };
  return reported(batch, () =>
    linearizeSteady({ ...problem, states }, { inputs: [THROTTLE], outputs }, undefined, {
      tolerance,
      ...partOfRun(options, 0, 0.7),
    }),
  );
}

/**
 * Linearizes a continuous vessel at its steady state, reduces it, and designs an LQR with an observer that varies the fines
 * flow about its stated value. Throws if the result does not stabilize the full linear model.
 */
export function designFinesControl(
  crystallizer: SteadyCrystallizer,
  options: FinesControlOptions = {},
): FinesControlDesign {
  requireKnownKeys(
    options,
    [],
    ["measured", "order", "inputWeight", "noiseRatio", "tolerance", "signal", "onProgress"],
  );
  const { measured = ["m1"], order } = options;
  const inputWeight = requirePositive(options.inputWeight ?? 0.01, ["inputWeight"]);
  const noiseRatio = requirePositive(options.noiseRatio ?? 0.01, ["noiseRatio"]);
  const flow = steadyFlowOf(crystallizer);
  const { model: fullModel, outputs, eigenvalue, warnings } = linearize(crystallizer, readSensors(measured), options);
  checkpoint(options, 0.7);
  const compensator = reducedCompensator(fullModel, { inputWeight, noiseRatio, order });
  options.onProgress?.(1);
  return {
    measured,
    setPoints: outputs.map(Math.exp),
    flow,
    ...compensator,
    fullModel,
    openLoop: eigenvalue,
    warnings,
  };
}
