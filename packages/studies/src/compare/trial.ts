import { CancelledError, InputError, OstwaldError, type RunControl } from "@ostwald/numerics";
import type { Solution } from "@ostwald/pbe-solvers";

/** A run is repeated until the runs together have taken this many seconds, so that the code is compiled and warm. */
const WARM_UP = 0.3;
/** The most seconds to spend on repeats. Beside a longer run, compiling takes no time to speak of. */
const LONG_RUN = 3;
const LEAST_RUNS = 6;
const MOST_RUNS = 200;

export type Trial =
  | { readonly status: "solved"; readonly solution: Solution; readonly seconds: number }
  | { readonly status: "does not apply" | "failed" | "too slow"; readonly reason: string };

function clock(): number {
  return performance.now() / 1000;
}

/** The result of `work`, or `undefined` if it takes more than so many seconds. The caller's own signal still cancels. */
export function within<Result>(
  seconds: number,
  { signal }: RunControl,
  work: (signal: RunControl["signal"]) => Result,
): Result | undefined {
  const deadline = clock() + seconds;
  try {
    return work({
      get aborted(): boolean {
        return signal?.aborted === true || clock() > deadline;
      },
    });
  } catch (error) {
    if (error instanceof CancelledError && !signal?.aborted) return undefined;
    throw error;
  }
}

/** The best time of several more runs, given that of a first. */
export function warmTime(run: () => unknown, first: number): number {
  const start = clock();
  let best = first;
  for (let runs = 0, spent = 0; runs < MOST_RUNS && spent + best < LONG_RUN; runs++) {
    if (runs >= LEAST_RUNS && spent > WARM_UP) break;
    run();
    const elapsed = clock() - start;
    best = Math.min(best, elapsed - spent);
    spent = elapsed;
  }
  return best;
}

/** Runs a method once. Whatever goes wrong with it becomes its status. */
export function tryMethod(
  run: (signal: RunControl["signal"]) => Solution,
  timeLimit: number,
  control: RunControl,
): Trial {
  try {
    const start = clock();
    const solution = within(timeLimit, control, run);
    if (!solution) return { status: "too slow", reason: `it was stopped after ${timeLimit} s` };
    return { status: "solved", solution, seconds: clock() - start };
  } catch (error) {
    if (error instanceof CancelledError) throw error;
    const reason = error instanceof OstwaldError ? error.message : `an unexpected fault in Ostwald: ${String(error)}`;
    // The study has been solved by now, so a complaint about its input is this method's own.
    const refused = error instanceof InputError && !error.code.endsWith("-rate");
    return { status: refused ? "does not apply" : "failed", reason };
  }
}
