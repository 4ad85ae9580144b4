import { InputError, type RunControl, type Warning } from "@ostwald/numerics";
import { type Profile, project } from "../../characteristics/cubics";
import type { ClassForm } from "../../classes/class-method";
import { overflows } from "../../finite-volume/layout";
import { type GridPlan, tailShareOf } from "../../finite-volume/run-on-plan";
import { NO_POINTS } from "../../population/population";
import type { Model } from "../../problem/model";
import type { Instant } from "../../run/instant";
import { headLength, LOST, REMOVED } from "../../run/ledger";
import { sizeClassesOf } from "../../sectional/cell-particles";
import { CellVector, requireDistributions } from "../../sectional/cell-vector";
import { ClassEquations } from "../../sectional/equations/class-equations";
import { gridWarnings, percent } from "../../sectional/grid-warnings";
import type { FixedEquations, Placed, Placement } from "../scheme";
import { naturalScales, runningFor } from "../start-up";

/** The Jacobian is a full matrix, and its eigenvalues cost the cube of this. */
const MOST_CLASSES = 800;
/** A grid is planned for a run of this many natural times. */
const PLANNED_TIMES = 20;
/** A count is judged by its own size down to this share of the whole, since a limiter sees ratios of counts. */
const THIN = 1e-4;

interface Setting {
  readonly form: ClassForm;
  readonly tolerance: number;
}

function classEquations(model: Model, now: Instant, plan: GridPlan, setting: Setting): FixedEquations {
  const { grid } = plan;
  const head = headLength(model);
  const [state, change] = [new CellVector(model, grid), new CellVector(model, grid)];
  const equations = new ClassEquations(model, grid, now, setting.form.rules(model), setting.tolerance, state);
  /** The counts, with what leaves the grid while they stay. Valid after `rates`. */
  const withLosses = (): CellVector => {
    const stay = grid.mass(state.counts) / (change.all[REMOVED] + change.all[LOST]) || 0;
    const vector = new CellVector(model, grid);
    vector.counts.set(state.counts);
    vector.all[LOST] = stay * change.all[LOST] || 0;
    vector.below.set(change.below.map((rate) => stay * rate || 0));
    return vector;
  };
  return {
    amounts: grid.cells,
    rates(y, dydt): void {
      state.all.set(y.subarray(0, head));
      state.counts.set(y.subarray(head));
      equations.rates(0, state.all, change.all);
      dydt.set(change.all.subarray(0, head));
      dydt.set(change.counts, head);
    },
    scales(own, fewest): Float64Array {
      const cubes = grid.meanPower(3);
      const [m0, m3] = [grid.moment(own, 0), grid.moment(own, 3)];
      const cube = m0 > fewest && m3 > 0 ? m3 / m0 : (grid.to / 20) ** 3;
      return own.map((count, i) =>
        Math.max(Math.abs(count), THIN * (Math.max(m0, fewest) || 1) * Math.min(cube / cubes[i], 1)),
      );
    },
    refit(own): Placed | undefined {
      if (!plan.extended || !overflows(grid, withLosses(), tailShareOf(setting.tolerance, 1e-2))) return undefined;
      const moments = new Float64Array(4 * own.length).map((_, i) => (i & 3 ? 0 : own[i >> 2]));
      return placeOn(plan.extended(), setting, { edges: grid.edges, moments, atoms: NO_POINTS });
    },
    classes: (own) => sizeClassesOf(grid, own.slice()),
    warnings(own): Warning[] {
      const warnings = gridWarnings(model, grid, new CellVector(model, grid), withLosses(), now, setting.tolerance);
      const negative = -own.reduce((sum, count) => sum + Math.min(count, 0), 0) / grid.moment(own, 0);
      const message = `Counts below zero come to ${percent(negative)} of the particles. Try the default growth scheme.`;
      return negative > 1e-6 ? [...warnings, { code: "negative-counts", message }] : warnings;
    },
  };
}

function placeOn(plan: GridPlan, setting: Setting, near: Profile): Placed {
  const { grid } = plan;
  const { cells, edges } = grid;
  if (cells > MOST_CLASSES) {
    const detail = `a steady state can have at most ${MOST_CLASSES} classes, and this grid has ${cells}. Use fewer, or auto.`;
    throw new InputError("too-many-cells", detail, ["method", "grid"]);
  }
  const binned = { edges, moments: new Float64Array(4 * cells) };
  project(near, 1, 1, binned);
  const own = new Float64Array(cells).map((_, i) => Math.max(binned.moments[4 * i], 0));
  for (const [i, size] of near.atoms.sizes.entries()) {
    own[Math.min(Math.max(grid.cellOf(size), 0), cells - 1)] += near.atoms.numbers[i];
  }
  return { scheme: { cells, equations: (model, now) => classEquations(model, now, plan, setting) }, own };
}

export function placementInClasses(name: string, setting: Setting, signal: RunControl["signal"]): Placement {
  return (model, near) => {
    requireDistributions(model, name);
    if (setting.form.rules(model).clipped) {
      const detail =
        "a scheme that creates particles to keep counts from zero has no steady equations. Choose another.";
      throw new InputError("unsupported", detail, ["method", "growth"]);
    }
    const planned = runningFor(model, PLANNED_TIMES * naturalScales(model).time);
    return placeOn(setting.form.plan(planned, setting.tolerance, { signal }), setting, near);
  };
}
