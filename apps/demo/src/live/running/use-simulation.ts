import { useEffect, useState } from "preact/hooks";
import type { Advance } from "./serve";
import { useComputation } from "./use-computation";
import { type Player, usePlayer } from "./use-player";

interface Running<Frame> {
  readonly frame?: Frame;
  readonly error: string;
  readonly player: Player;
  readonly actions: Readonly<Record<string, () => void>>;
}

/** The seconds of play in one press of Step. */
const STEP = 1;

/** Drives a worker that calls `serveSimulation`. */
export function useSimulation<Settings extends object, Frame>(start: () => Worker, settings: Settings): Running<Frame> {
  const [run, setRun] = useState(0);
  const request = (seconds: number): Advance<Settings> => ({ settings, seconds, run });
  const inputs = [run, ...Object.values(settings)];
  const computation = useComputation<Advance<Settings>, Frame>(start, request(0), inputs);
  const { answer: frame, error } = computation;
  const player = usePlayer((seconds) => {
    if (!computation.isBusy && !computation.error) computation.ask(request(seconds));
  });
  useEffect(() => {
    if (error) player.setPlaying(false);
  }, [error]);
  const setPlaying = (isPlaying: boolean): void => {
    if (isPlaying) computation.ask(request(0));
    player.setPlaying(isPlaying);
  };
  const step = (): void => {
    player.setPlaying(false);
    computation.ask(request(STEP));
  };
  return { frame, error, player: { ...player, setPlaying }, actions: { Step: step, Restart: () => setRun(run + 1) } };
}
