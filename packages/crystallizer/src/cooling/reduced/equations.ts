import { polynomialTerms } from "@ostwald/numerics/internal";
import type { Conditions, Model } from "@ostwald/pbe-solvers";
import { VesselView } from "../../vessel/contents";
import { FILL, HEAT, LEAST_FILL } from "../../vessel/state-names";
import { addAggregation, breakageTerm } from "./collisions";
import { GroupNodes, groupMoments, ORDERS } from "./groups";
import type { CompiledVessel } from "./vessel";

type SizeFunction = (x: number, y: number) => number;

/** In m. Moments that have only just left zero may have any ratio. */
const LARGEST_SIZE = 1;
/** The share of the batch that the last of a dissolving group takes to vanish. */
const VANISHING = 1e-3;
/** Of the mean, so that no size is zero. */
const WIDEST = 0.9;

export function growsLinearly({ growth }: Model): boolean {
  if (!growth?.dependsOnSize) return true;
  const terms = growth.expression && polynomialTerms(growth.expression, ["x"]);
  return terms?.every(({ powers }) => powers[0] <= 1) ?? false;
}

/**
 * The rates of the vessel's states, and after them of the moments of each group. The integral of x^k G n is taken as
 * m_k times the mean of G at two sizes, which have the mean and the variance of x^k n. That is exact up to a quadratic G.
 */
export class GroupEquations implements Conditions {
  t = 0;
  readonly states: Record<string, number> = {};
  /** The place of the first moment. */
  readonly first: number;
  readonly length: number;
  /** The group that nuclei now join. */
  nursery: number;
  /** Multiplies the growth rate. */
  growthFactor = 1;

  private y: Float64Array = new Float64Array(0);
  private setting = 0;
  private hasNodes = false;
  private readonly isLinear: boolean;
  private readonly names: readonly string[];
  private readonly nodes: GroupNodes;
  private readonly view: VesselView;
  private readonly fed?: Float64Array;
  private readonly addBreakage?: ReturnType<typeof breakageTerm>;

  constructor(
    private readonly vessel: CompiledVessel,
    groups: number,
  ) {
    const { states, feed, breakage } = vessel.model;
    this.isLinear = growsLinearly(vessel.model);
    this.names = states.map(({ name }) => name);
    for (const { name, initial } of states) this.states[name] = initial;
    this.first = states.length;
    this.length = this.first + groups * ORDERS;
    this.nursery = groups - 1;
    this.nodes = new GroupNodes(groups);
    this.view = new VesselView(vessel.batch);
    this.fed = feed && groupMoments(feed.population.points, 1);
    this.addBreakage = breakage && breakageTerm(breakage);
  }

  /** Makes these the conditions. `setting` is the temperature of the jacket, or without one of the vessel. */
  set(t: number, y: Float64Array, setting: number): this {
    const { names, states, vessel } = this;
    this.t = t;
    this.y = y;
    this.setting = setting;
    this.hasNodes = false;
    for (let i = 0; i < names.length; i++) states[names[i]] = y[i];
    if (!vessel.hasJacket) {
      const fill = vessel.batch.streams.levelVaries ? Math.max(states[FILL], LEAST_FILL) : 1;
      states[HEAT] = (setting - vessel.energy.reference) * fill;
    }
    return this;
  }

  get inVessel(): VesselView {
    return this.view.of(this);
  }

  get growthOfNuclei(): number {
    const { growth, nucleation } = this.vessel.model;
    return growth ? this.growthFactor * growth.at(this)(nucleation?.size ?? 0, 0) : 0;
  }

  moment(order: number): number {
    if (order >= ORDERS || !Number.isInteger(order)) return this.integral((x) => x ** order);
    let sum = 0;
    for (let at = this.first + order; at < this.length; at += ORDERS) sum += this.y[at];
    return Math.max(sum, 0);
  }

  integral(f: (x: number) => number): number {
    const { sizes, numbers } = this.currentNodes();
    let sum = 0;
    for (let i = 0; i < sizes.length; i++) if (numbers[i] > 0) sum += numbers[i] * f(sizes[i]);
    return sum;
  }

  /** The reduced model has no past: a delay is taken as none. */
  delayed(name: string): number {
    return this.vessel.model.delays.find((delay) => delay.name === name)?.of.at(this)(0, 0) ?? Number.NaN;
  }

  /** At the conditions last set. */
  writeRates(rates: Float64Array): void {
    const { model, energy, hasJacket, anchor, batch } = this.vessel;
    const { first, length, fed } = this;
    rates.fill(0);
    if (model.growth && this.vessel.ripens) this.addRipening(model.growth.at(this), rates);
    else if (model.growth) this.addGrowth(model.growth.at(this), rates);
    if (model.dispersion) this.addDispersion(model.dispersion.at(this), rates);
    if (model.nucleation) {
      const at = first + this.nursery * ORDERS;
      let born = model.nucleation.rate.at(this)(0, 0);
      for (let k = 0; k < ORDERS; k++, born *= model.nucleation.size) rates[at + k] += born;
    }
    let formed = 0;
    for (let at = first + 3; at < length; at += ORDERS) formed += rates[at];

    if (model.aggregation) addAggregation(this.currentNodes(), model.aggregation.at(this), rates, first);
    if (model.breakage) this.addBreakage?.(this.currentNodes(), model.breakage.rate.at(this), rates, first);
    if (model.removal) this.addRemoval(model.removal.at(this), rates);
    if (model.feed && fed) {
      const rate = model.feed.rate.at(this)(0, 0);
      for (let k = 0; k < ORDERS; k++) rates[first + k] += rate * fed[k];
    }
    for (let i = 0; i < first; i++) {
      const { name, rate, perMassFormed } = model.states[i];
      if (name === HEAT && !hasJacket) continue;
      rates[i] = (rate ? rate.at(this)(0, 0) : 0) + perMassFormed * formed;
      if (name === HEAT)
        rates[i] += (energy.UA * (this.setting - anchor)) / (energy.heatCapacity * batch.balance.amount);
    }
  }

  private currentNodes(): GroupNodes {
    if (!this.hasNodes) this.nodes.update(this.y, this.first);
    this.hasNodes = true;
    return this.nodes;
  }

  /** The mean size by the moment at this place. */
  private meanAt(at: number): number {
    return Math.min(Math.max(this.y[at + 1] / this.y[at], this.vessel.model.nucleation?.size ?? 0), LARGEST_SIZE);
  }

  /** Over the group at `at`, weighted by x^order. */
  private averaged(f: SizeFunction, at: number, order: number): number {
    const { y } = this;
    const mean = this.meanAt(at + order);
    const from = at + Math.min(order, ORDERS - 3);
    const variance = (y[from] / y[from + 1]) * (y[from + 2] / y[from + 1]) - 1;
    const spread = variance > 0 ? mean * Math.min(Math.sqrt(variance), WIDEST) : 0;
    return (f(mean - spread, 0) + f(mean + spread, 0)) / 2;
  }

  private addGrowth(growth: SizeFunction, rates: Float64Array): void {
    const { y, growthFactor, isLinear } = this;
    const uniform = this.vessel.model.growth?.dependsOnSize ? undefined : growth(0, 0);
    for (let at = this.first; at < this.length; at += ORDERS) {
      for (let k = 1; k < ORDERS && y[at + k - 1] > 0; k++) {
        const speed = uniform ?? (isLinear ? growth(this.meanAt(at + k - 1), 0) : this.averaged(growth, at, k - 1));
        if (speed >= 0) rates[at + k] += k * y[at + k - 1] * speed * growthFactor;
        else this.addShrinking(at, k, speed, rates);
      }
    }
  }

  /** A group loses crystals at a rate that grows with its width, and that is exact for an exponential distribution. */
  private addShrinking(at: number, k: number, speed: number, rates: Float64Array): void {
    const { y } = this;
    if (!(y[at + k] > 0)) return;
    // The moments of a group that is long gone underflow, so they are never multiplied together.
    const loss = speed * y[at + k - 1];
    const bounded = loss / Math.hypot(y[at + k], loss * VANISHING * this.vessel.model.end);
    rates[at + k] += k * bounded * y[at + k];
    const variance = k === 1 ? (y[at] / y[at + 1]) * (y[at + 2] / y[at + 1]) - 1 : 0;
    if (variance > 0) rates[at] += bounded * y[at] * Math.min(variance, 2);
  }

  /**
   * Small crystals shrink while large ones grow, which would pull the moments of a group apart. Moving its nodes keeps
   * them those of a distribution. A node fades away as it nears size zero.
   */
  private addRipening(growth: SizeFunction, rates: Float64Array): void {
    const { sizes, numbers, powers } = this.currentNodes();
    const fading = VANISHING * this.vessel.model.end;
    for (let i = 0; i < sizes.length; i++) {
      if (!(numbers[i] > 0)) continue;
      const at = this.first + (i >> 1) * ORDERS;
      const speed = growth(sizes[i], 0);
      if (speed >= 0) {
        for (let k = 1; k < ORDERS; k++)
          rates[at + k] += k * numbers[i] * powers[i * ORDERS + k - 1] * speed * this.growthFactor;
        continue;
      }
      const share = speed / Math.hypot(sizes[i], speed * fading);
      for (let k = 0; k < ORDERS; k++)
        rates[at + k] += (k + (share * fading) ** 2) * share * numbers[i] * powers[i * ORDERS + k];
    }
  }

  private addDispersion(dispersion: SizeFunction, rates: Float64Array): void {
    const { y } = this;
    for (let at = this.first; at < this.length; at += ORDERS) {
      for (let k = 2; k < ORDERS && y[at + k - 2] > 0; k++) {
        rates[at + k] += k * (k - 1) * y[at + k - 2] * dispersion(this.meanAt(at + k - 2), 0);
      }
    }
  }

  /** By the nodes, as is the `integral` by which a fines loop returns the mass. */
  private addRemoval(removal: SizeFunction, rates: Float64Array): void {
    const { sizes, numbers, powers } = this.currentNodes();
    for (let i = 0; i < sizes.length; i++) {
      const taken = numbers[i] > 0 ? numbers[i] * removal(sizes[i], 0) : 0;
      const at = this.first + (i >> 1) * ORDERS;
      for (let k = 0; k < ORDERS; k++) rates[at + k] -= taken * powers[i * ORDERS + k];
    }
  }
}
