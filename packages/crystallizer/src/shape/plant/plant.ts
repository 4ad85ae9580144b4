import { ComputationError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { Setup } from "../run/setup";
import { Aggregation } from "./aggregation";
import { Cells, Grid } from "./cells";
import { lagOver } from "./lag";
import { Population } from "./population";
import { addSeeds } from "./seeds";

/** In m. Far below a molecule: it only keeps the aspect ratio of a nucleus defined. */
export const NUCLEUS_SIZE = 1e-12;
/** At resolution 1: the error of the predicted concentration, over the first one, and the kelvin, that a step may have. */
const CONCENTRATION_ERROR = 1e-5;
const TEMPERATURE_STEP = 0.1;
const MOST_STEPS = 2e6;
/** Each step adds weighted nuclei, and costs in proportion to their number. After so many, they are joined. */
const MOST_BROODS = 200;

/** Told the length of each step, and the temperature and concentration that the crystals felt in it. */
export type StepWatcher = (duration: number, T: number, c: number) => void;

/** Offsets to sigma of equal weight, with the variance of the uniform law. */
function offsetsOf({ substance, collisions }: Setup, resolution: number): Float64Array {
  const groups = Math.max(Math.ceil((substance.nucleates || collisions ? 8 : 64) * resolution), 2);
  if (substance.dispersion === 0) return new Float64Array(1);
  const spacing = (2 * substance.dispersion) / Math.sqrt(groups ** 2 - 1);
  return Float64Array.from({ length: groups }, (_, g) => (g - (groups - 1) / 2) * spacing);
}

/** The crystals and the solution of a batch, with their mass and energy balances (Kwon et al. 2013, eqs. 15 and 16). */
export class Plant {
  t = 0;
  T: number;
  c: number;
  jacket: number;
  population: Population;
  /** In the whole vessel. `volume` is that of the crystals, in m3. */
  count: number;
  nucleated = 0;
  volume: number;
  hasReachedVolume = false;
  steps = 0;
  watcher?: StepWatcher;
  readonly offsets: Float64Array;
  readonly aggregation?: Aggregation;
  /** dc/dt in the last step, from which the next is predicted. */
  slope = 0;
  private stepSize = Infinity;
  private broods = 0;
  private readonly rates: Float64Array;
  private readonly trial: Float64Array;
  private readonly nuclei: Float64Array[];

  constructor(
    readonly setup: Setup,
    readonly resolution: number,
    offsets: Float64Array = offsetsOf(setup, resolution),
  ) {
    const { substance, collisions, seeds } = setup;
    const faces = substance.names.length;
    this.T = this.jacket = setup.temperature;
    this.c = setup.concentration;
    this.offsets = offsets;
    this.population = new Population(substance.geometry, faces, offsets.length);
    if (seeds) addSeeds(this.population, seeds, resolution);
    this.count = this.population.totalCount();
    this.volume = this.population.totalVolume();
    this.aggregation = collisions && new Aggregation(collisions, setup.vesselVolume, resolution);
    this.rates = new Float64Array(faces);
    this.trial = new Float64Array(faces * offsets.length);
    this.nuclei = Array.from(offsets, () => new Float64Array(faces));
  }

  /** The same state on coarser cells, at the concentration `c`, to look ahead with. */
  coarseCopy(resolution: number, c: number): Plant {
    const copy = new Plant({ ...this.setup, seeds: undefined }, resolution, this.offsets);
    const { t, T, jacket, count, nucleated, volume, slope, population } = this;
    Object.assign(copy, { t, T, c, jacket, count, nucleated, volume, slope });
    if (count > 0)
      copy.population = new Cells(population, new Grid(population, resolution)).addAll(population, 1).population();
    return copy;
  }

  /** Nucleation and growth under the present jacket. The crystals feel the concentration times `fluctuation`. */
  grow(until: number, fluctuation: number = 1): void {
    const { timeConstant } = this.setup;
    if (timeConstant === 0) this.T = this.jacket;
    while (this.t < until && !this.hasReachedVolume) {
      const move = TEMPERATURE_STEP / this.resolution / Math.abs(this.jacket - this.T);
      const longest = Math.min(this.stepSize, move < 1 ? -timeConstant * Math.log1p(-move) : Infinity);
      const left = until - this.t;
      const step = left / Math.max(Math.ceil(left / longest), 1);
      const taken = this.tryStep(step, fluctuation);
      this.t = taken === left ? until : this.t + taken;
      // Live lattices need their crystals to stay as they are until the next exchange.
      if (this.broods > MOST_BROODS && !this.watcher) this.regroup(0);
    }
  }

  /** Ends a spell of growth: lets the crystals merge for `duration`, and joins those that have become alike. */
  regroup(duration: number): void {
    let { population } = this;
    population.settle();
    this.broods = 0;
    if (population.length === 0) return;
    if (this.setup.substance.nucleates) {
      population = new Cells(population, new Grid(population, this.resolution)).addAll(population, 1).population();
    }
    this.population = this.aggregation?.apply(population, duration) ?? population;
    this.count = this.population.totalCount();
    this.hasReachedVolume ||= this.volume >= this.setup.meanVolume * this.count;
  }

  /** Brings the solution into balance with sizes that were changed from outside. */
  rebalance(): void {
    const volume = this.population.totalVolume();
    const fall = ((volume - this.volume) * this.setup.substance.density) / this.setup.amount;
    this.volume = volume;
    this.c -= fall;
    this.T += fall * this.setup.substance.warming;
    this.hasReachedVolume = volume >= this.setup.meanVolume * this.count;
  }

  /** A midpoint step. Gives the time that it covered: 0 if it must be tried again. */
  private tryStep(step: number, fluctuation: number): number {
    const { setup, population, offsets, rates, trial, nuclei } = this;
    const { substance, timeConstant, amount } = setup;
    if (++this.steps > MOST_STEPS || !(step > 1e-18 * setup.end)) {
      const detail = `the batch needs steps of ${show(step)} s at t = ${show(this.t)} s. Check the units of the rates, the seeds and the vessel.`;
      throw new ComputationError("too-many-steps", detail, ["material"]);
    }
    const lag = lagOver(step, timeConstant);
    const excess = this.T - this.jacket;
    const T = this.jacket + excess * lag.mean - substance.warming * this.slope * step * lag.meanHeat;
    const c = (this.c + (this.slope * step) / 2) * fluctuation;
    const born = (substance.nucleation(T, c) * amount * step) / offsets.length;
    let volume = 0;
    for (let g = 0; g < offsets.length; g++) {
      substance.growth(T, substance.felt(T, c, offsets[g]), rates);
      for (let f = 0; f < rates.length; f++) {
        trial[g * rates.length + f] = population.pending[g * rates.length + f] + rates[f] * step;
        nuclei[g][f] = NUCLEUS_SIZE + (rates[f] * step) / 2;
      }
      if (born > 0) volume += born * substance.geometry.volume(nuclei[g]);
    }
    volume += population.totalVolume(trial);
    const change = ((this.volume - volume) * substance.density) / amount;
    const error =
      (Math.abs(change - this.slope * step) * this.resolution ** 2) /
      (CONCENTRATION_ERROR * Math.max(setup.concentration, substance.solubility(T)));
    if (!(error <= 1)) {
      // A slope far off, as after a burst, would predict conditions that never occur.
      if (error < 100) this.slope = change / step;
      this.stepSize = step / 2;
      return 0;
    }
    const count = this.count + born * offsets.length;
    const overshoot = count > 0 ? volume / (setup.meanVolume * count) - 1 : -1;
    if (overshoot > 1e-4) {
      this.stepSize = step / 2;
      return 0;
    }
    this.hasReachedVolume = overshoot >= 0;
    this.stepSize = error < 0.25 ? Math.max(2 * step, this.stepSize) : step;
    population.pending.set(trial);
    if (born > 0) {
      for (let g = 0; g < offsets.length; g++) population.add(born, nuclei[g], g);
      this.broods++;
    }
    this.nucleated += count - this.count;
    this.count = count;
    this.volume = volume;
    this.slope = change / step;
    this.c += change;
    this.T = this.jacket + excess * lag.end - substance.warming * change * lag.mean;
    this.watcher?.(step, T, c);
    return step;
  }
}
