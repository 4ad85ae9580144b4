import { InputError, type RunControl } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys } from "@ostwald/numerics/internal";
import { classFormOf } from "../classes/class-method";
import type { Method } from "../method";
import { requireKnownProcesses } from "../problem/check-processes";
import { checkOptions } from "../solve";
import { type Point, replaced, type Search } from "./balance";
import { firstRoot, notFound, startInCells } from "./first-root";
import { jointStart, planFor } from "./joint/start-up";
import { settle } from "./newton";
import type { Placement, SteadyModel } from "./scheme";
import { placeInCells } from "./schemes/cells";
import { placementInClasses } from "./schemes/classes";
import { naturalScales } from "./start-up";

export interface SteadyOptions extends RunControl {
  /** With `auto`, the error to reach, from 1e-12 to 0.5. Default 1e-3. */
  tolerance?: number;
  /** Estimates the error of a named method, by solving the problem with `auto` as well. Default false. */
  verify?: boolean;
  /** False leaves out the size distribution, which lets `auto` use fewer cells. Default true. */
  distribution?: boolean;
}

/** The cells of a first root, and of one that only starts a named method. */
const ROUGH = 1e-3;
const MOST_LEVELS = 4;

/** A checked method with its options. */
export class SteadyTask {
  readonly name: string;
  readonly tolerance: number;
  readonly distribution: boolean;
  readonly verify: boolean;
  readonly search: Search;
  /** What one cell of `auto` may miss. */
  accuracy: number;

  private readonly placement?: Placement;
  private level = 1;
  private lastError = Infinity;

  constructor(
    private readonly method: Method,
    options: SteadyOptions,
    private readonly isJoint: boolean,
  ) {
    requireKnownKeys(options, [], ["tolerance", "verify", "distribution", "signal", "onProgress"]);
    const { tolerance = 1e-3, distribution = true, verify = false, signal } = options;
    checkOptions({ ...options, tolerance });
    if (typeof method?.run !== "function") throw invalidValue(["method"], "a method, such as auto() or qmom()", method);
    const form = classFormOf(method);
    this.name = method.name;
    this.placement = form ? placementInClasses(this.name, { form, tolerance }, signal) : method.steady;
    if (!(isJoint ? method.jointClosure : this.placement) && !this.isAuto) {
      const detail = isJoint
        ? `${this.name} finds no steady states in several coordinates. Use auto or cqmom.`
        : `${this.name} finds no steady states in one coordinate. Use auto, qmom, hounslow, cell-average or fixed-pivot.`;
      throw new InputError("unsupported", detail, ["method"]);
    }
    [this.tolerance, this.distribution, this.verify] = [tolerance, distribution, verify];
    // Moments converge at a far higher order than the shape within a cell.
    this.accuracy = Math.min(distribution ? tolerance : tolerance ** 0.6 / 30, ROUGH);
    const precision = Math.max(Math.min(1e-3 * tolerance, 1e-10), 1e-13);
    this.search = { signal, precision, cost: { steps: 0, evaluations: 0, cells: 0 }, peaks: { number: 0, states: [] } };
  }

  get isAuto(): boolean {
    return this.name === "auto" || (this.isJoint && this.name === "closed-moments");
  }

  get reportedName(): string {
    if (!this.isAuto) return this.name;
    return this.isJoint ? "closed-moments" : "discontinuous-galerkin";
  }

  /** The root's scheme is to serve for the model `beside` too. */
  root(model: SteadyModel, beside: SteadyModel = model): Point {
    const { joint } = model;
    if (joint) {
      const plan = planFor([joint, beside.joint ?? joint], this.method);
      return firstRoot(model, this.search, (end) => jointStart(joint, plan, end, this.search.signal));
    }
    if (!this.isAuto) requireKnownProcesses(model, this.name, this.method.alsoSolves);
    else if (model.feed?.population.knownMoments) {
      const detail =
        "many distributions have these moments, so no error can be stated. Give the distribution, or use qmom.";
      throw new InputError("unsupported", detail, ["feed", "distribution", "moments"]);
    }
    const rough = firstRoot(model, this.search, (end) => startInCells(model, ROUGH, end, this.search));
    return this.isAuto && this.accuracy === ROUGH ? rough : this.again(rough);
  }

  /** A root on cells, solved anew by the method, or at the present accuracy. */
  again(root: Point): Point {
    const { model, equations } = root.balance;
    const near = equations.profile?.(root.balance.own(root.u));
    if (!near) return root;
    const { time, size } = naturalScales(model);
    if (this.placement) this.search.cost.cells = 0;
    const guess = replaced(root, this.placement?.(model, near) ?? placeInCells(model, near, size, this.accuracy));
    const found = settle(guess, time);
    if (found) return found;
    throw notFound(guess, this.name);
  }

  /** Asks more of the cells, unless this error is small enough or that has ceased to help. */
  tighten(error: number): boolean {
    if (error <= this.tolerance || error > 0.7 * this.lastError || this.level++ >= MOST_LEVELS) return false;
    this.lastError = error;
    this.accuracy *= Math.max((0.4 * this.tolerance) / error, 0.02);
    return true;
  }
}
