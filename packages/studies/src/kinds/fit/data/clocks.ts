import type { Moment } from "../../../read/time-series";

const DAY = 86_400;

/** Without both dates, the nearer way round the clock. */
function secondsBetween(from: Moment, to: Moment): number {
  const gap = to.seconds - from.seconds;
  return from.hasDate && to.hasDate ? gap : gap - DAY * Math.round(gap / DAY);
}

/** Time zero of each run, for the files that give its times by the clock: a `start` that is set, else the earliest row. */
export class Clocks {
  /** Whether a zero has changed after a file was counted from it. */
  moved = false;
  private readonly zeros = new Map<string, { moment: Moment; isSet: boolean }>();

  offer(run: string, moment: Moment, isSet: boolean): void {
    const known = this.zeros.get(run);
    const gap = known ? secondsBetween(known.moment, moment) : 0;
    if (known && (known.isSet || !(isSet || gap < 0))) return;
    this.moved ||= gap !== 0;
    this.zeros.set(run, { moment, isSet });
  }

  /** The run's time at a moment, if the run has a clock. */
  timeAt(run: string, moment: Moment): number | undefined {
    const known = this.zeros.get(run);
    return known && Math.round(secondsBetween(known.moment, moment) * 1e6) / 1e6;
  }
}
