import type { Plan } from "../problem/types";
import type { Layout } from "../shooting/layout";
import type { Search } from "./search";

/** The inputs and multipliers of a plan, to start a later one from. */
export class WarmStart {
  private readonly start: number;
  private readonly layout: Layout;
  private readonly x: Float64Array;
  private readonly multipliers: Float64Array;

  constructor({ layout, x, sqp }: Search, plan: Plan) {
    this.start = plan.times[0];
    this.layout = layout;
    this.x = x.slice();
    this.multipliers = sqp.point.multipliers.slice();
  }

  /** How many steps of the plan have passed at `t`, or nothing if `t` lies outside it. */
  shiftAt(t: number, sampleTime: number): number | undefined {
    const shift = Math.round((t - this.start) / sampleTime);
    return shift >= 0 && shift <= this.layout.steps ? shift : undefined;
  }

  /** The last input is held beyond the end. */
  inputAt(step: number): Float64Array {
    return this.x.subarray(this.layout.offsets[Math.min(step, this.layout.steps - 1)]);
  }

  /** Gives a posed search the multipliers of the same instants. */
  lend({ layout, setup, sqp }: Search, shift: number): void {
    const { layout: old, multipliers: from } = this;
    const { multipliers: to } = sqp.point;
    const { inputs, moves, pathCount } = setup;
    for (const [block, step] of layout.firstSteps.entries()) {
      const offset = old.offsets[Math.min(step + shift, old.steps - 1)];
      for (let j = 0; j < inputs.length; j++) to[layout.offsets[step] + j] = from[offset + j];
      const oldRow = old.n + (offset / inputs.length) * moves.length;
      for (let i = 0; i < moves.length; i++) to[layout.n + block * moves.length + i] = from[oldRow + i];
    }
    for (const [r, { step, limit }] of layout.rows.entries()) {
      const oldStep = limit < pathCount ? Math.min(step + shift, old.steps - 1) : old.steps - 1;
      to[layout.n + layout.linearRows + r] = from[old.n + old.linearRows + oldStep * pathCount + limit];
    }
  }
}
