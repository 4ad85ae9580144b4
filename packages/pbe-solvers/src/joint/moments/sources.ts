import type { CompiledLaw } from "../../problem/model";
import { FED, GROWN, LOST, NUCLEATED, REMOVED, writeStateRates } from "../../run/ledger";
import type { JointInstant, JointParticles } from "../instant";
import { monomial, pure } from "../orders";
import type { JointModel } from "../problem/model";
import type { MomentSet } from "./moment-set";
import { type Process, type Product, processesOf, type Quadrature } from "./processes";

/** The most by which a loss is raised where a cloud holds less of a moment than there is. */
const MOST_RATIO = 100;

/** A process, with the rates that follow from the moments of a set alone. */
interface Plan {
  readonly process: Process;
  readonly quadrature: Quadrature;
  /** The places of the other rates. */
  readonly open: number[];
  readonly products: { rate: number; term: number; factor: number; first: number; second: number }[];
  readonly coefficients: Float64Array;
}

/** The rates of change of a set of moments, of the ledger and of the states. */
export class Sources {
  /** From growth and removal, which act on each particle where it is. */
  readonly drift: Float64Array;
  /** From all that makes new particles. */
  readonly births: Float64Array;

  private readonly plans: Plan[];
  private readonly inflows: { rate: CompiledLaw; moments: Float64Array; entry: number }[] = [];
  private readonly mass: { place: number; factor: number }[];
  private readonly part: Float64Array;
  private readonly inCloud: Float64Array;
  private readonly meanPlaces: number[];
  private readonly mean: Float64Array;

  /** With `exact`, a rate that the moments determine is taken from them, and only the others from a cloud. */
  constructor(
    private readonly model: JointModel,
    private readonly set: MomentSet,
    exact: boolean,
  ) {
    const { nucleation, feed, mass, coordinates } = model;
    [this.drift, this.births, this.part, this.inCloud] = [0, 0, 0, 0].map(() => new Float64Array(set.length));
    this.plans = processesOf(model).map((process) => planOf(process, set, exact));
    this.mass = mass.terms.map(({ orders, factor }) => ({ place: set.placeOf(orders), factor }));
    this.meanPlaces = coordinates.map((_, d) => set.placeOf(pure(coordinates.length, d, 1)));
    this.mean = new Float64Array(coordinates.length);
    if (nucleation) {
      const moments = Float64Array.from(set.orders, (orders) => monomial(nucleation.size, orders));
      this.inflows.push({ rate: nucleation.rate, moments, entry: NUCLEATED });
    }
    if (feed)
      this.inflows.push({
        rate: feed.rate,
        moments: Float64Array.from(set.orders, feed.population.moment),
        entry: FED,
      });
  }

  /** Whether any rate needs a cloud. */
  get open(): boolean {
    return this.plans.some(({ open }) => open.length > 0);
  }

  /** Works out `drift` and `births` for particles with these moments, and writes the head of `dydt`. */
  evaluate(
    now: JointInstant,
    particles: JointParticles,
    moments: Float64Array,
    dydt: Float64Array,
    hasParticles: boolean = moments[0] > 0,
  ): void {
    const { drift, births, part } = this;
    drift.fill(0);
    births.fill(0);
    dydt[GROWN] = dydt[NUCLEATED] = dydt[FED] = dydt[REMOVED] = dydt[LOST] = 0;
    for (const inflow of this.inflows) {
      const rate = inflow.rate.at(now)(0, 0);
      for (let k = 0; k < births.length; k++) births[k] += rate * inflow.moments[k];
      dydt[inflow.entry] = rate * this.massOf(inflow.moments);
    }
    // Without particles a law need not have a value: it may divide by a moment.
    if (hasParticles) {
      if (this.open) this.set.measure(particles.cloud(), this.inCloud);
      for (const plan of this.plans) {
        this.writePart(plan, now, particles, moments);
        const { name } = plan.process;
        if (name === "growth") dydt[GROWN] += this.massOf(part);
        if (name === "removal") dydt[REMOVED] = -this.massOf(part);
        const rates = name === "growth" || name === "removal" ? drift : births;
        for (let k = 0; k < rates.length; k++) rates[k] += part[k];
      }
    }
    writeStateRates(this.model.vessel, now, dydt);
  }

  private writePart(plan: Plan, now: JointInstant, particles: JointParticles, moments: Float64Array): void {
    const { process, open, products, coefficients } = plan;
    const { part, inCloud, mean } = this;
    part.fill(0);
    if (open.length > 0) {
      plan.quadrature(particles.cloud(), now, part);
      for (let k = 0, next = 0; k < part.length; k++) {
        if (k !== open[next]) part[k] = 0;
        // A cloud may miss a moment. In proportion to what there is, a loss can neither overdraw it nor leave it behind.
        else if (++next && part[k] < 0 && inCloud[k] > 0)
          part[k] *= Math.min(Math.max(moments[k] / inCloud[k], 0), MOST_RATIO);
      }
    } else if (process.name !== "growth" && process.law.dependsOnSize && moments[0] > 0) {
      // The check of the law's sign, at the one point that the moments give.
      for (let d = 0; d < mean.length; d++) mean[d] = Math.max(moments[this.meanPlaces[d]], 0) / moments[0];
      process.law.at(now)(mean, mean);
    }
    if (products.length === 0) return;
    const { terms = [] } = process.law;
    for (let i = 0; i < terms.length; i++) coefficients[i] = terms[i].coefficient.at(now)(0, 0);
    for (const { rate, term, factor, first, second } of products) {
      part[rate] += factor * coefficients[term] * moments[first] * (second < 0 ? 1 : moments[second]);
    }
  }

  private massOf(moments: Float64Array): number {
    let sum = 0;
    for (const { place, factor } of this.mass) sum += factor * moments[place];
    return sum;
  }
}

function planOf(process: Process, set: MomentSet, exact: boolean): Plan {
  const open: number[] = [];
  const products: Plan["products"] = [];
  const expansions = set.orders
    .map(process.expand)
    .map((expansion) => (exact || expansion?.length === 0 ? expansion : undefined));
  // A chain of rates, each from a higher moment, is unstable if a cloud closes it. So the whole chain goes to the cloud.
  const isBroken = (expansion?: Product[]): boolean =>
    expansion?.some(({ moments }) => moments.some((each) => !expansions[set.placeOf(each)])) ?? false;
  for (let k = expansions.findIndex(isBroken); k >= 0; k = expansions.findIndex(isBroken)) expansions[k] = undefined;
  for (const [rate, expansion] of expansions.entries()) {
    if (!expansion) open.push(rate);
    for (const { term, factor, moments } of expansion ?? []) {
      const [first, second = -1] = moments.map((each) => set.placeOf(each));
      products.push({ rate, term, factor, first, second });
    }
  }
  const coefficients = new Float64Array(process.law.terms?.length ?? 0);
  return { process, quadrature: process.quadrature(set), open, products, coefficients };
}
