import { useEffect, useRef, useState } from "preact/hooks";

export interface Player {
  readonly isPlaying: boolean;
  setPlaying(isPlaying: boolean): void;
}

/** In seconds. A slow machine plays more slowly, rather than in ever longer jumps. */
const SHORTEST_TICK = 0.03;
const LONGEST_TICK = 0.2;
const LESS_MOTION = "(prefers-reduced-motion: reduce)";

function wantsMotion(): boolean {
  return !matchMedia(LESS_MOTION).matches;
}

/** Calls `onTick` about 30 times a second, while it plays in a visible tab. It starts paused if less motion is wanted. */
export function usePlayer(onTick: (seconds: number) => void): Player {
  const [isPlaying, setPlaying] = useState(wantsMotion);
  const tick = useRef(onTick);
  tick.current = onTick;
  useEffect(() => {
    const preference = matchMedia(LESS_MOTION);
    const follow = (): void => setPlaying((was) => was && !preference.matches);
    preference.addEventListener("change", follow);
    return (): void => preference.removeEventListener("change", follow);
  }, []);
  useEffect(() => {
    if (!isPlaying) return;
    let last = performance.now();
    const onFrame = (now: number): void => {
      request = requestAnimationFrame(onFrame);
      const seconds = (now - last) / 1000;
      if (seconds < SHORTEST_TICK) return;
      last = now;
      tick.current(Math.min(seconds, LONGEST_TICK));
    };
    let request = requestAnimationFrame(onFrame);
    return (): void => cancelAnimationFrame(request);
  }, [isPlaying]);
  return { isPlaying, setPlaying };
}

export interface Timeline extends Player {
  /** The number of the moment that is shown. */
  readonly index: number;
  /** Goes there and pauses. */
  seek(index: number): void;
}

/** The length of a round over that of its run: the last moment is held for a while. */
const ROUND = 1.2;

/** Plays the moments 0 to `last` of a solved run in `duration` seconds, over and over. With less motion it opens at `still`. */
export function useTimeline(last: number, duration: number, still: number, isReady: boolean): Timeline {
  const [position, setPosition] = useState(() => (wantsMotion() ? 0 : still));
  const player = usePlayer((seconds) => {
    if (isReady) setPosition((now) => (now + (last * seconds) / duration) % (ROUND * last));
  });
  return {
    index: Math.min(Math.floor(position), last),
    isPlaying: player.isPlaying,
    setPlaying(isPlaying: boolean): void {
      if (isPlaying && position >= last) setPosition(0);
      player.setPlaying(isPlaying);
    },
    seek(index: number): void {
      player.setPlaying(false);
      setPosition(index);
    },
  };
}
