import { OstwaldError, type RunControl } from "@ostwald/numerics";
import { momentOf, type Population } from "../population/population";
import type { CompiledLaw, Model } from "../problem/model";
import { Instant } from "../run/instant";
import { type CellVector, placeOnGrid } from "../sectional/cell-vector";
import type { Grid } from "../sectional/grid";
import { finiteVolumes } from "./discretization";
import { gridOf, negligibleOn, Overflows, overflows } from "./layout";
import { LIMITERS } from "./limiters";
import { runOnGrid } from "./run-on-grid";

/** The sizes that a grid must cover. */
export interface Extent {
  /** No more than a negligible share of m3 ever lies above this size. */
  readonly largest: number;
  /** The least mean size of the particles at the start, those at the end and the feed. */
  readonly meanSize: number;
  /** Few of those lie below this size. */
  readonly smallest: number;
}

const PILOT_TOLERANCE = 0.03;
/** The share of the particles that may lie in the first cell: less with breakage, since they cannot break there. */
const FEW = 0.01;
const FEW_FRAGMENTS = 0.001;
/** The factor by which a pilot grid reaches lower each time, and how often it may. */
const ZOOM = 1e-3;
const MOST_ZOOMS = 6;

/**
 * Finds the extent of the particles by rough runs on coarse geometric grids, which grow at either end until they hold them.
 * `tailShare` is the share of m3 that may be left out; `fixedTo` an end that no grid may pass.
 */
export function survey(model: Model, tailShare: number, fixedTo: number | undefined, { signal }: RunControl): Extent {
  const pilotModel = { ...model, outputs: Float64Array.from(new Set([0, model.end])) };
  const settings = { tolerance: PILOT_TOLERANCE, distribution: false, signal };
  const cellsPerFold = model.massPower === 3 ? 10 : 5;
  const stride = model.massPower === 3 ? 10 : 100;
  const history = new Overflows(model);
  let to = fixedTo ?? stride * guessSize(model);
  let smallest = to * ZOOM * (ZOOM * 10);
  for (let zooms = 0; ; ) {
    const cells = Math.ceil(cellsPerFold * Math.log(to / smallest));
    const grid = gridOf({ from: 0, smallest, to, cells }, model.massPower);
    const record = new PilotRecord(model, grid, tailShare);
    const negligible = negligibleOn(grid);
    const watch = (t: number, state: CellVector): boolean => {
      const least = negligible(state);
      record.note(t, state, least);
      return fixedTo === undefined && overflows(grid, state, tailShare, least);
    };
    try {
      if (!runOnGrid(pilotModel, grid, finiteVolumes(LIMITERS["van-leer"]), settings, watch)) {
        history.add(record.t, to);
        to *= stride;
        continue;
      }
    } catch (error) {
      // A coarse grid gels too soon, so the verdict is left to the fine one.
      if (error instanceof OstwaldError && error.code === "gelation") return record.extent();
      throw error;
    }
    const extent = record.extent();
    if (extent.smallest > smallest / 3 || ++zooms > MOST_ZOOMS) return extent;
    smallest *= ZOOM;
    to = fixedTo ?? Math.min(to, stride * extent.largest);
  }
}

/** A first guess, which need only be right to within many decades. */
function guessSize(model: Model): number {
  const typical = (population: Population | undefined): number =>
    population ? momentOf(population.points, 4) / momentOf(population.points, 3) || 0 : 0;
  const size = Math.max(typical(model.initial), typical(model.feed?.population), model.nucleation?.size ?? 0);
  if (size > 0) return size;
  const over = (law: CompiledLaw | undefined): number =>
    Math.abs(law?.unchecked(new Instant(model))(0, 0) ?? 0) * model.end;
  const distance = over(model.growth) + Math.sqrt(over(model.dispersion));
  return distance > 1e-40 && distance < 1e40 ? distance : 1;
}

class PilotRecord {
  t = 0;
  private lastEdge = 0;
  private initial: Float64Array | undefined;
  private readonly latest: Float64Array;

  constructor(
    private readonly model: Model,
    private readonly grid: Grid,
    private readonly tailShare: number,
  ) {
    this.latest = new Float64Array(grid.cells);
  }

  note(t: number, { counts }: CellVector, negligible: number): void {
    this.t = t;
    this.initial ??= counts.slice();
    this.latest.set(counts);
    const cubes = this.grid.meanPower(3);
    let left = this.tailShare * Math.max(this.grid.moment(counts, 3), negligible);
    let edge = counts.length;
    for (; edge > this.lastEdge && counts[edge - 1] * cubes[edge - 1] <= left; edge--)
      left -= counts[edge - 1] * cubes[edge - 1];
    this.lastEdge = edge;
  }

  extent(): Extent {
    const { model, grid, latest, initial = latest } = this;
    const gone = [0, model.massPower].every((order) => grid.moment(latest, order) < 1e-3 * grid.moment(initial, order));
    const feed = model.feed ? [placeOnGrid(model, grid, model.feed.population).counts] : [];
    const largest = this.lastEdge > 0 ? grid.edges[this.lastEdge] : grid.to;
    let meanSize = largest;
    let smallest = largest;
    for (const counts of [initial, ...(gone ? [] : [latest]), ...feed]) {
      const number = grid.moment(counts, 0);
      if (!(number > 0)) continue;
      meanSize = Math.min(meanSize, grid.moment(counts, 1) / number);
      let left = (model.breakage ? FEW_FRAGMENTS : FEW) * number;
      let i = 0;
      while (i < grid.cells - 1 && counts[i] < left) left -= counts[i++];
      smallest = Math.min(smallest, grid.edges[i] + (grid.widths[i] * left) / counts[i]);
    }
    return { largest, meanSize, smallest };
  }
}
