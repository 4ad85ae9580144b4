import { ComputationError, InputError } from "@ostwald/numerics";
import { meanOf, show } from "@ostwald/numerics/internal";
import type { State } from "../model/state";
import type { Trace } from "../sampling/trace";
import { checkTraces, joinRuns } from "./reweighting";
import { average, type Estimate, varianceOf } from "./time-series";

/** The least share of the samples at the strongest field in which every cell must hold one particle. */
const LEAST_FILLED = 0.05;

/**
 * ln(Δ fluid / Δ constrained) for the whole box, by integrating <N - K> over the field: Nayhouse (2015), eq. 2.13 and 2.20.
 * The runs differ in their field alone, from 0 up to one that often fills every cell. Neighbours must overlap.
 * The error includes that of the quadrature, which is taken as the difference from MBAR on the same samples.
 */
export function integrateField(traces: readonly Trace[]): Estimate {
  const others = ({ state }: Trace): string => JSON.stringify(Object.entries({ ...state, field: 0 }).sort());
  const runs = checkTraces(traces).map((trace, i) => {
    const field = "replicas" in trace.state ? undefined : (trace.state.field ?? 0);
    if (typeof field === "number" && others(trace) === others(traces[0]))
      return { field, defects: trace.singlyOccupied.map((singles) => trace.particles - singles) };
    throw new InputError(
      "invalid-value",
      "expected a finite field, and a state that is otherwise that of the first run",
      ["traces", i, "state"],
    );
  });
  runs.sort((a, b) => a.field - b.field);
  if (runs[0].field > 0)
    throw new InputError("invalid-value", `expected a run at field 0, but the weakest is ${show(runs[0].field)}`, [
      "traces",
    ]);
  const top = runs[runs.length - 1];
  const filled = meanOf(top.defects.map((count) => Number(count === 0)));
  if (filled < LEAST_FILLED) {
    const detail = `at the strongest field, ${show(top.field)}, only ${Math.round(100 * filled)}% of the samples have one particle in every cell. Add stronger fields.`;
    throw new ComputationError("poor-overlap", detail);
  }
  // The trapezoid rule with end corrections, since the slope of <N - K> is minus its variance. The rest is -ln P(K = N).
  let value = -Math.log(filled);
  let variance = 0;
  for (const [i, { field, defects }] of runs.entries()) {
    const below = field - (runs[i - 1]?.field ?? field);
    const above = (runs[i + 1]?.field ?? field) - field;
    const mean = meanOf(defects);
    const [weight, correction] = [(below + above) / 2, (below ** 2 - above ** 2) / 12];
    const tail = i === runs.length - 1 ? -1 / filled : 0;
    value += weight * mean + correction * varianceOf(defects);
    variance +=
      average(defects.map((count) => weight * count + correction * (count - mean) ** 2 + tail * Number(count === 0)))
        .standardError ** 2;
  }
  const mbar = joinRuns(traces);
  const freeEnergyAt = (field: State["field"]): number => mbar.at({ ...(traces[0].state as State), field }).freeEnergy;
  const quadratureError = value - (freeEnergyAt("constrained") - freeEnergyAt(0));
  return { value, standardError: Math.sqrt(variance + quadratureError ** 2) };
}
