import { InputError, Random, type Warning } from "@ostwald/numerics";
import { partOfRun, requireInteger, requireKnownKeys, show } from "@ostwald/numerics/internal";
import type { Method, MethodResult, MethodSettings } from "../method";
import type { Model } from "../problem/model";
import { type Replica, runReplica } from "./replica";
import { binned, edgesFor } from "./size-classes";
import { combine, meanSizeError } from "./statistics";
import { jointSystem, type System, sizeSystem } from "./system";

export interface MonteCarloOptions {
  /** About how many weighted particles each replica keeps. From 64 to 100,000; default 1000. */
  readonly particles?: number;
  /** Independent runs, whose scatter gives the standard errors. From 2 to 1000; default 16. */
  readonly replicas?: number;
  /** The same seed gives the same bits. Default 1. */
  readonly seed?: number;
}

type Options = Required<MonteCarloOptions>;
type Result = MethodResult & Required<Pick<MethodResult, "standardErrors">>;

/** Replicas times particles: all are kept until the end. */
const MOST_PARTICLES = 4e6;
/** The share of the mergers that may come from rates above their bounds before the run starts again with higher ones. */
const MOST_BEYOND_BOUNDS = 1e-3;
const MOST_CAUTION = 256;
/** What the time steps may add to the error, as a share of the tolerance. */
const STEP_ALLOWANCE = 0.1;

/** Weighted particles, in any number of coordinates. The solution has `standardErrors`. */
export function monteCarlo(options: MonteCarloOptions = {}): Method {
  requireKnownKeys(options, ["method"], ["particles", "replicas", "seed"]);
  const particles = requireInteger(options.particles ?? 1000, ["method", "particles"], 64, 100_000);
  const mostReplicas = Math.min(Math.floor(MOST_PARTICLES / particles), 1000);
  const checked = {
    particles,
    replicas: requireInteger(options.replicas ?? 16, ["method", "replicas"], 2, mostReplicas),
    seed: requireInteger(options.seed ?? 1, ["method", "seed"], 0, Number.MAX_SAFE_INTEGER),
  };
  return {
    name: "monte-carlo",
    alsoSolves: ["dispersion"],
    run: (model, settings) => runInSize(model, checked, settings),
    runJoint(model, settings): MethodResult {
      const system = jointSystem(model);
      return resultOf(system, runReplicas(system, checked, settings), settings);
    },
  };
}

function runInSize(model: Model, options: Options, settings: MethodSettings): MethodResult {
  if (model.feed?.course) {
    const detail =
      "monte-carlo cannot take the product of another run as its feed, since its errors would leave out those of that run. Use auto.";
    throw new InputError("unsupported", detail, ["method"]);
  }
  const system = sizeSystem(model);
  const replicas = runReplicas(system, options, settings);
  const result = resultOf(system, replicas, settings);
  if (model.massPower === 3) {
    const ends = replicas.map(({ snapshots }) => snapshots[snapshots.length - 1]);
    const [d32, d43] = [3, 4].map((order) => meanSizeError(ends, order, STEP_ALLOWANCE * settings.tolerance));
    result.standardErrors.meanSizes = { d32, d43 };
  }
  if (!settings.distribution) return result;
  const [start, end] = (["first", "last"] as const).map((when) => {
    const swarms = replicas.map((replica) => replica[when]);
    return binned(swarms, edgesFor(swarms, model.massPower), model.massPower);
  });
  const standardErrors = { ...result.standardErrors, distribution: end.errors };
  return { ...result, initialDistribution: start.classes, distribution: end.classes, standardErrors };
}

function shareBeyondBounds(replicas: readonly Replica[]): number {
  const beyond = replicas.reduce((sum, { tally }) => sum + (tally?.beyondBounds ?? 0), 0);
  return beyond && beyond / replicas.reduce((sum, { tally }) => sum + (tally?.mergers ?? 0), 0);
}

function runReplicas(system: System, { particles, replicas, seed }: Options, settings: MethodSettings): Replica[] {
  const done: Replica[] = [];
  let [caution, reached] = [1, 0];
  const onProgress = (fraction: number): void => {
    reached = Math.max(reached, fraction);
    settings.onProgress?.(reached);
  };
  while (done.length < replicas) {
    const part = partOfRun({ ...settings, onProgress }, done.length / replicas, (done.length + 1) / replicas);
    done.push(
      runReplica(system, { particles, caution, random: new Random(seed, done.length) }, { ...settings, ...part }),
    );
    if (shareBeyondBounds(done) <= MOST_BEYOND_BOUNDS || caution >= MOST_CAUTION) continue;
    caution *= 4;
    done.length = 0;
  }
  return done;
}

function resultOf({ vessel }: System, replicas: readonly Replica[], { tolerance }: MethodSettings): Result {
  const runs = replicas.map(({ snapshots }) => snapshots);
  const { means, errors, stopTime } = combine(runs, vessel.outputs, STEP_ALLOWANCE * tolerance);
  const total = (read: (replica: Replica) => number): number => replicas.reduce((sum, each) => sum + read(each), 0);
  const warnings: Warning[] = [];
  const beyond = shareBeyondBounds(replicas);
  if (beyond > MOST_BEYOND_BOUNDS) {
    const message =
      `The kernel has peaks too narrow to bound: ${show(Number((100 * beyond).toPrecision(2)))}% of the aggregation may ` +
      "be missing, which the standard errors do not show. Use a smoother kernel.";
    warnings.push({ code: "kernel-not-bounded", message });
  }
  const stops = total(({ stopped }) => Number(stopped));
  if (stops > 0 && stops < replicas.length) {
    const message = `Only ${stops} of ${replicas.length} replicas met the stop condition. The last row is the mean of all their ends.`;
    warnings.push({ code: "partly-stopped", message });
  }
  return {
    snapshots: means,
    standardErrors: { snapshots: errors, stopTime },
    stopped: stops > 0,
    warnings,
    diagnostics: { events: total(({ tally }) => tally?.events ?? 0) },
    cost: {
      steps: total(({ cost }) => cost.steps),
      evaluations: total(({ cost, tally }) => cost.evaluations + (tally?.trials ?? 0)),
      cells: Math.max(...replicas.map(({ cost }) => cost.cells)),
    },
  };
}
