import { type FieldPath, InputError } from "../errors";
import type { Random } from "../random";
import { invalidValue, requireFinite, requireKnownKeys, requireOneOf, show } from "../validate";
import type { FitParameter } from "./problem";

/** How far a random start may lie from the given one where no bound says: a factor of 100, or half the size. */
const LOG_SPREAD = Math.log(100);
const LINEAR_SPREAD = 0.5;

/** A parameter as the search sees it: the coordinate is its value, or the logarithm of that. */
export class Axis {
  readonly name: string;
  readonly isLog: boolean;
  readonly start: number;
  readonly lower: number;
  readonly upper: number;
  private readonly min: number;
  private readonly max: number;

  constructor(parameter: FitParameter, path: FieldPath) {
    requireKnownKeys(parameter, path, ["name", "start", "min", "max", "scale"]);
    const { name, min = -Infinity, max = Infinity } = parameter;
    if (typeof name !== "string" || name === "") throw invalidValue([...path, "name"], "a name", name);
    const start = requireFinite(parameter.start, [...path, "start"]);
    if (min !== -Infinity) requireFinite(min, [...path, "min"]);
    if (max !== Infinity) requireFinite(max, [...path, "max"]);
    if (!(max > min)) throw invalidValue([...path, "max"], `more than min, which is ${show(min)}`, max);
    if (start < min || start > max) {
      throw invalidValue([...path, "start"], `a value within the bounds ${show(min)} and ${show(max)}`, start);
    }
    this.isLog = requireOneOf(parameter.scale ?? "linear", [...path, "scale"], ["linear", "log"]) === "log";
    if (this.isLog && (start <= 0 || (min < 0 && min > -Infinity))) {
      const detail = `a log scale has positive values only, but got ${show(start <= 0 ? start : min)}. Use a linear one.`;
      throw new InputError("invalid-value", detail, [...path, start <= 0 ? "start" : "min"]);
    }
    [this.name, this.min, this.max] = [name, min, max];
    [this.start, this.lower, this.upper] = [start, min, max].map((value) =>
      this.isLog ? Math.log(Math.max(value, 0)) : value,
    );
  }

  valueAt(x: number): number {
    if (x <= this.lower) return this.isLog ? Math.max(this.min, 0) : this.min;
    if (x >= this.upper) return this.max;
    return this.isLog ? Math.min(Math.max(Math.exp(x), this.min), this.max) : x;
  }

  within(x: number): number {
    return Math.min(Math.max(x, this.lower), this.upper);
  }

  /** A change of the coordinate that counts as large at `x`. Steps are measured in it. */
  unitAt(x: number): number {
    if (this.isLog) return 1;
    const range = this.upper - this.lower;
    const typical = Math.abs(this.start) || (range < Infinity ? range : 1);
    return Math.min(Math.max(Math.abs(x), typical / 4), range);
  }

  draw(random: Random): number {
    const spread = this.isLog ? LOG_SPREAD : LINEAR_SPREAD * this.unitAt(this.start);
    const isBoxed = this.upper - this.lower < Infinity;
    const [from, to] = isBoxed ? [this.lower, this.upper] : [-spread, spread].map((by) => this.within(this.start + by));
    return from + (to - from) * random.uniform();
  }
}
