import { controlReactor, type TransitionRun } from "@ostwald/reduced-order";
import { serve } from "../running/serve";

export interface ReactorRequest {
  readonly inputWeight: number;
  /** The run is reported at its start and after each. */
  readonly intervals: number;
}

export interface Wave extends Omit<TransitionRun, "field"> {
  /** The concentration along `z`, at each of `t`. */
  readonly profiles: Float64Array[];
  readonly peak: number;
}

export interface Waves {
  readonly controlled: Wave;
  readonly uncontrolled: Wave;
  readonly warnings: string[];
}

const END = 4;

function waveOf({ field, ...run }: TransitionRun): Wave {
  const profiles = Array.from(run.t, (_, i) => run.z.map((__, j) => field.get(i, j)));
  return { ...run, profiles, peak: Math.max(...profiles.map((profile) => Math.max(...profile))) };
}

/** The tube of Li and Christofides (2008), table 1. */
function solve({ inputWeight, intervals }: ReactorRequest): Waves {
  const { controlled, uncontrolled, warnings } = controlReactor(
    {
      reactor: { length: 1, velocity: 0.5, dispersion: 0.01 },
      discretization: { name: "finite-difference", intervals: 200, step: 0.001 },
      transition: { from: 0, to: 1 },
      reduction: { modes: 10, snapshotsUntil: END, snapshots: 201 },
      inputWeight,
      time: { end: END, outputs: Array.from({ length: intervals + 1 }, (_, i) => (END * i) / intervals) },
    },
    { verify: false, fieldPoints: 101 },
  );
  return {
    controlled: waveOf(controlled),
    uncontrolled: waveOf(uncontrolled),
    warnings: warnings.map(({ message }) => message),
  };
}

serve(solve);
