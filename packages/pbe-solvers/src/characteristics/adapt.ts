import { distinct } from "../problem/landmarks";
import type { Conditions } from "../problem/problem";
import { CellJudge } from "./cell-error";
import { project } from "./cubics";
import { extended, fitExtent, reachNeeded } from "./extent";
import { holdEdges, releaseEdges } from "./held-edges";
import { atomAt } from "./lattice";
import { type Cell, emptyCell, type Mesh, momentsAt } from "./mesh";
import { clearEnded, closingTimes, fitInflowCells } from "./pinned-edges";
import type { Plan } from "./plan";
import { profileOf } from "./profile-of";
import { merge, split } from "./refine";
import type { Speeds } from "./transport";

/** A step that leaves a cell this far above its allowed error is taken again on a finer mesh. */
const REDO_ERROR = 6;
/** So is one after which this share of the accuracy has no room to merge. */
const REDO_SHARE = 0.2;

export interface Retry {
  readonly mesh: Mesh;
  /** What to multiply the step by. */
  readonly shorten: number;
}

/** The mesh at the start, as fine as the initial distribution was found. */
export function startingMesh({ model, accuracy, tailDepth, pins, singleSizes }: Plan): Mesh {
  const profile = profileOf(model.initial, model.massPower, accuracy / 20, tailDepth);
  const parents = model.aggregation || model.breakage ? profile.atoms.sizes : [];
  const free = [...profile.edges, ...parents].filter((edge) => atomAt(pins, 0, edge) < 0);
  const edges = distinct([...pins, ...free]);
  const cubics = { edges, moments: new Float64Array(4 * (edges.length - 1)) };
  if (edges.length > 1) project(profile, 1, 1, cubics);
  const cells = Array.from(edges.subarray(1), (upper, i): Cell => {
    const pinned = atomAt(pins, 0, edges[i]) >= 0;
    return { lower: edges[i], upper, moments: momentsAt(cubics.moments, 4 * i), pinned, inflow: false };
  });
  const top = edges[edges.length - 1];
  if (atomAt(pins, 0, top) >= 0) cells.push({ ...emptyCell(top, top, true), inflow: model.growth !== undefined });

  const { sizes, numbers } = profile.atoms;
  const atoms = (model.growth ? [...sizes] : singleSizes).map((size) => ({ size, number: 0 }));
  for (const [i, size] of sizes.entries()) atoms[model.growth ? i : atomAt(singleSizes, 0, size)].number += numbers[i];
  return { cells, atoms };
}

/** Fits a mesh to its particles. Its methods need the laws' `now` to be at the mesh's time. */
export class MeshFitter {
  private peakNumber = 0;

  constructor(
    private readonly plan: Plan,
    private readonly now: Conditions,
    private readonly speeds: Speeds | undefined,
  ) {}

  judge(mesh: Mesh, t: number): CellJudge {
    const { plan, now } = this;
    return new CellJudge(mesh, plan, now, plan.model.end - t);
  }

  /** Brings the starting mesh to the accuracy asked for, from either side. */
  start(mesh: Mesh): Mesh {
    const judge = this.judge(mesh, 0);
    let { cells } = mesh;
    for (let before: readonly Cell[] | undefined; cells !== before; ) {
      before = cells;
      cells = merge(cells, judge, this.plan, new Set());
    }
    for (let pass = 0, before: readonly Cell[] | undefined; cells !== before && pass < 40; pass++) {
      before = cells;
      cells = split(
        cells,
        cells.map((cell) => judge.error(cell)),
        this.plan,
      );
    }
    return this.finish({ ...mesh, cells }, judge, 0, true);
  }

  /** How to take the step from `before` to `after` again, if its mesh was not good enough. `errors` are those of `after`. */
  review(before: Mesh, after: Mesh, judge: CellJudge, errors: readonly number[]): Retry | undefined {
    const isOpen = (cell: Cell): boolean => cell.upper > cell.lower;
    const overshot =
      after.cells.some((cell, i) => !isOpen(cell) && isOpen(before.cells[i])) ||
      after.atoms.some((atom, i) => atom.size <= 0 && before.atoms[i].size > 0);
    if (overshot) return { mesh: before, shorten: 0.5 };

    const top = after.cells[after.cells.length - 1].upper;
    const reach = reachNeeded(after, judge.scales, this.plan, REDO_SHARE);
    if (reach > top * (1 + 1e-9) && this.plan.model.aggregation) {
      const shift = top - before.cells[before.cells.length - 1].upper;
      return { mesh: { ...before, cells: extended(before.cells, 1.1 * reach, this.plan, shift) }, shorten: 1 };
    }
    if (!errors.some((error) => error > REDO_ERROR)) return undefined;
    const halved = split(before.cells, errors, this.plan, 10 * REDO_ERROR);
    const cells = halved === before.cells ? halved : this.hold(halved);
    const young = errors.filter((error, i) => error > REDO_ERROR && !isOpen(before.cells[i]));
    if (young.length > 0)
      return { mesh: { ...before, cells }, shorten: Math.max(0.8 * Math.max(...young) ** -0.25, 0.2) };
    return cells === before.cells ? undefined : { mesh: { ...before, cells }, shorten: 1 };
  }

  /** The mesh to go on with after a step. Without growth, it is `mesh` itself if that is still good. */
  next(mesh: Mesh, judge: CellJudge, errors: readonly number[], t: number, atBreakpoint: boolean): Mesh {
    const { plan, speeds } = this;
    speeds?.update(this.now);
    let cells = split(mesh.cells, errors, plan);
    const closing = new Set(speeds ? closingTimes(cells, speeds).keys() : []);
    cells = merge(speeds ? releaseEdges(cells, plan.pins) : cells, judge, plan, closing);
    return this.finish(cells === mesh.cells ? mesh : { ...mesh, cells }, judge, t, atBreakpoint);
  }

  private hold(cells: readonly Cell[]): readonly Cell[] {
    const { speeds, plan, now } = this;
    if (!speeds || !plan.model.growth?.dependsOnSize) return cells;
    speeds.update(now);
    return holdEdges(cells, speeds);
  }

  private finish(mesh: Mesh, { scales }: CellJudge, t: number, atBreakpoint: boolean): Mesh {
    const { plan, speeds } = this;
    if (!speeds) return fitExtent(mesh, scales, plan);
    speeds.update(this.now);
    this.peakNumber = Math.max(this.peakNumber, scales.number);
    const cleared = fitExtent(
      clearEnded(
        { ...mesh, cells: this.hold(mesh.cells) },
        speeds,
        t,
        plan.accuracy * scales.number,
        1e-14 * this.peakNumber,
      ),
      scales,
      plan,
    );
    return { ...cleared, cells: fitInflowCells(cleared.cells, speeds, atBreakpoint) };
  }
}
