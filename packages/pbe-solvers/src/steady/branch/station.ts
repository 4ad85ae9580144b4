// Pseudo-arclength continuation. Lengths along a branch are measured in the parameter, a few moments and the states, which
// mean the same in any scheme. So the cells may change from one point to the next.
import { dot } from "@ostwald/numerics/internal";
import { Balance, type Observed, type Point } from "../balance";
import { linearized } from "../first-root";
import { type Linearization, movedBy } from "../linearization";
import { NOISE, newton } from "../newton";
import type { SteadyModel } from "../scheme";
import { type Eigenvalue, leadingEigenvalue } from "../stability";

/** A doubling of a moment or a state is as long as this share of the parameter's range. */
const WEIGHT = 0.1;
/** What has fallen below this share of its peak is measured against that share. */
const FLOOR = 1e-2;
const DIFFERENCE = 1e-6;
const MOST_CORRECTIONS = 30;

/** A family of models. Its `place` runs from 0 to 1 over the range of the parameter. */
export interface Family {
  parameterAt(place: number): number;
  modelAt(place: number): SteadyModel;
}

export interface Root extends Point {
  readonly place: number;
}

/** A point of a branch, with the direction in which the branch goes on. */
export class Station {
  readonly observed: Observed;
  /** The largest size of each watched quantity so far. */
  private readonly peaks: number[];
  private readonly linear: Linearization;
  /** The change of the unknowns, and of the place and the watched quantities, per unit length. */
  private readonly tangent: Float64Array;
  private readonly heading: number[];
  private leading?: Eigenvalue;

  /** It heads the same way as the station `before`, or else towards the end of the range. */
  constructor(
    private readonly family: Family,
    readonly root: Root,
    before?: Station,
  ) {
    const { balance, u, place } = root;
    this.observed = balance.observe(u);
    this.peaks = this.watched(this.observed).map((value, i) => Math.max(Math.abs(value), before?.peaks[i] ?? 0));
    this.linear = linearized(root);

    const [here, beside] = [new Float64Array(u.length), new Float64Array(u.length)];
    const [span, size] = [family.parameterAt(1) - family.parameterAt(0), family.parameterAt(place)];
    const step = (place < 0.5 ? DIFFERENCE : -DIFFERENCE) * Math.min(Math.max(Math.abs(size / span), 1e-3), 1e3);
    balance.evaluate(u, here);
    this.balanceAt(place + step).evaluate(u, beside);
    const slope = this.linear.step(beside.map((rate, i) => (rate - here[i]) / step));
    const heading = this.measure(slope, 1);
    const scale = (before && dot(heading, before.heading) < 0 ? -1 : 1) / Math.hypot(...heading);
    this.tangent = slope.map((entry) => scale * entry);
    this.heading = heading.map((entry) => scale * entry);
  }

  /** The change of place per unit length. It passes through zero at a fold. */
  get pace(): number {
    return this.heading[0];
  }

  get eigenvalue(): Eigenvalue {
    this.leading ??= leadingEigenvalue(this.root.balance, this.linear).eigenvalue;
    return this.leading;
  }

  /** The cosine of the angle by which the branch has turned at another station. */
  alignment(other: Station): number {
    return dot(this.heading, other.heading);
  }

  private watched({ moments, states }: Observed): number[] {
    const { joint, massPower } = this.root.balance.model;
    const lowest = moments.subarray(0, 1 + (joint?.coordinates.length ?? 1));
    return [...lowest, moments[joint?.reported.length ?? massPower], ...Object.values(states)];
  }

  private balanceAt(place: number): Balance {
    const { scheme, firstState, search } = this.root.balance;
    return new Balance(this.family.modelAt(place), scheme, firstState, search);
  }

  /** A change of the unknowns and of the place, in the quantities in which lengths are measured. */
  private measure(change: Float64Array, ofPlace: number): number[] {
    const { balance, u } = this.root;
    const here = this.watched(this.observed);
    const size = this.linear.norm(change);
    const there = size > 0 ? this.watched(balance.observe(movedBy(u, DIFFERENCE / size, change))) : here;
    const gauge = (i: number): number => Math.max(Math.abs(here[i]), FLOOR * this.peaks[i]) || Infinity;
    return [ofPlace, ...here.map((value, i) => (WEIGHT * size * (there[i] - value)) / (DIFFERENCE * gauge(i)))];
  }

  /** How far a root in the same scheme lies from the tangent's point at `length`. */
  deviation(root: Root, length: number): number {
    const change = root.u.map((entry, i) => entry - this.root.u[i] - length * this.tangent[i]);
    return Math.hypot(...this.measure(change, root.place - this.root.place - length * this.pace));
  }

  /** The root at this place, sought from the tangent. */
  rootAt(place: number): Root | undefined {
    const u = movedBy(this.root.u, (place - this.root.place) / this.pace, this.tangent);
    const root = newton({ balance: this.balanceAt(place), u }, 0, this.linear);
    return root && { ...root, place };
  }

  /** The root in the plane that cuts the tangent at right angles, at `length`. */
  rootAfter(length: number): Root | undefined {
    let u = movedBy(this.root.u, length, this.tangent);
    let place = this.root.place + length * this.pace;
    for (let count = 0, last = Infinity; count < MOST_CORRECTIONS && place >= 0 && place <= 1; count++) {
      const balance = this.balanceAt(place);
      const correction = this.correction({ balance, u });
      if (!correction) break;
      const size = this.linear.norm(correction.change) + Math.abs(correction.ofPlace);
      if (size <= balance.search.precision || (size < NOISE && size > last)) return { balance, u, place };
      if (!(size < 0.9 * last)) break;
      [u, place, last] = [movedBy(u, 1, correction.change), place + correction.ofPlace, size];
    }
    return undefined;
  }

  /** Newton's step at right angles to the tangent, with this station's Jacobian. */
  correction({ balance, u }: Point): { change: Float64Array; ofPlace: number } | undefined {
    const rates = new Float64Array(u.length);
    if (!balance.attempt(u, rates)) return undefined;
    balance.search.cost.steps++;
    const step = this.linear.step(rates);
    const along = dot(this.measure(step, 0), this.heading);
    return { change: movedBy(step, -along, this.tangent), ofPlace: -along * this.pace };
  }
}
