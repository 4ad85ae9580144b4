import { InputError } from "@ostwald/numerics";
import { suggest } from "@ostwald/numerics/internal";
import { type Cells, type Parcel, parcelOf } from "../population/parcel";
import { momentOf, type Points } from "../population/population";
import type { CompiledLaw, Model } from "../problem/model";
import type { Conditions } from "../problem/problem";

/** What a method knows of its particles at one time. Laws ask for what they need, so the work can be put off until then. */
export interface Particles {
  /** A quadrature of the distribution, for `integral` and for moments. */
  points(): Points;
  /** A moment that the method knows better, or sooner, than `points` gives it; else `undefined`. */
  moment?(order: number): number | undefined;
  /** Writes the moment of order `first` and the next two to their places in `out`, sooner than one by one. */
  threeMoments?(first: number, out: Float64Array): void;
  /** The cells whose Gauss points come first in `points`. */
  cells?(): Cells | undefined;
  /** True if there are no `points`. */
  readonly momentsOnly?: boolean;
}

const CACHED_ORDERS = 10;

/** The `Conditions` that laws see. A method has one, and sets it before it evaluates any law. */
export class Instant implements Conditions {
  /** Counts every look that a law takes. A law that leaves it unchanged is the same at all times. */
  reads = 0;
  /** Laws see times within these bounds, so that a step ending on a jump sees only its own side of it. */
  earliest = -Infinity;
  latest = Infinity;
  /** Gives the value of the model's delay number `index` for the time `t`. */
  recall: (index: number, t: number) => number;

  private time = 0;
  private particles: Particles;
  private readonly values: Record<string, number> = {};
  private readonly moments = new Float64Array(CACHED_ORDERS);
  private known = 0;

  /** Starts at the model's initial state. */
  constructor(private readonly model: Pick<Model, "states" | "delays" | "initial">) {
    const { points, knownMoments } = model.initial;
    this.particles = { points: (): Points => points, moment: (order): number | undefined => knownMoments?.[order] };
    for (const { name, initial } of model.states) this.values[name] = initial;
    this.recall = (index: number): number => model.delays[index].of.at(this)(0, 0);
  }

  /** The states are read from `y`, from `offset` on, in the model's order. */
  set(t: number, particles: Particles, y: ArrayLike<number>, offset: number): void {
    this.time = t;
    this.particles = particles;
    this.known = 0;
    const { states } = this.model;
    for (let i = 0; i < states.length; i++) this.values[states[i].name] = y[offset + i];
  }

  get t(): number {
    this.reads++;
    return Math.min(Math.max(this.time, this.earliest), this.latest);
  }

  get states(): Readonly<Record<string, number>> {
    this.reads++;
    return this.values;
  }

  /** Fills `out` with m0, m1, and so on. */
  writeMoments(out: Float64Array): void {
    let order = 0;
    for (; this.particles.threeMoments && order + 3 <= out.length; order += 3) this.particles.threeMoments(order, out);
    for (; order < out.length; order++) out[order] = this.moment(order);
  }

  moment(order: number): number {
    this.reads++;
    const bit = Number.isInteger(order) && order >= 0 && order < CACHED_ORDERS ? 1 << order : 0;
    if (this.known & bit) return this.moments[order];
    const value = this.particles.moment?.(order) ?? momentOf(this.particles.points(), order);
    if (bit) this.moments[order] = value;
    this.known |= bit;
    return value;
  }

  integral(f: (x: number, y: number) => number): number {
    this.reads++;
    const { sizes, numbers } = this.particles.points();
    let sum = 0;
    for (let i = 0; i < sizes.length; i++) if (numbers[i] !== 0) sum += numbers[i] * f(sizes[i], 0);
    return sum;
  }

  /** The particles, each counted `weight` times. */
  parcel(weight: CompiledLaw, momentCount: number): Parcel {
    const weightAt = weight.at(this);
    const { particles } = this;
    if (!particles.momentsOnly || weight.dependsOnSize)
      return parcelOf(particles.points(), particles.cells?.(), weightAt);
    return { moments: new Float64Array(momentCount).map((_, order) => weightAt(0, 0) * this.moment(order)) };
  }

  delayed(name: string): number {
    const { delays } = this.model;
    for (let i = 0; i < delays.length; i++) if (delays[i].name === name) return this.recall(i, this.t);
    const declared = delays.map((delay) => delay.name);
    throw new InputError("unknown-name", `no delay is named "${name}". ${suggest(name, declared)}`, ["delays"]);
  }
}
