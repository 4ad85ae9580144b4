import { ComputationError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { Collisions } from "../stirring/collisions";
import { Cells, Grid } from "./cells";
import { Mergers } from "./mergers";
import type { Population } from "./population";

/** The largest relative change of a cell in a step. Beyond `UNSAFE`, at either stage, counts could turn negative. */
const CHANGE = 0.3;
const UNSAFE = 0.7;
const MOST_STEPS = 150_000;

/** Lets the crystals of a vessel merge, by Heun's method. It keeps volume to round-off. */
export class Aggregation {
  /** The share of the crystals that is lost each second, as last seen. */
  lossRate = 0;
  steps = 0;

  constructor(
    private readonly collisions: Collisions,
    private readonly vesselVolume: number,
    private readonly resolution: number,
  ) {}

  apply(start: Population, duration: number): Population {
    let population = start;
    // The mean-field equations would go on below one crystal, which has no partner left.
    for (let left = duration; left > 0 && population.totalCount() > 1; ) {
      const grid = new Grid(population, this.resolution);
      const first = new Mergers(population, grid, this.collisions, this.vesselVolume);
      this.lossRate = first.meanLoss;
      for (let step = left / Math.max(Math.ceil((left * first.fastest) / CHANGE), 1); ; step /= 2) {
        if (++this.steps > MOST_STEPS || left > MOST_STEPS * step) throw this.tooFast(first.fastest);
        const trial = new Cells(population, grid);
        first.step(step, 1, trial);
        const second = new Mergers(trial.population(), grid, this.collisions, this.vesselVolume);
        if (step * second.fastest > UNSAFE) continue;
        const cells = new Cells(population, grid).addAll(population, 0.5);
        second.step(step, 0.5, cells);
        population = cells.population();
        left -= step;
        break;
      }
    }
    if (population.totalCount() <= 1) this.lossRate = 0;
    return population;
  }

  private tooFast(rate: number): ComputationError {
    const detail = `crystals merge within ${show(1 / rate)} s, too fast to follow through the batch. Set or lower the cutoff, or shorten the batch.`;
    return new ComputationError("too-many-steps", detail, ["aggregation"]);
  }
}
