import { excessOf, largestSize, probeScale, Sqp, type SqpSettings, type SqpStatus } from "@ostwald/numerics/internal";
import { clamp } from "../model/dynamics";
import type { Setup } from "../problem/setup";
import type { InputScales } from "../shooting/input-scales";
import { Layout } from "../shooting/layout";
import { Shooting } from "../shooting/shooting";

/** Where a plan starts. */
export interface Situation {
  readonly start: number;
  readonly state: Float64Array;
  readonly previousInput: Float64Array | undefined;
  /** The length of a step: the least, the most and the first to try. */
  readonly length: readonly [number, number, number];
}

/** The program for one length of horizon, and the means to solve it from any start. */
export class Search {
  readonly layout: Layout;
  readonly shooting: Shooting;
  readonly sqp: Sqp;
  /** The variables in hand, and their rows. */
  readonly x: Float64Array;
  readonly rows: Float64Array;
  /** Since `pose`. */
  iterations = 0;

  constructor(
    readonly setup: Setup,
    steps: number,
    freeLength: boolean,
    private readonly inputScales: InputScales,
    readonly settings: SqpSettings,
  ) {
    this.layout = new Layout(setup, steps, freeLength);
    this.shooting = new Shooting(setup, this.layout, inputScales);
    this.sqp = new Sqp(this.shooting);
    this.x = this.sqp.point.x;
    this.rows = this.sqp.point.rows;
  }

  /** Sets the problem, with the inputs that `guess` gives for each step as its first plan. */
  pose({ start, state, previousInput, length }: Situation, guess: (step: number) => ArrayLike<number>): void {
    const { shooting, layout, x } = this;
    const { n, lower, upper, trajectory } = shooting;
    const { inputs, moves, limits } = this.setup;
    this.iterations = trajectory.flow.evaluations = 0;
    trajectory.flow.fault = undefined;
    trajectory.start = start;
    trajectory.states[0].set(state);
    trajectory.clear();
    shooting.moves.previousInput = previousInput;
    shooting.moves.fixedLength = length[2];
    shooting.gaussNewton = false;
    shooting.rowScale.fill(1e-300);
    if (layout.freeLength) [lower[0], upper[0], x[0]] = length;
    for (const step of layout.firstSteps) {
      const values = guess(step);
      for (let j = 0, at = layout.offsets[step]; j < inputs.length; j++, at++) {
        lower[at] = inputs[j].lower;
        upper[at] = inputs[j].upper;
        x[at] = values[j];
      }
    }
    for (let i = 0; i < layout.m; i++) {
      const limit = i < layout.linearRows ? moves[i % moves.length] : limits[layout.rows[i - layout.linearRows].limit];
      lower[n + i] = limit.lower;
      upper[n + i] = limit.upper;
    }
    this.restore();
    this.project();
    // A previous input far outside its bounds leaves no legal move. The bounds prevail, and the report tells.
    for (const [i, { input, rate = 0, penalty }] of moves.entries()) {
      if (penalty < Infinity) continue;
      const value = shooting.moves.at(x, 0, input) - rate * length[2];
      lower[n + i] = Math.min(lower[n + i], value);
      upper[n + i] = Math.max(upper[n + i], value);
    }
    this.sqp.point.multipliers.fill(0);
    if (this.inputScales.values.includes(0)) this.probeScales();
  }

  /** Undoes any change of the costs, the penalties and the horizon. */
  restore(): void {
    const { shooting, layout } = this;
    const { moves, limits } = this.setup;
    shooting.trajectory.costed = true;
    shooting.activeSteps = layout.steps;
    for (let i = 0; i < layout.linearRows; i++) shooting.penalty[i] = moves[i % moves.length].penalty;
    for (let r = 0; r < layout.rows.length; r++)
      shooting.penalty[layout.linearRows + r] = limits[layout.rows[r].limit].penalty;
  }

  /** Brings the inputs within their hard limits, from the first to the last. */
  project(): void {
    for (const step of this.layout.firstSteps) this.shooting.moves.project(this.x, step);
  }

  /** Finds the scale of each input that has neither a size nor a range to go by, from its effect on cost and rows. */
  private probeScales(): void {
    const { x, rows, shooting, inputScales, layout } = this;
    const { n, lower, upper, linearRows } = shooting;
    const { inputs } = this.setup;
    const inputAt = (at: number): number => (at - layout.offsets[0]) % inputs.length;
    const peaks = inputs.map((_, j) => largestSize(x.filter((_, at) => at >= layout.offsets[0] && inputAt(at) === j)));
    const unknown = peaks.map((peak, j) => inputScales.isUnknown(j, peak));
    for (const [j, input] of inputs.entries()) {
      if (!unknown[j]) continue;
      const own = (at: number): boolean => at >= layout.offsets[0] && inputAt(at) === j;
      const objective = this.predict();
      if (Number.isNaN(objective)) return;
      const moved = rows.slice();
      const effectOf = (scale: number): number => {
        const nudge = (value: number): number => value + (value + scale / 10 <= input.upper ? scale : -scale) / 10;
        const changed = shooting.evaluate(
          x.map((value, at) => (own(at) ? nudge(value) : value)),
          moved,
        );
        let effect = objective === 0 ? 0 * changed : Math.abs(changed / objective - 1);
        for (let i = linearRows; i < rows.length; i++) {
          const size = Math.max(Math.abs(rows[i]), Math.abs(clamp(rows[i], lower[n + i], upper[n + i])));
          if (size > 0) effect = Math.max(effect, Math.abs(moved[i] - rows[i]) / size);
        }
        return effect;
      };
      inputScales.values[j] = probeScale(effectOf, inputScales.values[j], input.upper - input.lower, peaks[j] === 0);
    }
  }

  solve(changes?: Partial<SqpSettings>): SqpStatus {
    const { sqp } = this;
    const settings = changes ? { ...this.settings, ...changes } : this.settings;
    for (;;) {
      const status = sqp.solve(settings);
      this.iterations += sqp.iterations;
      if (status === "failed" || changes || !this.widenScales()) return status;
    }
  }

  /** An input whose scale is far too small seems to do nothing, and any value of it would pass for optimal. */
  private widenScales(): boolean {
    const { n, scale } = this.shooting;
    const { gradient, curvature, objective } = this.sqp.point;
    const count = this.setup.inputs.length;
    let widened = false;
    for (let j = 0; j < count; j++) {
      let effect = 0;
      for (let at = this.layout.offsets[0] + j; at < n; at += count) {
        effect = Math.max(effect, Math.abs(gradient[at]) * scale[at], curvature[at] * scale[at] ** 2);
      }
      if (effect <= 1e-3 * Math.abs(objective) && this.inputScales.widen(j)) widened = true;
    }
    return widened;
  }

  /** Whether the model is so unstable over the horizon that the subproblems have lost their digits. */
  get illConditioned(): boolean {
    const { sensitivities, scale } = this.shooting;
    if (sensitivities.growth < 1e3) return false;
    const curvatures = this.sqp.point.curvature.map((value, j) => value * scale[j] ** 2);
    const largest = largestSize(curvatures);
    return curvatures.some((value) => value < 1e-12 * largest);
  }

  /** Runs the model with the variables in hand. Returns the objective without penalties, or NaN. */
  predict(): number {
    return this.shooting.evaluate(this.x, this.rows);
  }

  /** As `predict`, with the penalties of the soft rows. */
  totalCost(): number {
    const { n, m, lower, upper, penalty } = this.shooting;
    let cost = this.predict();
    for (let i = 0; i < m; i++) {
      if (penalty[i] < Infinity) cost += penalty[i] * excessOf(this.rows[i], lower[n + i], upper[n + i]);
    }
    return cost;
  }

  /** By how much the row at place r of the layout misses its limits, relative to its size; 0 if it is within tolerance. */
  shortfall(r: number): number {
    const { lower, upper } = this.setup.limits[this.layout.rows[r].limit];
    const row = this.layout.linearRows + r;
    const value = this.rows[row];
    const size = Math.max(this.shooting.rowScale[row], Math.abs(clamp(value, lower, upper)));
    const share = excessOf(value, lower, upper) / size;
    return share > this.settings.feasibility ? share : 0;
  }

  isHard(r: number): boolean {
    return this.setup.limits[this.layout.rows[r].limit].penalty === Infinity;
  }

  /** The highest level up to which the last prediction is finite and meets every hard constraint. */
  levelReached(): number {
    const { rows, steps, topLevel } = this.layout;
    const { finiteSteps } = this.shooting;
    let reached = finiteSteps === steps ? topLevel : 2 * finiteSteps;
    for (let r = 0; r < rows.length; r++) {
      if (rows[r].level <= reached && this.isHard(r) && this.shortfall(r) > 0) reached = rows[r].level - 1;
    }
    return reached;
  }
}
