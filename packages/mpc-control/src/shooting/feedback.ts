import { vectors } from "@ostwald/numerics/internal";
import type { Setup } from "../problem/setup";
import type { Layout } from "./layout";
import type { Trajectory } from "./trajectory";

/**
 * Keeps a trial trajectory near the one that the linearization promised, by the gains of a Riccati recursion. An
 * unstable model would otherwise magnify the curvature of a step so much that only tiny steps succeed.
 */
export class Feedback {
  /** The states of the linearized trajectory. The owner keeps them. */
  readonly states: Float64Array[];
  /** For each step and input: its change per unit of each state, and of each input before it. */
  private readonly gains: Float64Array[];
  /** The cost to go over the states, that over states and inputs, and a column of a product. */
  private readonly cost: Float64Array;
  private readonly joint: Float64Array;
  private readonly column: Float64Array;
  /** The change of the state that is expected, and the departure of state and inputs from what is expected. */
  private readonly expected: Float64Array;
  private readonly departure: Float64Array;

  constructor(
    private readonly setup: Setup,
    private readonly layout: Layout,
    private readonly trajectory: Trajectory,
  ) {
    const { stateCount, inputCount, size } = setup.dynamics;
    const width = stateCount + inputCount;
    this.states = vectors(layout.steps, size);
    this.gains = vectors(layout.steps, inputCount * width);
    [this.cost, this.joint] = vectors(2, width * width);
    [this.column, this.expected, this.departure] = vectors(3, width);
  }

  /** Each state and input is weighed by the step of its differences. `isFree` tells the inputs that may be changed. */
  design(steps: number, isFree: (step: number, input: number) => boolean): void {
    const { cost, joint, column } = this;
    const { stateCount: n, inputCount, size } = this.setup.dynamics;
    const { stencils, outputCount } = this.trajectory;
    const width = n + inputCount;
    const place = (a: number): number => (a < n ? a : a - n + size);
    cost.fill(0);
    this.expected.fill(0);
    for (let k = steps - 1; k >= 0; k--) {
      const { slopes, offsets } = stencils[k];
      for (let a = 0; a < width; a++) {
        for (let i = 0; i < n; i++) {
          column[i] = 0;
          for (let j = 0; j < n; j++) column[i] += cost[i * width + j] * slopes[place(a) * outputCount + j];
        }
        for (let b = 0; b <= a; b++) {
          let sum = a === b && offsets[place(a)] !== 0 ? 1 / offsets[place(a)] ** 2 : 0;
          for (let i = 0; i < n; i++) sum += column[i] * slopes[place(b) * outputCount + i];
          joint[a * width + b] = joint[b * width + a] = sum;
        }
      }
      const gains = this.gains[k].fill(0);
      for (let a = width - 1; a >= n; a--) {
        if (!isFree(k, a - n) || !(joint[a * width + a] > 0)) continue;
        for (let b = 0; b < a; b++) {
          const gain = -joint[a * width + b] / joint[a * width + a];
          gains[(a - n) * width + b] = gain;
          for (let c = 0; c < a; c++) joint[b * width + c] += gain * joint[a * width + c];
        }
      }
      cost.set(joint);
    }
  }

  /** Corrects the inputs of step k in `trial`, a neighbour of `base`. Call it for each step in turn, after `design`. */
  correct(k: number, base: Float64Array, trial: Float64Array): void {
    const { expected, departure, column, layout } = this;
    const { stateCount: n, inputCount, size } = this.setup.dynamics;
    const { stencils, outputCount, states } = this.trajectory;
    const { slopes } = stencils[k];
    const offset = layout.offsets[k];
    for (let i = 0; i < n; i++) {
      departure[i] = states[k][i] - this.states[k][i] - expected[i];
      let sum = layout.freeLength ? slopes[(size + inputCount) * outputCount + i] * (trial[0] - base[0]) : 0;
      for (let a = 0; a < n; a++) sum += slopes[a * outputCount + i] * expected[a];
      for (let j = 0; j < inputCount; j++)
        sum += slopes[(size + j) * outputCount + i] * (trial[offset + j] - base[offset + j]);
      column[i] = sum;
    }
    expected.set(column);
    for (let j = 0; j < inputCount; j++) {
      let change = 0;
      for (let b = 0; b < n + j; b++) change += this.gains[k][j * (n + inputCount) + b] * departure[b];
      departure[n + j] = Number.isFinite(change) ? change : 0;
      trial[offset + j] += departure[n + j];
    }
  }
}
