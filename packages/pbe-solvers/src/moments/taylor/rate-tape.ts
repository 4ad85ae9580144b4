import { type Expression, type FieldPath, InputError } from "@ostwald/numerics";
import { type Series, TaylorTape, taylorExpression } from "@ostwald/numerics/internal";
import { massOf, momentOf } from "../../population/population";
import { MOMENT_NAMES } from "../../problem/law";
import type { CompiledLaw, Model } from "../../problem/model";
import { FED, FIRST_STATE, GROWN, NUCLEATED, REMOVED } from "../../run/ledger";
import { ownOffset, type Run, shiftPlace } from "../stages/stage";

/** Particles born at one size. */
export interface BirthSeries {
  readonly size: Series;
  readonly rate: Series;
}

/** Refuses a model with a law that has no formula, and so no Taylor series. */
export function requireFormulas(model: Model): void {
  if (model.feed?.course) {
    throw new InputError("unsupported", "ad-qmom cannot follow a feed whose distribution changes. Use qmom.", [
      "method",
    ]);
  }
  const laws: [CompiledLaw | undefined, FieldPath][] = [
    [model.growth, ["growth"]],
    [model.nucleation?.rate, ["nucleation", "rate"]],
    [model.aggregation, ["aggregation"]],
    [model.breakage?.rate, ["breakage", "rate"]],
    [model.removal, ["removal"]],
    [model.feed?.rate, ["feed", "rate"]],
    ...model.states.map(({ name, rate }): [CompiledLaw | undefined, FieldPath] => [rate, ["states", name, "rate"]]),
    ...model.delays.map(({ name, of }): [CompiledLaw, FieldPath] => [of, ["delays", name, "of"]]),
  ];
  const bare = laws.find(([law]) => law && !law.expression);
  if (!bare) return;
  const detail =
    "ad-qmom differentiates formulas, and this law is a bare function. Write it as a formula, or use qmom.";
  throw new InputError("unsupported", detail, bare[1]);
}

/** The terms of `Sources`, as Taylor series in time. */
export class RateTape {
  readonly tape: TaylorTape;
  readonly time: Series;
  /** The state vector: its head, the weights, and the nodes. */
  readonly y: Series[];
  /** The values of the model's delays, and the quantities that they record. */
  readonly delayed: Series[];
  readonly recorded: Series[];
  /** The rates of the state vector, but for what the births add. */
  readonly rates: Series[];
  readonly births: BirthSeries[] = [];
  /** For each node, the breakage events, whose fragments are born in proportion to its size. */
  readonly breakages: Series[] = [];
  readonly weights: Series[];
  readonly nodes: Series[];

  private readonly model: Model;
  private readonly zero: Series;

  /** `regularAtZero` says whether the growth law has a value at size zero. */
  constructor(
    private readonly run: Run,
    order: number,
    regularAtZero: boolean,
  ) {
    const { model, nodes: n } = run;
    const tape = new TaylorTape(order);
    const offset = ownOffset(model);
    this.model = model;
    this.tape = tape;
    this.zero = tape.constant(0);
    this.time = tape.input();
    this.y = Array.from({ length: offset + 2 * n }, () => tape.input());
    this.weights = this.y.slice(offset, offset + n);
    this.nodes = this.y.slice(offset + n);
    this.delayed = model.delays.map(() => tape.input());
    this.recorded = model.delays.map(({ of }) => this.scalar(of));

    const rates = this.y.map(() => this.zero);
    const losses = this.weights.map((): Series[] => []);
    this.rates = rates;
    if (model.growth) this.grow(model.growth, regularAtZero);
    if (model.removal) {
      const removed = this.perNode(model.removal);
      for (const [i, series] of removed.entries()) losses[i].push(series);
      rates[REMOVED] = tape.dot(removed, this.powers(model.massPower));
    }
    this.supply();
    this.fragment(losses);
    this.aggregate(losses);
    for (const [i, terms] of losses.entries())
      if (terms.length > 0) rates[offset + i] = tape.scale(tape.sum(terms), -1);
    for (const [i, { rate, perMassFormed }] of model.states.entries()) {
      const terms = [rate ? this.scalar(rate) : this.zero, rates[GROWN], rates[NUCLEATED]];
      rates[FIRST_STATE + i] = tape.sum(terms, [1, perMassFormed, perMassFormed]);
    }
  }

  private grow(law: CompiledLaw, regularAtZero: boolean): void {
    const { tape, rates, model, nodes, zero } = this;
    const rateAt = this.stage(law);
    const drifts = nodes.map((x) => rateAt(x, zero));
    const flows = drifts.map((drift, i) => tape.multiply(drift, this.weights[i]));
    rates.splice(rates.length - nodes.length, nodes.length, ...drifts);
    rates[GROWN] = tape.scale(tape.dot(flows, this.powers(model.massPower - 1)), model.massPower);
    rates[shiftPlace(model)] = regularAtZero ? rateAt(zero, zero) : drifts[0];
  }

  private supply(): void {
    const { tape, rates, births } = this;
    const { nucleation, feed, massPower } = this.model;
    const fed = this.run.shapes.feed;
    if (nucleation) {
      const rate = this.scalar(nucleation.rate);
      births.push({ size: tape.constant(nucleation.size), rate });
      rates[NUCLEATED] = tape.scale(rate, massOf(nucleation.size, massPower));
    }
    if (feed && fed) {
      const rate = this.scalar(feed.rate);
      for (const [j, x] of fed.sizes.entries())
        births.push({ size: tape.constant(x), rate: tape.scale(rate, fed.numbers[j]) });
      rates[FED] = tape.scale(rate, momentOf(fed, massPower));
    }
  }

  private fragment(losses: Series[][]): void {
    const { tape } = this;
    const { breakage, massPower } = this.model;
    if (!breakage) return;
    const masses = this.powers(massPower);
    for (const [i, events] of this.perNode(breakage.rate).entries()) {
      losses[i].push(events);
      this.breakages.push(events);
      for (const { count, fraction, offset } of breakage.pieces) {
        if (offset === 0) continue;
        const mass = tape.sum([masses[i], tape.constant(offset)], [fraction, 1]);
        // The mass is negative only for a parent too small to break, and any size then serves.
        const size = tape.power(tape.power(mass, 2), 0.5 / massPower);
        this.births.push({ size, rate: tape.scale(events, count) });
      }
    }
  }

  private aggregate(losses: Series[][]): void {
    const { tape, nodes, weights } = this;
    const { aggregation, massPower } = this.model;
    if (!aggregation) return;
    const kernel = this.stage(aggregation);
    const masses = this.powers(massPower);
    for (let i = 0; i < nodes.length; i++) {
      for (let j = 0; j <= i; j++) {
        const collisions = tape.multiply(kernel(nodes[i], nodes[j]), tape.multiply(weights[i], weights[j]));
        const size = tape.power(tape.add(masses[i], masses[j]), 1 / massPower);
        losses[i].push(collisions);
        if (j < i) losses[j].push(collisions);
        this.births.push({ size, rate: j < i ? collisions : tape.scale(collisions, 0.5) });
      }
    }
  }

  private powers(exponent: number): Series[] {
    return this.nodes.map((x) => this.tape.power(x, exponent));
  }

  /** A law of one size at each node, times its weight. */
  private perNode(law: CompiledLaw): Series[] {
    const rateAt = this.stage(law);
    return this.nodes.map((x, i) => this.tape.multiply(rateAt(x, this.zero), this.weights[i]));
  }

  private scalar(law: CompiledLaw): Series {
    return this.stage(law)(this.zero, this.zero);
  }

  private stage({ expression }: Pick<CompiledLaw, "expression">): (x: Series, y: Series) => Series {
    return taylorExpression(this.tape, expression as Expression, ["x", "y"], (input) => this.seriesOf(input));
  }

  private seriesOf(input: Expression): Series {
    const { tape, model, weights } = this;
    if (input.kind === "call") {
      const integrand = this.stage({ expression: input.args[0] });
      return tape.dot(
        weights,
        this.nodes.map((x) => integrand(x, this.zero)),
      );
    }
    const name = input.kind === "name" ? input.name : "";
    if (name === "t") return this.time;
    if (MOMENT_NAMES.includes(name)) return tape.dot(weights, this.powers(MOMENT_NAMES.indexOf(name)));
    const state = model.states.findIndex((candidate) => candidate.name === name);
    return state >= 0
      ? this.y[FIRST_STATE + state]
      : this.delayed[model.delays.findIndex((delay) => delay.name === name)];
  }
}
