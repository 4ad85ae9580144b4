import { ComputationError, type TaskOptions, type Warning } from "@ostwald/numerics";
import {
  partOfRun,
  requireFinite,
  requireInteger,
  requireKnownKeys,
  requirePositive,
} from "@ostwald/numerics/internal";
import { isThermal } from "../model/potential";
import { checkStates, describeState, type State } from "../model/state";
import { MOST_SWEEPS } from "./chain";
import { runChains } from "./long-runs";
import { planSamples } from "./sample-states";
import { checkSystem, START_KEYS, type Start, SYSTEM_KEYS, type System, startChain } from "./start";
import { TASK_KEYS, withPool } from "./tasks";
import type { Tempering } from "./tempering-walk";
import type { Trace } from "./trace";

const FIRST_GAIN = 0.1;
const FEW_ROUND_TRIPS = 10;

export interface TemperingSettings extends System, Start {
  /** In order along their path. The walk starts in the first. */
  readonly replicas: readonly State[];
  /** Sweeps of each walker with the weights frozen. */
  readonly sweeps: number;
  /** Sweeps before those, which learn the weights and tune the steps. Default: half of `sweeps`. */
  readonly learning?: number;
  /** Weights η to start from, such as those of an earlier run. */
  readonly logWeights?: ArrayLike<number>;
  /**
   * In replicas whose field is below `field`, every cell must hold one particle when the density is above `density`,
   * so that a crystal cannot drift off its lattice. Hard spheres suit 0.1 and 1/1.02.
   */
  readonly antiDrift?: { readonly field: number; readonly density: number };
  /** Independent walks, each with weights of its own. Default 1. */
  readonly walkers?: number;
}

export interface TemperingRun {
  /** One for each walker, for `reweight` and `equalArea`. */
  readonly traces: readonly Trace[];
  /** As they were sampled, with the anti-drift rule. */
  readonly replicas: readonly State[];
  /** The mean of the walkers' weights η, which approach the replicas' free energies. */
  readonly logWeights: Float64Array;
  /** The share of the sweeps spent in each replica. */
  readonly visits: Float64Array;
  /** From the first replica to the last and back. */
  readonly roundTrips: number;
  readonly cost: { readonly sweeps: number };
  readonly warnings: readonly Warning[];
}

function withAntiDrift(replicas: State[], rule: TemperingSettings["antiDrift"]): State[] {
  if (rule === undefined) return replicas;
  requireKnownKeys(rule, ["antiDrift"], ["field", "density"]);
  const weakest = requirePositive(rule.field, ["antiDrift", "field"]);
  const constrainedAbove = requirePositive(rule.density, ["antiDrift", "density"]);
  return replicas.map((replica) => (Number(replica.field) < weakest ? { ...replica, constrainedAbove } : replica));
}

/** One chain that wanders among several states, with weights learned so that it visits them evenly. */
export async function simulatedTempering(
  settings: TemperingSettings,
  options: TaskOptions = {},
): Promise<TemperingRun> {
  requireKnownKeys(
    settings,
    [],
    [...SYSTEM_KEYS, ...START_KEYS, "replicas", "sweeps", "learning", "logWeights", "antiDrift", "walkers"],
  );
  requireKnownKeys(options, [], TASK_KEYS);
  const system = checkSystem(settings);
  const replicas = withAntiDrift(
    checkStates(settings.replicas, isThermal(system.potential), ["replicas"], 2),
    settings.antiDrift,
  );
  const { samples, stride } = planSamples(settings.sweeps);
  const learning = requireInteger(settings.learning ?? Math.ceil(settings.sweeps / 2), ["learning"], 0, MOST_SWEEPS);
  const walkers = requireInteger(settings.walkers ?? 1, ["walkers"], 1, 1024);
  const none = replicas.map(() => 0);
  const { logWeights: given = none } = settings;
  requireInteger(given?.length, ["logWeights", "length"], replicas.length, replicas.length);
  const logWeights = Array.from(given, (weight, m) => requireFinite(weight, ["logWeights", m]));
  const tempering: Tempering = {
    replicas,
    logWeights,
    replica: 0,
    gain: FIRST_GAIN,
    learned: 0,
    visits: none,
    passages: 0,
  };
  const starts = Array.from({ length: walkers }, (_, i) => ({
    saved: startChain(system, replicas[0], settings, i).close(),
    tempering,
  }));

  const total = learning + samples * stride;
  const walks = await withPool(options, async (pool) => {
    const held = Math.min(Math.floor(learning / 10), 200);
    const plan = { held, tuning: learning - held, samples: 0, stride };
    const learned =
      learning === 0 ? starts : await runChains(pool, starts, plan, partOfRun(options, 0, learning / total));
    const frozen = learned.map(({ saved, tempering }) => ({
      saved,
      tempering: { ...(tempering as Tempering), visits: none, passages: 0 },
    }));
    const results = await runChains(
      pool,
      frozen,
      { held: 0, tuning: 0, samples, stride },
      partOfRun(options, learning / total, 1),
    );
    return results.map(({ trace, tempering }) => ({ trace, ...(tempering as Tempering) }));
  });

  const mean = (of: (walk: Tempering) => number): number => walks.reduce((sum, walk) => sum + of(walk), 0) / walkers;
  const visits = Float64Array.from(replicas, (_, m) => mean((walk) => walk.visits[m]) / (samples * stride));
  if (visits.includes(0)) {
    const detail = `the walk never reached the replica at ${describeState(replicas[visits.indexOf(0)])}. Raise learning and sweeps, or add replicas between it and its neighbours.`;
    throw new ComputationError("poor-overlap", detail);
  }
  const roundTrips = Math.floor((walkers * mean(({ passages }) => passages)) / 2);
  const message = `the walk made only ${roundTrips} round trips, so its errors may be too small. Raise sweeps and learning.`;
  return {
    traces: walks.map(({ trace, logWeights }) => ({ ...trace, state: { replicas, logWeights } })),
    replicas,
    logWeights: Float64Array.from(replicas, (_, m) => mean((walk) => walk.logWeights[m])),
    visits,
    roundTrips,
    cost: { sweeps: walkers * total },
    warnings: roundTrips < FEW_ROUND_TRIPS ? [{ code: "few-samples", message }] : [],
  };
}
