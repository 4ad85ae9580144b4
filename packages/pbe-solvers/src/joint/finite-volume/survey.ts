// Finds how far each coordinate must reach, by runs on a coarse grid.
import { ComputationError, InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { GridOptions } from "../../finite-volume/options";
import type { MethodSettings } from "../../method";
import type { Points } from "../../population/population";
import { emptyCloud, JointInstant } from "../instant";
import { pure } from "../orders";
import type { JointModel } from "../problem/model";
import { Axis, type AxisLayout, marginalsOn } from "./axis";
import { GridRun } from "./grid-run";

const DEFAULT_CELLS = 400;
const SURVEY_CELLS = 64;
const MOST_SURVEYS = 80;
const LONG_SURVEY = 2000;
const MOST_NARROWINGS = 10;
/** An axis is geometric by default if it is this many mean sizes long. */
const BROAD = 25;
/** The last cell of a geometric axis from zero is at most so many times as wide as the first, which sets the step. */
const MOST_STRETCH = 1000;
const MOST_STRETCH_WITH_NUCLEI = 100;

/** What is known of one coordinate. */
interface Extent {
  to: number;
  /** The least of the mean sizes at the start, in the feed and at the end. */
  typical: number;
}

/** Completes the given grids. Each leaves out about the share `tail` of its third moment. */
export function chooseLayouts(
  model: JointModel,
  given: readonly GridOptions[],
  tail: number,
  settings: MethodSettings,
): AxisLayout[] {
  const extents = given.map((grid, d) => firstExtent(model, grid, d, tail));
  const layouts = (cells?: number): AxisLayout[] =>
    given.map((grid, d) => layoutOf(model, grid, extents[d], cells ?? grid.cells ?? DEFAULT_CELLS));
  const open = given.map(({ to }, d) => to === undefined && Boolean(model.growth[d] || model.dispersion[d]));
  const vessel = { ...model.vessel, outputs: Float64Array.from(new Set([0, model.vessel.end])) };
  const control = { tolerance: 1e-2, distribution: false, signal: settings.signal };
  const overflowTimes: number[][] = [[], []];

  for (let survey = 0, narrowings = 0; open.includes(true); survey++) {
    if (survey === MOST_SURVEYS) throw outgrown(model, extents);
    const [first, second] = layouts(SURVEY_CELLS).map((layout) => new Axis(layout));
    const reached = [0, 0];
    let run: GridRun;
    let overflows: boolean[];
    try {
      run = new GridRun({ ...model, vessel }, [first, second], { limiter: "mc", splitting: "strang" }, control);
      for (; ; run.advance()) {
        overflows = run.overflows(tail).map((over, d) => over && open[d]);
        for (const [d, numbers] of marginalsOn(run.axes, run.cells.present).entries()) {
          reached[d] = Math.max(reached[d], tailStart({ sizes: run.axes[d].edges.subarray(1), numbers }, tail));
        }
        if (run.timeline.done || overflows.includes(true)) break;
      }
    } catch (error) {
      // A coarse grid can take a state out of its range. If the fault is the problem's, the run itself will meet it.
      if (error instanceof InputError && error.code.endsWith("-rate")) break;
      throw error;
    }
    const finished = !overflows.includes(true);
    for (const times of overflowTimes.filter((_, d) => overflows[d])) {
      times.push(run.timeline.t);
      if (run.steps > LONG_SURVEY && closeIn(times, vessel.end)) throw outgrown(model, extents);
    }
    const loose = open.map((isOpen, d) => isOpen && finished && reached[d] > 0 && reached[d] < 0.4 * extents[d].to);
    const again = !finished || (loose.includes(true) && narrowings++ < MOST_NARROWINGS);
    for (const [d, extent] of extents.entries()) {
      if (overflows[d]) extent.to *= 3;
      else if (finished && open[d] && reached[d] > 0) extent.to = again && !loose[d] ? extent.to : 1.02 * reached[d];
      if (loose[d] && again) extent.to *= 1.3;
      const mean = run.cells.moment(pure(2, d, 1)) / run.cells.moment([0, 0]);
      if (!again && mean > 0) extent.typical = Math.min(extent.typical, mean);
    }
    if (!again) break;
  }
  return layouts();
}

/** Whether the times approach one before `end` as a geometric series, as they do if a size becomes infinite then. */
function closeIn(times: readonly number[], end: number): boolean {
  const [first, second, third, last] = times.slice(-4);
  const ratio = Math.max(Math.abs((third - second) / (second - first)), Math.abs((last - third) / (third - second)));
  return ratio < 0.8 && last + ((last - third) * ratio) / (1 - ratio) < end;
}

export function outgrown({ coordinates }: JointModel, extents: readonly { to: number }[]): ComputationError {
  const reach = coordinates.map((name, d) => `${name} = ${show(extents[d].to)}`).join(", ");
  const detail = `the particles outgrow every grid, even one to ${reach}. Check the rates and their units, or give grid.to.`;
  return new ComputationError("unbounded-growth", detail);
}

function layoutOf({ nucleation }: JointModel, grid: GridOptions, { to, typical }: Extent, cells: number): AxisLayout {
  const { from = 0, spacing } = grid;
  const isBroad = grid.to === undefined && to > BROAD * typical;
  if (spacing === "uniform" || (spacing === undefined && !isBroad)) return { from, to, cells, offset: Infinity };
  const least = to / (nucleation ? MOST_STRETCH_WITH_NUCLEI : MOST_STRETCH);
  return { from, to, cells, offset: from > 0 ? from : Math.max(Math.min(typical, to / BROAD), least) };
}

/** Too short a guess costs a few brief runs, and too long a one hides the particles in one cell. */
function firstExtent(model: JointModel, { from = 0, to }: GridOptions, axis: number, tail: number): Extent {
  const populations = [model.initial, model.feed?.population].filter((population) => population !== undefined);
  const means = populations.map((population) => population.moment(pure(2, axis, 1)) / population.moment([0, 0]));
  const typical = Math.min(...means.filter((mean) => mean > 0));
  if (to !== undefined) return { to, typical };
  const ends = populations.map((population) => tailStart(population.marginal(axis), tail));
  const known = 1.1 * Math.max(...ends, model.nucleation?.size[axis] ?? 0, from);
  return { to: known || 1e-3 * distanceOf(model, axis) || 1, typical };
}

/** How far a particle of size zero would get at its fastest, if the states stayed as they start. */
function distanceOf(model: JointModel, axis: number): number {
  const { end } = model.vessel;
  const now = new JointInstant(model, model.vessel, { moment: () => 0, cloud: () => emptyCloud(0, 2) });
  const origin = model.nucleation?.size ?? new Float64Array(2);
  const distances = [0, end / 2, end].flatMap((t) => {
    now.earliest = t;
    const [growth, dispersion] = [model.growth, model.dispersion].map((laws) =>
      laws[axis]?.unchecked(now)(origin, origin),
    );
    return [(growth ?? 0) * end, Math.sqrt((dispersion ?? 0) * end)];
  });
  return Math.max(0, ...distances.filter(Number.isFinite));
}

/** The size beyond which lies less than the share `tail` of the third moment; 0 if there are no particles. */
function tailStart({ sizes, numbers }: Points, tail: number): number {
  const weights = sizes.map((size, i) => numbers[i] * size ** 3);
  let left = tail * weights.reduce((sum, weight) => sum + weight, 0);
  for (const i of [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a])) {
    left -= weights[i];
    if (left < 0) return sizes[i];
  }
  return 0;
}
