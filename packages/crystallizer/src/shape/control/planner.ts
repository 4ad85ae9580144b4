import { createMpc, type Mpc, type MpcProblem } from "@ostwald/mpc-control";
import type { Warning } from "@ostwald/numerics";
import { requireInteger, requirePositive, show } from "@ostwald/numerics/internal";
import type { Setup } from "../run/setup";
import type { Actuator } from "./actuator";
import type { Lookahead, ShapeMeasurement } from "./controller";

/** The caller's interval, in whole samples, and horizon. */
export function lookaheadOf(given: Lookahead, defaults: Required<Lookahead>, { sample }: Setup): Required<Lookahead> {
  const interval = requirePositive(given.interval ?? defaults.interval, ["controller", "interval"]);
  return {
    interval: Math.max(Math.round(interval / sample), 1) * sample,
    horizon: requireInteger(given.horizon ?? defaults.horizon, ["controller", "horizon"], 1, 100),
  };
}

/** Plans the moves of the jacket over a receding horizon. */
export class Planner {
  readonly warnings: Warning[] = [];
  private readonly mpc: Mpc;

  constructor(
    problem: Pick<MpcProblem, "model" | "track" | "stageCost" | "constraints">,
    { interval, horizon }: Required<Lookahead>,
    { lowest, highest, rate }: Actuator,
    moveWeight: number = 0,
  ) {
    const maxMove = Math.min(rate * interval, highest - lowest);
    const jacket = { lower: lowest, upper: highest, maxMove, moveWeight };
    this.mpc = createMpc({ ...problem, inputs: { jacket }, sampleTime: interval, horizon });
  }

  firstMove({ t, jacket }: ShapeMeasurement, state: Float64Array): number {
    const { input, status, message } = this.mpc.step(t, state, [jacket]);
    if ((status === "failed" || status === "infeasible") && this.warnings.length === 0) {
      this.warnings.push({
        code: "controller-failed",
        message: `the controller found no plan at t = ${show(t)} s: ${message}`,
      });
    }
    return input[0];
  }
}

/** Decides once an interval. The jacket steps there and holds, or with `ramps` arrives as the interval ends. */
export function everyInterval(
  interval: number,
  sample: number,
  ramps: boolean,
  decide: (now: ShapeMeasurement) => number,
): (now: ShapeMeasurement) => number {
  let due = 0;
  let target = 0;
  return (now) => {
    if (now.t > due - sample / 2) {
      target = decide(now);
      due = now.t + interval;
    }
    return ramps ? now.jacket + (target - now.jacket) * Math.min(sample / (due - now.t), 1) : target;
  };
}
