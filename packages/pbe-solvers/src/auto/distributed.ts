import { classEdgesFor, classesOf } from "../characteristics/classes";
import { type CharacteristicsRun, solveByCharacteristics } from "../characteristics/solve";
import type { MethodSettings } from "../method";
import type { Model } from "../problem/model";
import type { Cost, SizeClasses, Snapshot } from "../solution";
import { countDifference, FLOOR, historyDifference } from "./compare";
import { solveOnGrids } from "./grid-ladder";
import { refine } from "./refinement";

/** Each level asks this many times more of its cells and steps. */
const TIGHTENING = 6;
/**
 * This share of the finer level's accuracy is added to the estimate, for what a comparison cannot see: the tails beyond the
 * outer classes, and errors so small that both levels happen to share them.
 */
const UNSEEN = 0.1;
const FINEST_ACCURACY = 1e-13;
/** The work of all levels together, in units of about a nanosecond. The first two, which give the estimate, get more. */
const WORK = 2e10;
const WORK_FOR_AN_ESTIMATE = 6e10;

export interface Distributed {
  readonly snapshots: Snapshot[];
  readonly stopped: boolean;
  readonly distribution?: SizeClasses;
  /** The distribution at the end, from which counts in any classes follow. */
  readonly profile: CharacteristicsRun["final"];
  readonly errorEstimate: number;
  /** That of all levels together. */
  readonly cost: Cost;
}

/** Solves along the characteristics to the tolerance. The counts are judged in classes with these `edges`, if given. */
export function solveDistributed(model: Model, settings: MethodSettings, edges?: Float64Array): Distributed {
  if (model.dispersion) return solveOnGrids(model, settings, edges);
  const { tolerance, distribution } = settings;
  const accuracyAt = (level: number): number => Math.min(0.6 * tolerance, 1e-2) / TIGHTENING ** level;
  const cost: Cost = { steps: 0, evaluations: 0, cells: 0 };
  let accuracy = 0;
  let work = 0;
  let lastWork = 0;
  let classes: SizeClasses | undefined;

  const { run, errorEstimate } = refine<CharacteristicsRun>(
    {
      solve: (level, previous, control) => {
        accuracy = accuracyAt(level);
        const solved = solveByCharacteristics(model, {
          ...control,
          // Moments hardly depend on the shape within a cell.
          accuracy: distribution ? accuracy : Math.min(30 * accuracy, 2e-2 / TIGHTENING ** level),
          stepAccuracy: 0.3 * accuracy,
          tailDepth: previous && tailDepthOf(model, previous.snapshots),
          fewest: previous && fewestOf(previous.snapshots),
          singleSizes: Math.min((distribution ? 64 : 16) * 2 ** level, 4096),
          workLimit: (level < 2 ? WORK_FOR_AN_ESTIMATE : WORK) - work,
        });
        cost.steps += solved.cost.steps;
        cost.evaluations += solved.cost.evaluations;
        cost.cells = Math.max(cost.cells, solved.cost.cells);
        lastWork = solved.work;
        work += lastWork;
        return solved;
      },
      difference: (coarse, fine) => {
        const unseen = UNSEEN * accuracy;
        const inHistory = historyDifference(coarse.snapshots, fine.snapshots);
        if (!distribution) return inHistory + unseen;
        const shared = edges ?? classEdgesFor(fine.final, model.massPower, unseen / 8, fine.primaryMass);
        classes = classesOf(fine.final, shared, model.massPower);
        const inCounts = countDifference(classesOf(coarse.final, shared, model.massPower), classes, fine.snapshots);
        return Math.max(inHistory, inCounts) + unseen;
      },
      canGoOn: (level) => accuracyAt(level + 1) >= FINEST_ACCURACY && work + 2 * lastWork < WORK,
    },
    tolerance,
    settings,
  );
  return {
    snapshots: run.snapshots,
    stopped: run.stopped,
    distribution: classes,
    profile: run.final,
    errorEstimate,
    cost,
  };
}

/** A number of particles that is negligible at every output time at which the tolerance holds in full. */
function fewestOf(snapshots: readonly Snapshot[]): number {
  const peak = snapshots.reduce((most, { moments }) => Math.max(most, moments[0]), 0);
  return snapshots[0].moments[0] > 0 ? 0 : 0.1 * FLOOR * peak;
}

/** The least share of the particles that removal or dissolution leaves at an output time. */
function tailDepthOf({ removal, growth, aggregation }: Model, snapshots: readonly Snapshot[]): number {
  const shrinks = growth && snapshots.some((row, i) => i > 0 && row.ledger.grown < snapshots[i - 1].ledger.grown);
  if (!shrinks && !removal?.dependsOnSize) return 1;
  let peak = 0;
  let depth = 1;
  for (const { moments } of snapshots) {
    peak = Math.max(peak, moments[0]);
    if (peak > 0) depth = Math.min(depth, moments[0] / peak);
  }
  // Aggregation lowers the number too, without favouring any tail.
  return Math.max(depth, aggregation && !shrinks ? 1e-2 : FLOOR);
}
