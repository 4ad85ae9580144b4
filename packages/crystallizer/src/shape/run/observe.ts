import type { Plant } from "../plant/plant";
import { aspectOf } from "../plant/population";
import { Spread, weightedMean } from "../plant/spread";
import type { CrystalStatistics, ShapeSimulation, ShapeSnapshot } from "./result";

export function snapshotOf(plant: Plant, jacket: number): ShapeSnapshot {
  const { t, T, c, count, nucleated, population, setup } = plant;
  const rates = new Float64Array(population.faces);
  setup.substance.growth(T, c, rates);
  const growthRatio = rates[1] > 0 ? rates[0] / rates[1] : null;
  const solution = { t, T, jacket, c, sigma: setup.substance.sigma(T, c), growthRatio, count, nucleated };
  if (count === 0) return { ...solution, meanAspect: null, aspectSd: null, meanSizes: null, meanVolume: null };
  const aspects = population.each(aspectOf);
  const meanAspect = weightedMean(aspects, population.counts);
  const aspectSd = Math.sqrt(
    weightedMean(
      aspects.map((aspect) => (aspect - meanAspect) ** 2),
      population.counts,
    ),
  );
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
  const describe = (values: Float64Array): CrystalStatistics => {
    const spread = new Spread(values, population.counts, resolution);
    const [p10, p50, p90] = [0.1, 0.5, 0.9].map((share) => spread.quantile(share));
    return { mean: spread.mean, sd: spread.sd, p10, p50, p90, span: (p90 - p10) / p50, ...spread.classes() };
  };
  const [size, aspect, volume] = [sizes[0], population.each(aspectOf), population.each(population.geometry.volume)].map(
    describe,
  );
  return { crystals, distributions: { size, aspect, volume } };
}
