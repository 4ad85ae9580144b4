import type { RunControl } from "@ostwald/numerics";
import { partOfRun } from "@ostwald/numerics/internal";
import type { SavedState } from "./saved-state";
import { type Stretch, type StretchPool, type StretchResult, sweepsPerSecond } from "./tasks";
import type { Tempering } from "./tempering-walk";
import { joinTraces } from "./trace";

const TASK_SECONDS = 2;

export interface RunStart {
  readonly saved: SavedState;
  readonly tempering?: Tempering;
}

/** Takes several chains through the same long run, as rounds of tasks that hand on their saved states. */
export async function runChains(
  pool: StretchPool,
  starts: readonly RunStart[],
  plan: Required<Pick<Stretch, "held" | "tuning" | "samples" | "stride">>,
  control: RunControl,
): Promise<StretchResult[]> {
  const { stride } = plan;
  const longest = TASK_SECONDS * sweepsPerSecond(starts[0].saved.potential, starts[0].saved.particles);
  const total = plan.held + plan.tuning + plan.samples * stride;
  const left = { ...plan };
  const rounds: StretchResult[][] = [];
  for (let done = 0; done < total; ) {
    const held = Math.min(left.held, longest);
    const tuning = Math.min(left.tuning, longest - held);
    const samples = Math.min(left.samples, Math.ceil((longest - held - tuning) / stride));
    const sweeps = held + tuning + samples * stride;
    const stretches = (rounds.at(-1) ?? starts).map(({ saved, tempering }) => ({
      saved,
      tempering,
      held,
      tuning,
      samples,
      stride,
    }));
    rounds.push(await pool.map(stretches, partOfRun(control, done / total, (done + sweeps) / total)));
    left.held -= held;
    left.tuning -= tuning;
    left.samples -= samples;
    done += sweeps;
  }
  return starts.map((_, i) => {
    const parts = rounds.map((round) => round[i]);
    const mean = (key: "displacement" | "volume"): number =>
      parts.reduce((sum, { acceptance, trace }) => sum + acceptance[key] * trace.volume.length, 0) /
      Math.max(plan.samples, 1);
    return {
      ...parts[parts.length - 1],
      trace: joinTraces(parts.map(({ trace }) => trace)),
      acceptance: { displacement: mean("displacement"), volume: mean("volume") },
      energyDrift: parts.reduce((largest, { energyDrift }) => Math.max(largest, energyDrift), 0),
    };
  });
}
