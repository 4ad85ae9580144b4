import type { Plant } from "../plant/plant";
import { aspectOf } from "../plant/population";
import { meanAndSd, Spread } from "../plant/spread";
import type { CrystalStatistics, ShapeSimulation, ShapeSnapshot } from "./result";

export function snapshotOf(plant: Plant, jacket: number): ShapeSnapshot {
  const { t, T, c, count, nucleated, population, setup } = plant;
  const rates = new Float64Array(population.faces);
  setup.substance.growth(T, c, rates);
  const growthRatio = rates[1] > 0 ? rates[0] / rates[1] : null;
  const solution = { t, T, jacket, c, sigma: setup.substance.sigma(T, c), growthRatio, count, nucleated };
  if (count === 0) return { ...solution, meanAspect: null, aspectSd: null, meanSizes: null, meanVolume: null };
  const { mean: meanAspect, sd: aspectSd } = meanAndSd(population.each(aspectOf), population.counts);
  return {
    ...solution,
    meanAspect,
    aspectSd,
    meanSizes: Array.from(population.meanSizes()),
    meanVolume: plant.volume / count,
  };
}

export function crystalsOf({ population, resolution }: Plant): Pick<ShapeSimulation, "distributions" | "crystals"> {
  const sizes = Array.from({ length: population.faces }, (_, f) => population.each((crystal) => crystal[f]));
  const crystals = { count: Float64Array.from(population.counts), sizes };
  if (population.length === 0) return { crystals, distributions: null };
  /** The weighted crystals are evenly spaced in length, so volumes are smoothed as their cube roots. */
  const describe = (values: Float64Array, power: 1 | 3 = 1): CrystalStatistics => {
    const spread = new Spread(
      values.map((value) => value ** (1 / power)),
      population.counts,
      resolution,
    );
    const raise = (value: number): number => value ** power;
    const [p10, p50, p90] = [0.1, 0.5, 0.9].map((share) => raise(spread.quantile(share)));
    const { lower, upper, count } = spread.classes();
    const classes = { lower: lower.map(raise), upper: upper.map(raise), count };
    return { ...meanAndSd(values, population.counts), p10, p50, p90, span: (p90 - p10) / p50, ...classes };
  };
  const volume = describe(population.each(population.geometry.volume), 3);
  return { crystals, distributions: { size: describe(sizes[0]), aspect: describe(population.each(aspectOf)), volume } };
}
