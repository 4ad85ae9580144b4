// Economic MPC over the rest of the batch, and the filter that tells it how fast the crystals really grow.
import { type Constraint, createEkf, createMpc, type Ekf, type Mpc } from "@ostwald/mpc-control";
import { lookUp } from "@ostwald/numerics/internal";
import { COSTS } from "../cooling/direct/costs";
import type { CoolingOptions, Recipe } from "../cooling/problem";
import { pathOf, type Task } from "../cooling/task";
import type { ControlModel } from "./control-model";
import type { Noise } from "./problem";

/** A cost changes by about 1 when its quantity doubles. So the target comes first, and the limits before it. */
const TARGET_PENALTY = 100;
const LIMIT_PENALTY = 100;
const RESERVE_PENALTY = 0.5;
const RESERVE = 0.25;
/** At one sample. The next goes on from the plan that this one has reached. */
const MOST_ITERATIONS = 8;
/** The most of the room under a limit on S or on growth that is given up to the filter's errors. */
const MOST_BACK_OFF = 0.15;
/** The standard deviations of the two disturbances at the start, and of their drift over the whole batch. */
const PRIOR = { logGrowth: 0.3, offset: 0.3 };
const DRIFT = { logGrowth: 0.05, offset: 0.05 };
/** The filter takes no measurement as more exact than the reduced model. */
const LEAST_NOISE: Noise = { concentration: 3e-4, temperature: 0.005 };
/** With more samples than this, the plan holds each rate for several. */
const MOST_MOVES = 30;

export function filterFor(view: ControlModel, noise: Noise, samples: number, sampleTime: number): Ekf {
  const ofDisturbances = ({ logGrowth, offset }: typeof PRIOR, rest: number = 0): Float64Array => {
    const values = view.initial.map(() => rest);
    values.set([logGrowth, offset], view.logGrowth);
    return values;
  };
  return createEkf({
    model: view.model,
    sampleTime,
    measure(t, x) {
      const { c, T } = view.conditions(t, x).inVessel;
      return [c, T];
    },
    noise: {
      relativeSd: [Math.max(noise.concentration, LEAST_NOISE.concentration), 0],
      sd: [0, Math.max(noise.temperature, LEAST_NOISE.temperature)],
    },
    initial: view.initial,
    initialSd: ofDisturbances(PRIOR),
    processSd: ofDisturbances(DRIFT).map((sd) => sd / Math.sqrt(samples)),
    lower: ofDisturbances({ logGrowth: -5, offset: -Infinity }, -Infinity),
    upper: ofDisturbances({ logGrowth: 5, offset: Infinity }, Infinity),
  });
}

function constraintsOf(
  { demands, limits, window }: Task,
  view: ControlModel,
  noise: Noise,
  sampleTime: number,
): Constraint[] {
  const constraints: Constraint[] = demands.map((demand) => ({
    name: pathOf(demand).join("."),
    of: (_t, x) => view.outcome(x)[demand.name] / demand.value,
    ...(demand.name === "yield" ? { lower: 1 } : { equals: 1 }),
    at: "terminal",
    penalty: TARGET_PENALTY,
  }));
  const heats = limits.heatingRate > 0;
  constraints.push({
    name: "limits.temperature",
    of: "cooled",
    upper: view.start - window.lowest,
    ...(heats ? { lower: view.start - window.highest } : { at: "terminal" }),
  });
  // The best plan runs at its limits, and could not make up for a late surprise. So it keeps a reserve, at a low price.
  const reserve = (name: string, of: Constraint["of"]): void => {
    constraints.push({ name: `the reserve of limits.${name}`, of, upper: 1 - RESERVE, penalty: RESERVE_PENALTY });
  };
  const limit = (name: string, of: Constraint["of"], backOff: number): void => {
    constraints.push({
      name: `limits.${name}`,
      of,
      upper: 1 - Math.min(backOff, MOST_BACK_OFF),
      penalty: LIMIT_PENALTY,
    });
    reserve(name, of);
  };
  const { supersaturation, growthRate, coolingRate } = limits;
  if (coolingRate < Infinity) reserve("coolingRate", (_t, _x, [fall]) => fall / (coolingRate * sampleTime));
  if (supersaturation < Infinity) {
    const backOff =
      (2 * Math.max(noise.concentration, LEAST_NOISE.concentration) * supersaturation) / (supersaturation - 1);
    limit("supersaturation", (t, x) => (view.conditions(t, x).inVessel.S - 1) / (supersaturation - 1), backOff);
  }
  if (growthRate < Infinity)
    limit("growthRate", (t, x) => view.conditions(t, x).growthOfNuclei / growthRate, MOST_BACK_OFF);
  return constraints;
}

export function controllerFor(
  task: Task,
  view: ControlModel,
  nominal: Recipe,
  noise: Noise,
  samples: number,
  { signal }: CoolingOptions,
): Mpc {
  const { limits, window, objective } = task;
  const endTime = nominal.t[nominal.t.length - 1];
  const sampleTime = endTime / samples;
  const range = window.highest - window.lowest;
  const upper = Math.min(limits.coolingRate * sampleTime, range);
  const lower = -Math.min(limits.heatingRate * sampleTime, range);
  const planned = (t: number): number => lookUp({ knots: nominal.t, values: nominal.T }, t);
  const scale = Math.min((2 * Math.max(view.start - planned(endTime), 1)) / samples, upper - lower);
  // The end of the shortest batch is fixed by now, so all that is left is to meet the target with gentle moves.
  const isTimed = objective === "shortest-batch";
  const width = Math.ceil(samples / MOST_MOVES);
  return createMpc(
    {
      model: view.model,
      sampleTime,
      endTime,
      inputs: { fall: { lower, upper, scale, moveWeight: (isTimed ? 1e-2 : 1e-3) / scale ** 2 } },
      terminalCost: isTimed ? undefined : (t, x) => COSTS[objective](view.outcome(x), t),
      constraints: constraintsOf(task, view, noise, sampleTime),
      blocks: width > 1 ? [1, ...new Array(Math.floor((samples - 1) / width)).fill(width)] : undefined,
      guess: (t) => [Math.min(Math.max(planned(t) - planned(t + sampleTime), lower), upper)],
    },
    { tolerance: 3e-3, maxIterations: MOST_ITERATIONS, signal },
  );
}
