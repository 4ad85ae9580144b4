import { Matrix } from "@ostwald/numerics";
import type { Plant } from "../plant";

/** The plant at one time, in deviations. */
export interface Sample {
  readonly u: number;
  readonly y: number;
  /** The integral of y² + inputWeight u² so far. */
  readonly cost: number;
}

/** The record of a run at given times, which ascend. */
export class Course {
  /** How many of the times have been reached. */
  count = 0;
  private readonly samples = new Map<number, Sample & { readonly row: number }>();
  /** A row for each time: the concentrations themselves, and then that of the feed. */
  private readonly rows: Float64Array;

  /** Without `keepsProfiles`, it has neither `profiles` nor `snapshots` to give. */
  constructor(
    readonly plant: Plant,
    readonly times: Float64Array,
    keepsProfiles: boolean,
  ) {
    this.rows = new Float64Array(keepsProfiles ? times.length * (plant.size + 1) : 0);
  }

  /** Takes down the next time. `x` may go on past the plant's states. */
  record(x: Float64Array, u: number, y: number, cost: number): void {
    const { rows } = this;
    const { size, rest } = this.plant;
    const row = this.count++;
    this.samples.set(this.times[row], { u, y, cost, row });
    if (rows.length === 0) return;
    const { states } = rest;
    const first = row * (size + 1);
    for (let i = 0; i < size; i++) rows[first + i] = states[i] + x[i];
    rows[first + size] = rest.inlet + u;
  }

  at(t: number): Sample & { readonly row: number } {
    const sample = this.samples.get(t);
    if (!sample) throw new RangeError(`the run was not recorded at t = ${t}`);
    return sample;
  }

  /** The outlet's concentration itself. */
  outlets(times: Float64Array): Float64Array {
    return times.map((t) => this.plant.rest.outlet + this.at(t).y);
  }

  /** The concentrations, with a row for each time: the states, and then the feed. */
  profiles(times: Float64Array): Matrix {
    const width = this.plant.size + 1;
    const profiles = new Matrix(times.length, width);
    for (let k = 0; k < times.length; k++) {
      const first = this.at(times[k]).row * width;
      profiles.data.set(this.rows.subarray(first, first + width), k * width);
    }
    return profiles;
  }

  /** The concentrations, with a row for each state and a column for each time. */
  snapshots(times: Float64Array): Matrix {
    const { rows } = this;
    const { size } = this.plant;
    const count = times.length;
    const data = new Float64Array(size * count);
    const copy = (first: number, k: number): void => {
      for (let i = 0; i < size; i++) data[i * count + k] = rows[first + i];
    };
    for (let k = 0; k < count; k++) copy(this.at(times[k]).row * (size + 1), k);
    return new Matrix(size, count, data);
  }
}
