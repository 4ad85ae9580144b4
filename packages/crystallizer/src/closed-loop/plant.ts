import { InputError } from "@ostwald/numerics";
import { requireFinite, requireKnownKeys, requireNonNegative, requirePositive } from "@ostwald/numerics/internal";
import type { CoolingOptions, Recipe } from "../cooling/problem";
import { compileVessel } from "../cooling/reduced/vessel";
import { FullModel, type Replay } from "../cooling/replay";
import type { Task } from "../cooling/task";
import type { Kinetics, VesselConditions } from "../crystallizer";
import { combine, type Interior } from "../kinetics/law";
import { phaseChange } from "../kinetics/rates";
import type { VesselSnapshot } from "../simulation/simulation";
import type { CoolingPlant } from "./problem";

function scaled(kinetics: Kinetics, growthFactor: number, birthFactor: number): Kinetics {
  const laws = phaseChange(kinetics);
  const growth =
    laws.growth && combine("factor*law", { factor: growthFactor, law: laws.growth }, ["kinetics", "growth"]);
  const rate =
    laws.nucleation &&
    combine("factor*law", { factor: birthFactor, law: laws.nucleation.rate }, ["kinetics", "nucleation"]);
  return {
    ...kinetics,
    growth:
      typeof growth === "function"
        ? (x: number, now: VesselConditions): number => growth(x, 0, now as Interior)
        : growth,
    nucleation: rate && {
      rate: typeof rate === "function" ? (now: VesselConditions): number => rate(0, 0, now as Interior) : rate,
      size: laws.nucleation?.size,
    },
  };
}

export function checkPlant(plant: CoolingPlant): Required<Omit<CoolingPlant, "crystallizer">> {
  requireKnownKeys(plant, ["plant"], ["crystallizer", "growth", "nucleation", "temperatureOffset"]);
  return {
    growth: requirePositive(plant.growth ?? 1, ["plant", "growth"]),
    nucleation: requireNonNegative(plant.nucleation ?? 1, ["plant", "nucleation"]),
    temperatureOffset: requireFinite(plant.temperatureOffset ?? 0, ["plant", "temperatureOffset"]),
  };
}

/** The full population balance of the real batch. */
export class Plant {
  readonly task: Task;
  private readonly full: FullModel;
  private readonly offset: number;

  constructor(model: Task, plant: CoolingPlant, { method, tolerance, distribution, signal }: CoolingOptions) {
    const { growth, nucleation, temperatureOffset } = checkPlant(plant);
    const given = plant.crystallizer ?? model.crystallizer;
    // This checks it, too.
    const own = compileVessel(given, model.duration, tolerance);
    if (own.hasJacket !== model.vessel.hasJacket) {
      throw new InputError("invalid-value", "the plant and the model must both have a jacket, or neither", ["jacket"]);
    }
    if (given.solute.measure !== model.crystallizer.solute.measure) {
      throw new InputError("invalid-value", "the plant and the model must have the same measure", [
        "solute",
        "measure",
      ]);
    }
    const crystallizer = { ...given, kinetics: scaled(given.kinetics, growth, nucleation) };
    this.task = { ...model, crystallizer, vessel: compileVessel(crystallizer, model.duration, tolerance) };
    this.full = new FullModel(this.task, method, { tolerance, distribution, signal });
    this.offset = temperatureOffset;
  }

  /** Each sample is solved from the start, so that no error of a restart adds up and delays keep their past. */
  stateAt(t: number, recipe: Recipe): VesselSnapshot {
    const { simulation } = this.full.run(this.felt(recipe), [t > 0 ? t : 1e-9 * this.task.duration]);
    return t > 0 ? simulation.final : simulation.initial;
  }

  replay(recipe: Recipe): Replay {
    const replay = this.full.replay(this.felt(recipe));
    return { ...replay, recipe, course: { ...replay.course, T: replay.course.T.map((felt) => felt - this.offset) } };
  }

  private felt({ t, T }: Recipe): Recipe {
    return { t, T: T.map((set) => set + this.offset) };
  }
}
