import { CancelledError, OstwaldError, type Warning } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { Tube } from "./tube";

export interface GridError {
  readonly errorEstimate: number | null;
  readonly warnings: Warning[];
}

const NOTABLE_ERROR = 0.01;
const ADVICE = "Refine the discretization.";

/** `gapTo` solves again on a finer tube, and gives the distance between the two results as a share of `measure`. */
export function gridError(tube: Tube, measure: string, gapTo: (finer: Tube) => number): GridError {
  try {
    const errorEstimate = tube.errorFactor * gapTo(tube.finer());
    const size = errorEstimate > 1 ? "more than" : `about ${show(Number((100 * errorEstimate).toPrecision(2)))} % of`;
    const message = `The grid's error is ${size} ${measure}. ${ADVICE}`;
    return { errorEstimate, warnings: errorEstimate > NOTABLE_ERROR ? [{ code: "unresolved", message }] : [] };
  } catch (error) {
    if (!(error instanceof OstwaldError) || error instanceof CancelledError) throw error;
    const message = `The error is unknown, as a finer grid gave no solution. ${ADVICE} The cause: ${error.message}`;
    return { errorEstimate: null, warnings: [{ code: "unresolved", message }] };
  }
}
