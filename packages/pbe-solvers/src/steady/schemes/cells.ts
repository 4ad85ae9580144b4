import { ComputationError } from "@ostwald/numerics";
import { freeNames, visit } from "@ostwald/numerics/internal";
import { AtomPairs } from "../../characteristics/atom-pairs";
import { CellPairs } from "../../characteristics/cell-pairs";
import {
  addSize,
  cellHolding,
  heightAt,
  NODES,
  type Profile,
  project,
  SHARES,
  totalMass,
} from "../../characteristics/cubics";
import { atomAt } from "../../characteristics/lattice";
import type { Plan } from "../../characteristics/plan";
import { Sources } from "../../characteristics/sources";
import type { Cells as ParcelCells } from "../../population/parcel";
import { momentOf, type Points } from "../../population/population";
import type { Model } from "../../problem/model";
import { Instant } from "../../run/instant";
import { FIRST_STATE, GROWN, headLength, writeStateRates } from "../../run/ledger";
import type { FixedEquations, Placed, Scheme } from "../scheme";
import { highestOrderOf, planOf } from "./cell-plan";
import { CellTransport } from "./cell-transport";
import { finerEdges, fittedEdges, startingEdges } from "./edges";

/** With this importance no pair is left out as too rare, which would make the rates jump. */
const ALWAYS = 1e300;

interface Habits {
  /** The share of the whole that one cell may miss. */
  readonly accuracy: number;
  /** Whether particles leave through the top, as they must if m3 is infinite. */
  readonly open: boolean;
}

/** Cubics on fixed cells, and single sizes where nothing grows. */
class Cells implements Scheme {
  readonly cells: number;

  constructor(
    readonly edges: Float64Array,
    readonly pins: Float64Array,
    readonly atomSizes: readonly number[],
    readonly accuracy: number,
    readonly open: boolean,
  ) {
    this.cells = edges.length - 1;
  }

  equations(model: Model, now: Instant): FixedEquations {
    return new CellEquations(this, planOf(model, this.accuracy), now);
  }

  /** A parameter may move a feature of the laws. The edges go with it, so that the equations change smoothly. */
  edgesFor(pins: Float64Array): Float64Array {
    const old = this.pins;
    if (pins.length !== old.length) return this.edges;
    return this.edges.map((edge) => {
      const i = old.findLastIndex((pin) => pin <= edge);
      return pins[i] + (edge - old[i]) * (i + 1 < old.length ? (pins[i + 1] - pins[i]) / (old[i + 1] - old[i]) : 1);
    });
  }
}

function placeOn(edges: Float64Array, plan: Plan, { accuracy, open }: Habits, profile: Profile): Placed {
  const sizes = plan.singleSizes;
  const first = 4 * (edges.length - 1);
  const own = new Float64Array(first + sizes.length);
  const cubics = { edges, moments: own.subarray(0, first) };
  project(profile, 1, 1, cubics);
  for (const [i, size] of profile.atoms.sizes.entries()) {
    const atom = atomAt(sizes, 0, size);
    if (atom >= 0) own[first + atom] += profile.atoms.numbers[i];
    else if (size <= edges[edges.length - 1]) addSize(cubics, cellHolding(edges, size), size, profile.atoms.numbers[i]);
  }
  return { scheme: new Cells(edges, plan.pins, sizes, accuracy, open), own };
}

/** `size` is about that of the particles, for a guess that has none. */
export function placeInCells(model: Model, near: Profile, size: number, accuracy: number): Placed {
  const plan = planOf(model, accuracy);
  const edges = startingEdges(near, plan, size);
  const open = highestOrderOf(model, new Instant(model), edges[edges.length - 1]) < 3;
  return placeOn(edges, plan, { accuracy, open }, near);
}

class CellEquations implements FixedEquations {
  readonly amounts: number;
  readonly primaryMass: number;
  readonly edges: Float64Array;
  readonly moments: Float64Array;
  /** Four Gauss points for each cell, and then the atoms. */
  readonly sizes: Float64Array;
  readonly numbers: Float64Array;
  readonly cellCount: number;

  private readonly transport?: CellTransport;
  private readonly moved: Float64Array;
  private readonly sources: Sources;
  private readonly pairs: readonly (CellPairs | AtomPairs)[];
  private readonly importance: number[];
  /** Whether a merger's rate depends on no particles but its two. */
  private readonly isPairwise: boolean;
  private focused = -1;

  constructor(
    private readonly scheme: Cells,
    private readonly plan: Plan,
    private readonly now: Instant,
  ) {
    const { model, singleSizes } = plan;
    const { aggregation, massPower } = model;
    const edges = scheme.edgesFor(plan.pins);
    const atoms = singleSizes.length === scheme.atomSizes.length ? singleSizes : scheme.atomSizes;
    this.edges = edges;
    this.cellCount = scheme.cells;
    this.primaryMass = plan.primaryMass;
    this.moments = new Float64Array(4 * scheme.cells);
    this.moved = this.moments.slice();
    const points = this.moments.map(
      (_, i) => edges[i >> 2] + 0.5 * (edges[(i >> 2) + 1] - edges[i >> 2]) * (1 + NODES[i & 3]),
    );
    this.sizes = Float64Array.from([...points, ...atoms]);
    this.numbers = new Float64Array(this.sizes.length);
    this.amounts = this.sizes.length;
    this.transport = model.growth || model.dispersion ? new CellTransport(model, this, scheme.open) : undefined;
    this.sources = new Sources(plan, this, this.transport);
    this.pairs = aggregation
      ? [new CellPairs(aggregation, massPower), new AtomPairs(aggregation, massPower, true)]
      : [];
    this.importance = Array.from(this.sizes, () => ALWAYS);
    const isOwn = (name: string): boolean =>
      name === "x" || name === "y" || model.states.some((state) => state.name === name);
    const formula = aggregation?.expression;
    let isPairwise = formula !== undefined && [...freeNames(formula)].every(isOwn);
    if (formula) visit(formula, (node) => (isPairwise &&= node.kind !== "call" || node.name !== "integral"));
    this.isPairwise = isPairwise;
  }

  /** A column of the Jacobian needs only the pairs of which its cell is one. */
  focus(unknown: number = -1): boolean {
    const inCell = unknown >= 0 && unknown < this.moments.length;
    const first = inCell ? unknown & ~3 : unknown;
    if (!this.isPairwise || first === this.focused) return false;
    this.focused = first;
    this.importance.fill(first < 0 ? ALWAYS : 0);
    if (first >= 0) this.importance.fill(ALWAYS, first, first + (inCell ? 4 : 1));
    return true;
  }

  points(): Points {
    return this;
  }

  cells(): ParcelCells {
    return { edges: this.edges, pointsPerCell: 4 };
  }

  /** A trial point may have a little less than no particles. A law must not see that. */
  moment(order: number): number {
    return Math.max(momentOf(this, order), 0);
  }

  private load(values: Float64Array, offset: number): void {
    const { moments, numbers } = this;
    for (let i = 0; i < moments.length; i++) moments[i] = values[offset + i];
    for (let i = 0; i < moments.length; i++) numbers[i] = SHARES[i & 3] * heightAt(moments, i & ~3, NODES[i & 3]);
    for (let i = moments.length; i < numbers.length; i++) numbers[i] = values[offset + i];
  }

  rates(y: Float64Array, dydt: Float64Array): void {
    const { now, sources, moved, transport } = this;
    const { model } = this.plan;
    const head = headLength(model);
    this.load(y, head);
    now.set(0, this, y, FIRST_STATE);
    transport?.evaluate(now, moved);
    sources.evaluate(now, dydt);
    for (const pairs of this.pairs) pairs.add(now, this, this.importance, sources.births, sources.atPoints);
    sources.gather();
    for (let i = 0; i < moved.length; i++) dydt[head + i] = sources.births.moments[i] + moved[i];
    for (let i = moved.length; i < this.amounts; i++) dydt[head + i] = sources.atPoints[i];
    if (transport) dydt[GROWN] = totalMass({ edges: this.edges, moments: moved }, model.massPower);
    writeStateRates(model, now, dydt);
  }

  scales(own: Float64Array, fewest: number): Float64Array {
    const { edges, sizes, moments } = this;
    this.load(own, 0);
    const [m0, m3] = [this.moment(0), this.moment(3)];
    const cube = m0 > fewest && m3 > 0 ? m3 / m0 : (edges[this.cellCount] / 20) ** 3;
    const number = Math.max(m0, fewest) || 1;
    return sizes.map((size, i) => number * Math.min(cube / (i < moments.length ? edges[(i >> 2) + 1] : size) ** 3, 1));
  }

  /** Valid after `rates`. */
  get highestOrder(): number {
    return this.moment(0) > 0 ? highestOrderOf(this.plan.model, this.now, this.edges[this.cellCount]) : 5;
  }

  profile(own: Float64Array): Profile {
    const first = this.moments.length;
    const atoms = { sizes: this.sizes.slice(first), numbers: own.slice(first) };
    return { edges: this.edges, moments: own.slice(0, first), atoms };
  }

  refit(own: Float64Array, coarsen: boolean): Placed | undefined {
    const { plan, scheme, highestOrder } = this;
    if (highestOrder < plan.model.massPower) {
      const detail =
        "there is no steady state: large particles gain mass as fast as they are removed, or nearly so. " +
        "Let growth rise less with size, or remove more.";
      throw new ComputationError("no-steady-state", detail, ["growth"]);
    }
    const profile = this.profile(own);
    const moments = Array.from({ length: highestOrder + 1 }, (_, order) => this.moment(order));
    const edges = fittedEdges(profile, moments, plan, scheme.accuracy, coarsen);
    const open = highestOrder < 3;
    const isCurrent = plan.singleSizes.length === scheme.atomSizes.length && plan.pins.length === scheme.pins.length;
    if (!edges && isCurrent && open === scheme.open) return undefined;
    return placeOn(edges ?? this.edges, plan, { accuracy: scheme.accuracy, open }, profile);
  }

  finer(own: Float64Array): Placed {
    return placeOn(finerEdges(this.edges, this.plan), this.plan, this.scheme, this.profile(own));
  }
}
