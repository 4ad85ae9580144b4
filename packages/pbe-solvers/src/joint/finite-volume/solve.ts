import { InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { LIMITERS } from "../../finite-volume/limiters";
import { GRID_PATH, type GridOptions, type SchemeOptions } from "../../finite-volume/options";
import type { MethodResult, MethodSettings } from "../../method";
import { NegativeWatch } from "../../sectional/negative-counts";
import type { JointModel } from "../problem/model";
import type { JointClasses } from "../solution";
import { type Axes, Axis, type AxisLayout, type Counts, marginalsOn } from "./axis";
import { GridRun } from "./grid-run";
import { chooseLayouts, outgrown } from "./survey";
import { fullTablesOf } from "./transfer";
import { gridWarnings } from "./warnings";

/** The shares of the tolerance that a grid is planned to leave out of a third moment, and that it may lose. */
const PLANNED_TAIL = 1e-3;
const ALLOWED_TAIL = 1e-2;
const EXTENSION = 1.5;
const MOST_EXTENSIONS = 30;
/** Byte offsets into a WebAssembly memory stay positive 32-bit integers up to this size. */
const MOST_BYTES = 2e9;

/** Finite volumes in two coordinates. */
export function solveOnPlane(
  model: JointModel,
  scheme: SchemeOptions,
  grids: readonly GridOptions[],
  settings: MethodSettings,
): MethodResult {
  requireSolvable(model);
  const asked = grids.map(({ cells = 2 }) => cells);
  requireMemory(model, asked);
  const tolerance = Math.min(Math.max(settings.tolerance, 1e-8), 1e-3);
  let layouts = chooseLayouts(model, grids, PLANNED_TAIL * tolerance, settings);
  // A run that outgrows its grid starts again on a larger one, and its progress waits until it has caught up.
  let progress = 0;
  const onProgress = (fraction: number): void => {
    progress = Math.max(progress, fraction);
    settings.onProgress?.(progress);
  };
  for (let extensions = 0; extensions < MOST_EXTENSIONS; extensions++) {
    requireMemory(model, [layouts[0].cells, layouts[1].cells]);
    const run = new GridRun(model, [new Axis(layouts[0]), new Axis(layouts[1])], scheme, { ...settings, onProgress });
    const negatives = new NegativeWatch();
    let outgrows: boolean[];
    for (; ; run.advance()) {
      const overflows = run.overflows(ALLOWED_TAIL * tolerance);
      outgrows = grids.map(({ extend, to }, d) => overflows[d] && (extend ?? to === undefined));
      if (LIMITERS[scheme.limiter].unlimited) negatives.note(run.timeline.t, run.cells.present.counts);
      if (run.timeline.done || outgrows.includes(true)) break;
    }
    if (!outgrows.includes(true)) return resultOf(model, run, negatives, settings);
    layouts = layouts.map((layout, d) => (outgrows[d] ? extended(layout, grids[d]) : layout));
  }
  throw outgrown(model, layouts);
}

function requireSolvable({ coordinates, aggregation, breakage }: JointModel): void {
  if (coordinates.length > 2) {
    const detail = `finite-volume takes one or two coordinates, got ${coordinates.length}. Use cqmom, dqmom or monte-carlo.`;
    throw new InputError("unsupported", detail, ["method"]);
  }
  const process = aggregation ? "aggregation" : breakage && "breakage";
  if (!process) return;
  const detail = `finite-volume cannot solve ${process} in two coordinates. Use cqmom, ecqmom, dqmom or monte-carlo.`;
  throw new InputError("unsupported", detail, [process]);
}

function requireMemory(model: JointModel, [columns, rows]: readonly number[]): void {
  // Two layers, the counts at the start, and the two distributions reported; a law of both sizes has three tables.
  const tables = 5 + 1.5 * fullTablesOf(model) + Number(Boolean(model.feed)) + Number(Boolean(model.removal));
  const bytes = 8 * tables * (columns + 4) * (rows + 2);
  if (bytes <= MOST_BYTES) return;
  const detail =
    `${columns} by ${rows} cells would need ${show(Number((bytes / 1e9).toPrecision(3)))} GB, and the limit is ` +
    `${MOST_BYTES / 1e9} GB. Use at most ${show(Math.floor(MOST_BYTES / 8e6 / tables))} million cells in all.`;
  throw new InputError("too-many-cells", detail, GRID_PATH);
}

/** Cells whose width the user has set keep it. */
function extended({ from, to, cells, offset }: AxisLayout, given: GridOptions): AxisLayout {
  const length = to - from;
  if (given.to === undefined) return { from, to: from + EXTENSION * length, cells, offset };
  const more = Math.ceil(EXTENSION * cells);
  const stretched = offset * Math.expm1((more / cells) * Math.log1p(length / offset));
  return { from, to: from + (offset < Infinity ? stretched : (length * more) / cells), cells: more, offset };
}

function resultOf(model: JointModel, run: GridRun, negatives: NegativeWatch, settings: MethodSettings): MethodResult {
  const { timeline, axes, steps, forecast } = run;
  return {
    snapshots: timeline.snapshots,
    stopped: timeline.stopped,
    cost: { steps, evaluations: forecast.evaluations, cells: axes[0].cells * axes[1].cells },
    warnings: [...gridWarnings(model, run, settings.tolerance), ...negatives.warnings()],
    jointDistributions: settings.distribution
      ? { initialDistribution: classesOn(axes, run.initial), distribution: classesOn(axes, run.cells.present) }
      : undefined,
  };
}

/** Leaves out the empty cells around the particles. */
function classesOn(axes: Axes, source: Counts): JointClasses {
  const { counts, origin, pitch } = source;
  const sums = marginalsOn(axes, source);
  const [left, bottom] = sums.map((sum) => Math.max(sum.findIndex(Boolean), 0));
  const [right, top] = sums.map((sum) => sum.findLastIndex(Boolean) + 1);
  const count = new Float64Array((right - left) * (top - bottom));
  for (let i = left, at = 0; i < right; i++) {
    for (let j = bottom; j < top; j++) count[at++] = counts[origin + j * pitch + i];
  }
  return {
    edges: [axes[0].edges.slice(left, right + 1), axes[1].edges.slice(bottom, top + 1)],
    count,
    marginals: [sums[0].slice(left, right), sums[1].slice(bottom, top)],
  };
}
