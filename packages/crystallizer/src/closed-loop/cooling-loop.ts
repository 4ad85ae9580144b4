import { createClosedLoop } from "@ostwald/mpc-control";
import { InputError, type Warning } from "@ostwald/numerics";
import {
  checkpoint,
  invalidValue,
  partOfRun,
  requireInteger,
  requireKnownKeys,
  requireNonNegative,
} from "@ostwald/numerics/internal";
import { missOf } from "../cooling/direct/direct-route";
import { passedLimits, percent } from "../cooling/doubts";
import { OPTION_KEYS, solveTask, withFaultsAt } from "../cooling/optimal-cooling";
import type { CoolingPolicy } from "../cooling/problem";
import { ReducedBatch, resolutionOf } from "../cooling/reduced/reduced-batch";
import { policyOf, type Replay } from "../cooling/replay";
import { checkTask, PROBLEM_KEYS, pathOf, type Task } from "../cooling/task";
import { ControlModel } from "./control-model";
import { controllerFor, filterFor } from "./controller";
import { checkPlant, Plant } from "./plant";
import type {
  CoolingControl,
  CoolingControlOptions,
  CoolingControlProblem,
  CoolingLoop,
  CoolingSample,
  Noise,
  PlantPolicy,
} from "./problem";
import { holdSupersaturation } from "./supersaturation-control";

const KEYS = [...PROBLEM_KEYS, "plant", "samples", "noise"];
const OPTIONS = [...OPTION_KEYS, "seed"];
/** A larger miss of the controller draws a warning. */
const NOTABLE_MISS = 0.05;
/** The shares of the work that are done before the first sample and after the last. */
const [PLANNED, CONTROLLED] = [0.25, 0.8];

function checkNoise(noise: NonNullable<CoolingControlProblem["noise"]>): Noise {
  requireKnownKeys(noise, ["noise"], ["concentration", "temperature"]);
  const concentration = requireNonNegative(noise.concentration ?? 0.005, ["noise", "concentration"]);
  if (concentration > 0.2) throw invalidValue(["noise", "concentration"], "a share of at most 0.2", concentration);
  return { concentration, temperature: requireNonNegative(noise.temperature ?? 0.1, ["noise", "temperature"]) };
}

function doubtsAbout(task: Task, replay: Replay): Warning[] {
  const warnings = passedLimits(task, replay).map(({ code, message }) => ({ code, message: `Under MPC: ${message}` }));
  for (const demand of task.demands) {
    const miss = missOf(demand, replay);
    if (Math.abs(miss) <= NOTABLE_MISS) continue;
    const message = `MPC misses ${pathOf(demand).join(".")} by ${percent(miss)}. The limits or the duration may leave it too little room, or the measurements say too little about it.`;
    warnings.push({ code: "target-missed", message });
  }
  return warnings;
}

/** A batch under model predictive control, to be advanced sample by sample. The nominal recipe is found at once. */
export function createCoolingLoop(problem: CoolingControlProblem, options: CoolingControlOptions = {}): CoolingLoop {
  requireKnownKeys(problem, [], KEYS);
  requireKnownKeys(options, [], OPTIONS);
  const { plant: given = {} } = problem;
  const count = requireInteger(problem.samples ?? 24, ["samples"], 2, 200);
  const noise = checkNoise(problem.noise ?? {});
  const seed = requireInteger(options.seed ?? 1, ["seed"], 0, Number.MAX_SAFE_INTEGER);
  checkPlant(given);
  const ownKeys = [...KEYS, ...OPTIONS];
  const inModel = <Result>(work: () => Result): Result => withFaultsAt(["crystallizer"], ownKeys, work);
  const inPlant = <Result>(work: () => Result): Result =>
    withFaultsAt(given.crystallizer ? ["plant", "crystallizer"] : ["crystallizer"], ownKeys, work);

  const task = inModel(() => checkTask(problem, options.tolerance));
  const plant = inPlant(() => new Plant(task, given, options));
  const nominal = inModel(() =>
    solveTask(task, { ...options, distribution: false, ...partOfRun(options, 0, PLANNED) }),
  );
  const plan = nominal.optimal.recipe;
  const sampleTime = plan.t[plan.t.length - 1] / count;
  const resolution = task.curve ? { seeds: 2, nuclei: 2, tolerance: 1e-7 } : resolutionOf(task, 1e-7);
  const view = inModel(() => new ControlModel(new ReducedBatch(task, resolution), plan, sampleTime));
  const estimator = filterFor(view, noise, count, sampleTime);

  const t = new Float64Array(count + 1).map((_, i) => i * sampleTime);
  const T = new Float64Array(count + 1).fill(view.start);
  const samples: CoolingSample[] = [];
  let growthFactorSd = 0;
  const stateAt = (row: number): number[] => {
    const state = inPlant(() => plant.stateAt(t[row], { t: t.subarray(0, row + 1), T: T.subarray(0, row + 1) }));
    return [state.c, state.T as number, state.S];
  };
  const controller = controllerFor(task, view, plan, noise, count, options);
  const loop = createClosedLoop(
    {
      plant: {
        states: ["c", "T", "S"],
        inputs: ["fall"],
        next(_t, _x, [fall], next): void {
          const row = samples.length + 1;
          // A thermostat stops at its limits, whatever it is told.
          T[row] = Math.min(Math.max(T[row - 1] - fall, task.window.lowest), task.window.highest);
          growthFactorSd = estimator.sd[view.logGrowth];
          next.set(stateAt(row));
        },
      },
      initial: stateAt(0),
      previousInput: [0],
      // The first move is free.
      controller: { step: (time, state, previous) => controller.step(time, state, time > 0 ? previous : undefined) },
      estimator,
      sampleTime,
      steps: count,
      measure: (_t, x) => [x[0], x[1]],
      noise: { relativeSd: [noise.concentration, 0], sd: [0, noise.temperature] },
    },
    { seed },
  );

  const advance = (): CoolingSample => {
    const row = samples.length;
    if (row === count) throw new InputError("finished", "the batch has ended. Call finish for the result.");
    const [c, kelvin, S] = loop.state;
    const { measured, estimate, status } = loop.advance();
    samples.push({
      t: t[row],
      c,
      S,
      T: kelvin,
      measuredC: measured[0],
      measuredT: measured[1],
      growthFactor: Math.exp(estimate[view.logGrowth]),
      growthFactorSd,
      coolingRate: (T[row] - T[row + 1]) / sampleTime,
      status: status ?? "optimal",
    });
    return samples[row];
  };
  const finish = (): CoolingControl => {
    while (samples.length < count) {
      checkpoint(options, PLANNED + ((CONTROLLED - PLANNED) * samples.length) / count);
      advance();
    }
    const judged = (replay: Replay): PlantPolicy => ({
      ...policyOf(replay),
      miss: task.demands.length > 0 ? missOf(task.demands[0], replay) : null,
    });
    const onPlant = ({ recipe }: Pick<CoolingPolicy, "recipe">): PlantPolicy =>
      judged(inPlant(() => plant.replay(recipe)));
    const controlled = inPlant(() => plant.replay({ t: t.slice(), T: T.slice() }));
    const steady = nominal.constantSupersaturation;
    const sensors = { samples: count, noise, seed };
    const held =
      steady && inPlant(() => holdSupersaturation(task, steady, plant, sensors, partOfRun(options, CONTROLLED, 0.95)));
    const troubles = loop.warnings.filter(({ code }) => !code.includes("unconverged"));
    const unconverged = samples.filter(({ status }) => status === "unconverged").length;
    const message = `At ${unconverged} of ${count} samples the controller's search was cut short, so its batch may be further from the best than need be.`;
    const result: CoolingControl = {
      status: troubles.length > 0 ? "degraded" : "completed",
      nominal,
      mpc: judged(controlled),
      supersaturationControl: held && onPlant({ recipe: held }),
      openLoop: onPlant(nominal.optimal),
      constantSupersaturation: steady && onPlant(steady),
      linearCooling: nominal.linearCooling && onPlant(nominal.linearCooling),
      samples: [...samples],
      warnings: [
        ...nominal.warnings,
        ...troubles,
        ...(2 * unconverged > count ? [{ code: "not-converged", message }] : []),
        ...doubtsAbout(task, controlled),
      ],
    };
    checkpoint(options, 1);
    return result;
  };
  return {
    nominal,
    get done(): boolean {
      return samples.length === count;
    },
    advance,
    finish,
  };
}

/**
 * Controls a batch that differs from its model, from noisy measurements of concentration and temperature, and compares the
 * outcome with those of supersaturation control, and of three recipes without feedback.
 */
export function controlCooling(problem: CoolingControlProblem, options: CoolingControlOptions = {}): CoolingControl {
  return createCoolingLoop(problem, options).finish();
}
