import { classEdgesFor, classesOf } from "../characteristics/classes";
import type { Profile } from "../characteristics/cubics";
import { kneeOf } from "../finite-volume/choose-layout";
import { koren, LIMITERS, slopeOf } from "../finite-volume/limiters";
import type { Discretization } from "../finite-volume/run-on-grid";
import { extensiblePlan, runOnPlan, tailShareOf } from "../finite-volume/run-on-plan";
import { survey } from "../finite-volume/survey";
import { Unsplit } from "../finite-volume/unsplit";
import type { MethodResult, MethodSettings } from "../method";
import { NO_POINTS } from "../population/population";
import type { Model } from "../problem/model";
import type { Cost, SizeClasses, Snapshot } from "../solution";
import { countDifference, FLOOR, historyDifference } from "./compare";
import type { Distributed } from "./distributed";
import { refine } from "./refinement";

const FIRST_CELLS = 100;
const PILOT_TOLERANCE = 1e-2;
const MOST_PILOTS = 8;
/** With twice the cells, an error falls by this factor at best. A difference that falls further is taken for luck. */
const BEST_GAIN = 8;
/** The work of all levels together, in pairs of an aggregation sum, and the most cells where all pairs of them count. */
const WORK = 5e9;
const MOST_PAIRED_CELLS = 8000;

const DISCRETIZATION: Discretization = {
  signed: false,
  scheme: (setting, initial) => new Unsplit(setting, initial, { edges: koren }),
};

interface Rung extends MethodResult {
  readonly profile: Profile;
  readonly work: number;
}

/** Solves to the tolerance on finite-volume grids that double in cells. The counts are judged in classes with these `edges`, if given. */
export function solveOnGrids(model: Model, settings: MethodSettings, edges?: Float64Array): Distributed {
  const { tolerance, distribution, signal } = settings;
  const cost: Cost = { steps: 0, evaluations: 0, cells: 0 };
  const extent = survey(model, tailShareOf(tolerance), undefined, settings);
  let to = Math.max(extent.largest, 1.5 * (model.nucleation?.size ?? 0));
  let knee = kneeOf(extent);
  let [work, lastWork, lastDifference] = [0, 0, 0];
  let classes: SizeClasses | undefined;

  const solveOn = (cells: number, level: Omit<MethodSettings, "distribution">): Rung => {
    const plan = extensiblePlan(model, { from: 0, to, knee, cells }, cells);
    const run = runOnPlan(model, plan, DISCRETIZATION, { ...level, distribution: true });
    const profile = profileOfCells(run.distribution as SizeClasses);
    to = profile.edges[cells];
    cost.steps += run.cost.steps;
    cost.evaluations += run.cost.evaluations;
    cost.cells = Math.max(cost.cells, cells);
    return { ...run, profile };
  };
  // The survey knows the start and the end. Young nuclei at an early output may need far finer cells.
  for (let pilot = 0; pilot < MOST_PILOTS; pilot++) {
    const least = leastMeanSize(solveOn(FIRST_CELLS / 2, { tolerance: PILOT_TOLERANCE, signal }).snapshots);
    if (least > knee / 2) break;
    knee = least;
  }

  const cellsAt = (level: number): number => FIRST_CELLS * 2 ** level;
  const mostCells = model.aggregation || model.breakage ? MOST_PAIRED_CELLS : 1e5;
  const { run, errorEstimate } = refine<Rung>(
    {
      solve: (level, _previous, control) => {
        const rung = solveOn(cellsAt(level), { ...control, tolerance: 4e-3 / 4 ** level });
        lastWork = rung.work;
        work += lastWork;
        return rung;
      },
      difference: (coarse, fine) => {
        let difference = historyDifference(coarse.snapshots, fine.snapshots);
        if (distribution) {
          const shared = edges ?? classEdgesFor(fine.profile, model.massPower, 1e-3 * tolerance, 0);
          classes = classesOf(fine.profile, shared, model.massPower);
          const inCounts = countDifference(classesOf(coarse.profile, shared, model.massPower), classes, fine.snapshots);
          difference = Math.max(difference, inCounts);
        }
        const estimate = Math.max(difference, lastDifference / BEST_GAIN);
        lastDifference = difference;
        // What has left the end of the grid is missing from both levels.
        const { ledger, moments } = fine.snapshots[fine.snapshots.length - 1];
        return estimate + Math.min(Math.abs(ledger.lost / moments[model.massPower]) || 0, 0.01 * tolerance);
      },
      canGoOn: (level) => cellsAt(level + 1) <= mostCells && work + 3 * lastWork < WORK,
    },
    tolerance,
    settings,
  );
  const { snapshots, stopped, profile } = run;
  return { snapshots, stopped, distribution: classes, profile, errorEstimate, cost };
}

function leastMeanSize(snapshots: readonly Snapshot[]): number {
  const peak = snapshots.reduce((most, { moments }) => Math.max(most, moments[0]), 0);
  return snapshots.reduce(
    (least, { moments }) =>
      moments[0] > FLOOR * peak && moments[1] > 0 ? Math.min(least, moments[1] / moments[0]) : least,
    Infinity,
  );
}

/** The counts of a grid as a density that is linear in each cell. */
function profileOfCells({ lower, upper, count }: SizeClasses): Profile {
  const cells = count.length;
  const edges = new Float64Array(cells + 1).map((_, i) => (i < cells ? lower[i] : upper[cells - 1]));
  const width = (i: number): number => upper[i] - lower[i];
  const gradient = (i: number): number =>
    (2 * (count[i + 1] / width(i + 1) - count[i] / width(i))) / (width(i) + width(i + 1));
  const moments = new Float64Array(4 * cells);
  for (let i = 0; i < cells; i++) {
    moments[4 * i] = count[i];
    if (i === 0 || i === cells - 1) continue;
    const tilt = (slopeOf(LIMITERS.mc, gradient(i - 1), gradient(i)) * width(i) ** 2) / 2;
    moments[4 * i + 1] = Math.min(Math.max(tilt, -count[i]), count[i]) / 3;
  }
  return { edges, moments, atoms: NO_POINTS };
}
