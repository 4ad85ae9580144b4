import { ComputationError, findRoot } from "@ostwald/numerics";
import { finerGuess, finerRoot } from "../assessment";
import { linearized } from "../first-root";
import { DIFFERENCING_ERROR, eigenvalueNear } from "../stability";
import { naturalTime } from "../start-up";
import type { SteadyTask } from "../task";
import { type Family, type Root, Station } from "./station";

export interface Bifurcation {
  /**
   * At a `hopf` point oscillations start or stop, at a `fold` the branch turns back, and at a `branch-point` stability
   * passes to or from another branch, such as that of the empty vessel.
   */
  kind: "hopf" | "fold" | "branch-point";
  parameter: number;
  moments: Float64Array;
  states: Record<string, number>;
  /** Whether the branch is stable just before it. */
  wasStable: boolean;
  /** That of the oscillations at a Hopf point, else `null`. */
  period: number | null;
}

/** One step along a branch. */
export interface Leg {
  readonly from: Station;
  readonly to: Station;
  /** The root at a share of the step. */
  rootAt(share: number): Root | undefined;
}

export interface Located {
  readonly bifurcation: Bifurcation;
  /** The relative error of its parameter and period. */
  readonly error: number;
  readonly share: number;
}

/** An eigenvalue, per natural time. */
const NEARLY_NEUTRAL = 0.02;

/** Where `test` is zero within a step, at whose ends it has opposite signs. */
function locate(family: Family, leg: Leg, test: (station: Station) => number, precision: number): [Station, number] {
  const known = new Map([
    [0, leg.from],
    [1, leg.to],
  ]);
  const stationAt = (share: number): Station => {
    let station = known.get(share);
    if (!station) {
      const root = leg.rootAt(share);
      if (!root) throw new ComputationError("not-converged", "a bifurcation within the next step could not be located");
      station = new Station(family, root, leg.from);
      known.set(share, station);
    }
    return station;
  };
  const share = findRoot((trial) => test(stationAt(trial)), 0, 1, { absoluteTolerance: precision });
  return [stationAt(share), share];
}

/** By how much finer cells move a fold's place. To first order, the branch moves at right angles to itself. */
function foldShift(family: Family, fold: Station): number {
  const guess = { ...finerGuess(fold.root), place: fold.root.place };
  return new Station(family, guess, fold).correction(guess)?.ofPlace ?? Number.POSITIVE_INFINITY;
}

/** By how much finer cells move a Hopf point's place and its frequency. */
function hopfShift({ from, to }: Leg, hopf: Station): [place: number, frequency: number] {
  const root = finerRoot(hopf.root);
  const { real, imaginary } = eigenvalueNear(root.balance, linearized(root), hopf.eigenvalue);
  const share = -real / (to.eigenvalue.real - from.eigenvalue.real);
  const swings = from.eigenvalue.imaginary > 0 && to.eigenvalue.imaginary > 0;
  const drift = swings ? share * (to.eigenvalue.imaginary - from.eigenvalue.imaginary) : 0;
  return [share * (to.root.place - from.root.place), imaginary + drift - hopf.eigenvalue.imaginary];
}

/** The fold and the change of stability within a step, if it has them. */
export function bifurcationsIn(family: Family, leg: Leg, task: SteadyTask): Located[] {
  const { from, to } = leg;
  const precision = Math.min(Math.max(task.tolerance, 1e-8), 1e-4);
  const found: Located[] = [];
  const add = (
    kind: Bifurcation["kind"],
    [station, share]: [Station, number],
    [ofPlace, ofFrequency] = [0, 0],
  ): void => {
    const { moments, states } = station.observed;
    const parameter = family.parameterAt(station.root.place + ofPlace);
    const frequency = kind === "hopf" ? station.eigenvalue.imaginary + ofFrequency : 0;
    const span = Math.abs(family.parameterAt(1) - family.parameterAt(0));
    const error = Math.max(
      (Math.abs(ofPlace) + precision * Math.abs(to.root.place - from.root.place)) /
        Math.max(Math.abs(parameter) / span, 1e-3),
      kind === "hopf" ? Math.abs(ofFrequency / frequency) + DIFFERENCING_ERROR : 0,
    );
    const period = kind === "hopf" ? (2 * Math.PI) / frequency : null;
    const wasStable = from.eigenvalue.real < 0;
    found.push({ bifurcation: { kind, parameter, moments, states, wasStable, period }, error, share });
  };
  if ((from.observed.moments[0] === 0) !== (to.observed.moments[0] === 0)) {
    // Washout is a corner, which only a very short step gets round. So is the onset of nucleation, but not at a zero eigenvalue.
    const time = naturalTime(to.root.balance.model);
    if (Math.abs(to.eigenvalue.real) * time < NEARLY_NEUTRAL) {
      add("branch-point", [to, 1]);
      return found;
    }
  }
  const turns = from.pace * to.pace < 0;
  if (turns) {
    const fold = locate(family, leg, ({ pace }) => pace, 10 * precision);
    add("fold", fold, [task.isAuto ? foldShift(family, fold[0]) : 0, 0]);
  }
  const isReal = from.eigenvalue.imaginary === 0 && to.eigenvalue.imaginary === 0;
  if (from.eigenvalue.real < 0 !== to.eigenvalue.real < 0 && !(turns && isReal)) {
    const crossing = locate(family, leg, ({ eigenvalue }) => eigenvalue.real, precision);
    if (crossing[0].eigenvalue.imaginary > 0)
      add("hopf", crossing, task.isAuto ? hopfShift(leg, crossing[0]) : undefined);
    else if (!turns) add("branch-point", crossing);
  }
  return found.sort((a, b) => a.share - b.share);
}
