import { CancelledError, OstwaldError, type RunControl } from "@ostwald/numerics";
import { constantValue } from "@ostwald/numerics/internal";
import { momentOf } from "../population/population";
import type { Model } from "../problem/model";
import type { Instant } from "../run/instant";
import { FIRST_STATE, headLength, readLedger } from "../run/ledger";
import type { Cost, Ledger } from "../solution";
import type { FixedEquations, Placed, Scheme, SteadyModel } from "./scheme";
import { formsMass, instantOf, isClosed, naturalTime } from "./start-up";

/** What one search keeps throughout. */
export interface Search {
  readonly signal: RunControl["signal"];
  readonly cost: Cost;
  /** The relative error at which Newton's method stops. */
  readonly precision: number;
  /** The most particles, and the largest size of each state, seen so far. They give a scale to what has vanished. */
  readonly peaks: { number: number; readonly states: number[] };
  /** The error of the last law that failed at a trial point. */
  fault?: OstwaldError;
}

/** A balance and its unknowns. */
export interface Point {
  readonly balance: Balance;
  readonly u: Float64Array;
}

export interface Observed {
  readonly moments: Float64Array;
  readonly states: Record<string, number>;
  readonly massRates: Ledger;
}

const FEW = 1e-9;
const SMALL_STATE = 1e-6;

/**
 * The equations whose root is a steady state. The unknowns are the scheme's, then the states, then the value of each
 * delay, which follows its source with a first-order lag and so equals it at rest.
 *
 * What a model conserves would make the root one of many. So each such quantity is drawn back to its initial value, which
 * moves its zero eigenvalue to a place listed in `borrowed` and leaves all others where they are.
 */
export class Balance {
  readonly now: Instant;
  readonly equations: FixedEquations;
  readonly firstDelay: number;
  readonly borrowed: number[] = [];

  private readonly y: Float64Array;
  private readonly dydt: Float64Array;
  private readonly constants: number[];
  private readonly closedMass: number;
  private readonly pull: number = 0;
  private delayed: Float64Array;

  /** `firstState` is the number of the scheme's unknowns. */
  constructor(
    readonly model: SteadyModel,
    readonly scheme: Scheme,
    readonly firstState: number,
    readonly search: Search,
  ) {
    this.now = instantOf(model);
    this.equations = scheme.equations(model, this.now);
    this.firstDelay = firstState + model.states.length;
    this.y = new Float64Array(headLength(model) + firstState);
    this.dydt = new Float64Array(this.y.length);
    this.delayed = new Float64Array(model.delays.length);
    this.now.recall = (index): number => this.delayed[index];
    const isFormed = formsMass(model);
    this.constants = model.states.flatMap(({ rate, perMassFormed }, i) =>
      (!rate || (rate.expression && constantValue(rate.expression) === 0)) && !(perMassFormed && isFormed) ? [i] : [],
    );
    this.closedMass = isClosed(model) && !model.joint ? momentOf(model.initial.points, model.massPower) : 0;
    const conserved = this.constants.length + Number(this.closedMass > 0) + (this.equations.conserved?.length ?? 0);
    // An odd factor keeps it apart from the model's own rates.
    if (conserved > 0) this.pull = 7.37 / naturalTime(model);
    for (let i = 0; i < conserved; i++) this.borrowed.push(-this.pull);
    search.cost.cells = Math.max(search.cost.cells, scheme.cells);
  }

  /** Throws the error of a law that has no value at `u`. */
  evaluate(u: Float64Array, rates: Float64Array): void {
    const { model, now, y, dydt, firstState, firstDelay } = this;
    const head = headLength(model);
    this.search.cost.evaluations++;
    for (let i = 0; i < firstState; i++) y[head + i] = u[i];
    for (let i = firstState; i < firstDelay; i++) y[FIRST_STATE + i - firstState] = u[i];
    for (let i = firstDelay; i < u.length; i++) this.delayed[i - firstDelay] = u[i];
    this.equations.rates(y, dydt.fill(0));
    for (let i = 0; i < firstState; i++) rates[i] = dydt[head + i];
    for (let i = firstState; i < firstDelay; i++) rates[i] = dydt[FIRST_STATE + i - firstState];
    for (let i = firstDelay; i < u.length; i++) {
      const { of, lag } = model.delays[i - firstDelay];
      rates[i] = (of.at(now)(0, 0) - u[i]) / lag;
    }
    for (const i of this.constants) rates[firstState + i] = this.pull * (model.states[i].initial - u[firstState + i]);
    const { conserved } = this.equations;
    if (conserved) for (const { unknown, value } of conserved) rates[unknown] = this.pull * (value - u[unknown]);
    if (this.closedMass === 0) return;
    const gain = this.pull * (this.closedMass / now.moment(model.massPower) - 1);
    for (let i = 0; i < this.equations.amounts; i++) rates[i] += gain * u[i];
  }

  /** Whether the rates have values at `u`. */
  attempt(u: Float64Array, rates: Float64Array): boolean {
    if (this.search.signal?.aborted) throw new CancelledError();
    try {
      this.evaluate(u, rates);
    } catch (error) {
      if (!(error instanceof OstwaldError)) throw error;
      this.search.fault = error;
      return false;
    }
    for (let i = 0; i < rates.length; i++) if (!Number.isFinite(rates[i])) return false;
    return true;
  }

  own(u: Float64Array): Float64Array {
    return u.subarray(0, this.firstState);
  }

  /** How large each unknown counts as being. */
  scales(u: Float64Array): Float64Array {
    const { peaks } = this.search;
    const own = this.own(u);
    const isEmpty = own.subarray(0, this.equations.amounts).every((amount) => amount === 0);
    const scales = new Float64Array(u.length);
    scales.set(this.equations.scales(own, isEmpty ? peaks.number || 1 : FEW * peaks.number));
    for (let i = this.firstState; i < u.length; i++) {
      scales[i] = Math.max(Math.abs(u[i]), SMALL_STATE * this.peakOf(i)) || 1;
    }
    return scales;
  }

  /** Of the unknown `i`, a state or a delay. */
  peakOf(i: number): number {
    return this.search.peaks.states[i - this.firstState] ?? 0;
  }

  observe(u: Float64Array): Observed {
    this.evaluate(u, new Float64Array(u.length));
    const moments = new Float64Array((this.equations.highestOrder ?? 5) + 1).map((_, k) => this.now.moment(k));
    return { moments, states: { ...this.now.states }, massRates: readLedger(this.dydt) };
  }
}

/** `scalars` are the states and the delays. */
export function pointOf(model: Model, { scheme, own }: Placed, scalars: ArrayLike<number>, search: Search): Point {
  const u = new Float64Array(own.length + scalars.length);
  u.set(own);
  u.set(scalars, own.length);
  return { balance: new Balance(model, scheme, own.length, search), u };
}

/** The same vessel with its particles in another scheme. */
export function replaced({ balance, u }: Point, placed: Placed): Point {
  return pointOf(balance.model, placed, u.subarray(balance.firstState), balance.search);
}

/**
 * Takes a root's sizes into the peaks, and empties a vessel in which only round-off is left. Returns false if the particles
 * are too few for the scale by which they were judged, and must be solved for again.
 */
export function recordRoot({ balance, u }: Point): boolean {
  const { peaks } = balance.search;
  const [number] = balance.observe(u).moments;
  if (number < FEW * peaks.number) {
    const { amounts } = balance.equations;
    const [empty, rates] = [u.slice().fill(0, 0, amounts), new Float64Array(u.length)];
    const staysEmpty = balance.attempt(empty, rates) && rates.subarray(0, amounts).every((rate) => rate === 0);
    if (!staysEmpty || number > 1e-6 * FEW * peaks.number) {
      peaks.number = number || FEW * peaks.number;
      return false;
    }
    u.set(empty);
  }
  peaks.number = Math.max(peaks.number, number);
  for (let i = balance.firstState; i < u.length; i++) {
    peaks.states[i - balance.firstState] = Math.max(balance.peakOf(i), Math.abs(u[i]));
  }
  return true;
}
