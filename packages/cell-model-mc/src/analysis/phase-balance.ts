// Phases coexist where their partition functions are equal. For peaks of one distribution, that is the equal-area rule.
import { ComputationError } from "@ostwald/numerics";
import { factorLu, solveLu } from "@ostwald/numerics/internal";
import { describeState, type State } from "../model/state";
import type { Mbar } from "./mbar";
import { combine, derived, reciprocal, type Term, type Uncertain, ZERO } from "./uncertain";
import { type Reweighted, weightedCovariance, weightedMean } from "./weighted";

const MOST_ITERATIONS = 300;
/** In standard deviations of the reduced energy. */
const LONGEST_STEP = 3;

export type Variable = "betaPressure" | "beta" | "field";

export interface Phase {
  readonly mbar: Mbar;
  /** What sets the phase apart: its field, or its range of densities. */
  readonly restriction: Partial<State>;
}

/** Two phases, and what must be added to the first's free energy to put it on the scale of the second's. */
export interface PhasePair {
  readonly phases: readonly [Phase, Phase];
  readonly offset?: Uncertain;
}

export interface Balance {
  readonly state: State;
  /** The solution for each variable, in their order. */
  readonly variables: readonly Uncertain[];
  /** The difference of each pair's free energies: zero, with its error. */
  readonly gaps: readonly Uncertain[];
  /** N / <V>. */
  density(phase: Phase): Uncertain;
}

function variableOf(state: State, variable: Variable): number {
  return variable === "beta" ? 1 / (state.reducedTemperature ?? 1) : Number(state[variable] ?? 0);
}

function shifted(state: State, variable: Variable, change: number): State {
  const value = variableOf(state, variable) + change;
  return variable === "beta" ? { ...state, reducedTemperature: 1 / value } : { ...state, [variable]: value };
}

/** The derivative of each sample's reduced energy by a variable. */
function conjugate({ mbar: { samples } }: Phase, variable: Variable): Float64Array {
  return variable === "beta" ? samples.energy : variable === "field" ? samples.defects : samples.volume;
}

export function reweightPhase({ mbar, restriction }: Phase, state: State): Reweighted {
  return mbar.at({ ...state, ...restriction });
}

export function freeEnergyOf(phase: Phase, state: State): Uncertain {
  return phase.mbar.freeEnergy(reweightPhase(phase, state));
}

function unbalanced(state: State): ComputationError {
  const detail = `no state near ${describeState(state)} gives the phases equal weights. Sample both phases nearer to their transition.`;
  return new ComputationError("no-transition", detail);
}

/** Newton's method in as many variables as there are pairs. Errors are worked out only when they are asked for. */
export function balance(pairs: readonly PhasePair[], variables: readonly Variable[], start: State): Balance {
  const size = variables.length;
  const phases = [...new Set(pairs.flatMap(({ phases }) => phases))];
  const pivots = new Int32Array(size);
  for (let iteration = 0, state = start; iteration < MOST_ITERATIONS; iteration++) {
    const views = new Map(phases.map((phase) => [phase, reweightPhase(phase, state)]));
    const view = (phase: Phase): Reweighted => views.get(phase) as Reweighted;
    const slope = (phase: Phase, variable: Variable): number =>
      weightedMean(view(phase).weights, conjugate(phase, variable));
    const jacobian = Float64Array.from(
      pairs.flatMap(({ phases: [a, b] }) => variables.map((variable) => slope(a, variable) - slope(b, variable))),
    );
    const step = Float64Array.from(
      pairs,
      ({ phases: [a, b], offset = ZERO }) => view(b).freeEnergy - view(a).freeEnergy - offset.value,
    );
    if (!step.every(Number.isFinite) || !factorLu(size, jacobian, pivots)) break;
    if (step.every((gap) => Math.abs(gap) < 1e-7)) return conclude(pairs, variables, state, jacobian, pivots);
    solveLu(size, jacobian, pivots, step);
    const lengths = phases.map((phase) =>
      variables.reduce((sum, variable, i) => {
        const values = conjugate(phase, variable);
        return sum + Math.abs(step[i]) * Math.sqrt(weightedCovariance(view(phase).weights, values, values));
      }, 0),
    );
    const scale = Math.min(1, LONGEST_STEP / Math.max(...lengths));
    state = variables.reduce((moved, variable, i) => shifted(moved, variable, scale * step[i]), state);
  }
  throw unbalanced(start);
}

function conclude(
  pairs: readonly PhasePair[],
  variables: readonly Variable[],
  state: State,
  jacobian: Float64Array,
  pivots: Int32Array,
): Balance {
  let gaps: Uncertain[] | undefined;
  const inverseColumns = pairs.map((_, column) => {
    const unit = Float64Array.from(pairs, (_, row) => Number(row === column));
    solveLu(pairs.length, jacobian, pivots, unit);
    return unit;
  });
  return {
    state,
    get gaps(): Uncertain[] {
      gaps ??= pairs.map(({ phases: [a, b], offset = ZERO }) =>
        combine([1, freeEnergyOf(a, state)], [-1, freeEnergyOf(b, state)], [1, offset]),
      );
      return gaps;
    },
    get variables(): Uncertain[] {
      return variables.map((variable, i) =>
        derived(
          variableOf(state, variable),
          this.gaps.map((gap, j): Term => [-inverseColumns[j][i], gap]),
        ),
      );
    },
    density(phase: Phase): Uncertain {
      const { volume, particles } = phase.mbar.samples;
      const view = reweightPhase(phase, state);
      const mean = phase.mbar.mean(view, volume);
      const moves = this.variables.map(
        (solved, i): Term => [-weightedCovariance(view.weights, volume, conjugate(phase, variables[i])), solved],
      );
      return combine([particles, reciprocal(derived(mean.value, [[1, mean], ...moves]))]);
    },
  };
}
