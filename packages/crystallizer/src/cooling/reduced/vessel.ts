import { InputError } from "@ostwald/numerics";
import { type Method, type Model, type Problem, solve } from "@ostwald/pbe-solvers";
import type { Crystallizer } from "../../crystallizer";
import { inOwnTerms } from "../../simulation/run-vessel";
import { type Batch, checkBatch } from "../../simulation/to-problem";
import type { EnergyBalance } from "../../vessel/jacket";
import { temperatureOf, ZERO_CELSIUS } from "../../vessel/temperature";
import type { CoolingProblem } from "../problem";

/** A crystallizer whose laws are compiled once, and read the temperature from the state `heat`. */
export interface CompiledVessel {
  readonly batch: Batch;
  readonly model: Model;
  readonly energy: EnergyBalance;
  /** If not, the vessel has the temperature that is set, and `energy` only says how `heat` stands for it. */
  readonly hasJacket: boolean;
  readonly ripens: boolean;
  /** The first value of the programme that the recipe replaces. */
  readonly givenStart?: number;
  /** A temperature at which the solubility holds. With a jacket, it is the jacket's in `model`. */
  readonly anchor: number;
  /** The kg of crystals in the vessel for a unit of m3. */
  readonly massPerMoment: number;
  /** In the first solvent. */
  solubilityAt(T: number): number;
}

/** In Celsius, in the order in which they are tried. */
const ANCHORS = [25, 50, 75, 100, 0, 150, -25, 250];

/** The checked and compiled form of a problem, as a method receives it. */
export function modelOf(problem: Problem): Model {
  let found: Model | undefined;
  const ledger = { grown: 0, nucleated: 0, fed: 0, removed: 0, lost: 0 };
  const inspector: Method = {
    name: "reduced",
    alsoSolves: ["dispersion"],
    run(model) {
      found = model;
      const snapshots = [{ t: 0, moments: new Float64Array(4), states: {}, ledger }];
      return { snapshots, stopped: true, warnings: [], cost: { steps: 0, evaluations: 0, cells: 0 } };
    },
  };
  solve(problem, inspector);
  return found as Model;
}

function withHeatState(given: CoolingProblem["crystallizer"], end: number, anchor: number): Crystallizer {
  const time = { end, outputs: [0], breakpoints: given.time?.breakpoints };
  if (given.jacket) return { ...given, time, jacket: { ...given.jacket, temperature: anchor } };
  const heatOfEvaporation = given.evaporation === undefined ? undefined : 0;
  return {
    ...given,
    time,
    temperature: anchor,
    jacket: { temperature: anchor, UA: 0, heatCapacity: 1, heatOfEvaporation },
    feeds: Array.isArray(given.feeds) ? given.feeds.map((feed) => ({ ...feed, temperature: anchor })) : given.feeds,
  };
}

export function compileVessel(
  crystallizer: CoolingProblem["crystallizer"],
  duration: number,
  tolerance: number | undefined,
): CompiledVessel {
  if (crystallizer.stages !== undefined) {
    throw new InputError("unsupported", "a recipe is for one vessel. Take the stages one at a time.", ["stages"]);
  }
  if (crystallizer.time?.stopWhen !== undefined) {
    const detail = "the batch ends at its duration. Leave this out, and give a target.";
    throw new InputError("unsupported", detail, ["time", "stopWhen"]);
  }
  const { jacket } = crystallizer;
  const programme = jacket ? jacket.temperature : crystallizer.temperature;
  const path = jacket ? ["jacket", "temperature"] : ["temperature"];
  const givenStart = programme === undefined ? undefined : temperatureOf(programme, duration, path).at(0);
  const anchors = givenStart === undefined ? ANCHORS.map((TC) => TC + ZERO_CELSIUS) : [givenStart];
  let fault: unknown;
  for (const anchor of anchors) {
    let batch: Batch;
    try {
      batch = checkBatch(withHeatState(crystallizer, duration, anchor), tolerance);
    } catch (error) {
      fault ??= error;
      continue;
    }
    const { problem, totals, balance, solubility, streams } = batch;
    try {
      return {
        batch,
        model: modelOf({ ...problem, states: { ...problem.states, ...totals } }),
        energy: batch.energy as EnergyBalance,
        hasJacket: jacket !== undefined,
        ripens: crystallizer.ripening !== undefined,
        givenStart,
        anchor,
        massPerMoment: balance.massFactor * balance.amount,
        solubilityAt: (T) => solubility.at(T, streams.initialAntisolvent ?? 0),
      };
    } catch (error) {
      throw inOwnTerms(error, batch);
    }
  }
  throw fault;
}
