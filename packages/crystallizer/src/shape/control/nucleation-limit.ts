import { findRoot } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { Setup } from "../run/setup";
import type { Actuator } from "./actuator";
import type { ShapeMeasurement, Verdict } from "./controller";

/** The share of the limit that is planned for; the rest is left for noise and lag. */
const PLANNED = 0.995;
/** The jacket arrives so many time constants before the contents must. */
const LEAD = 4;

/** Keeps the nuclei of a batch's second half below a limit, by spreading what is left of it over the time left. */
export class NucleationLimit {
  /** The nuclei formed by half time. */
  private early: number | undefined;
  /** What the second half would have given at the best temperature throughout. */
  private fewest = 0;

  constructor(
    private readonly limit: number,
    private readonly setup: Setup,
    private readonly actuator: Actuator,
    private readonly interval: number,
  ) {}

  /** To be called at each sample, since a move may last much longer than one. */
  count({ t, T, c, nucleated }: ShapeMeasurement): void {
    const { end, sample } = this.setup;
    const late = Math.min(t + sample, end) - Math.max(t, end / 2);
    if (late <= 1e-9 * sample) return;
    this.early ??= nucleated + this.rate(T, c) * Math.max(end / 2 - t, 0);
    this.fewest += Math.min(this.rate(this.actuator.lowest, c), this.rate(this.actuator.highest, c)) * late;
  }

  /** The jacket nearest to `wanted` that keeps to the limit. Nucleation must be monotonic in temperature. */
  restrict(now: ShapeMeasurement, wanted: number): number {
    const { end, timeConstant } = this.setup;
    const { actuator, interval } = this;
    const rate = (T: number): number => this.rate(T, now.c);
    const { lowest, highest } = actuator;
    const [safest, worst] = rate(highest) <= rate(lowest) ? [highest, lowest] : [lowest, highest];
    const left = PLANNED * this.limit - (now.nucleated - (this.early ?? now.nucleated));
    const allowed = left / Math.min(end - now.t, end / 2);
    if (rate(worst) <= allowed) return wanted;
    const border = rate(safest) >= allowed ? safest : findRoot((T) => rate(T) - allowed, lowest, highest);
    const direction = Math.sign(safest - worst);
    const spare = end / 2 - LEAD * timeConstant - interval - now.t;
    const bound = spare > 0 ? border - direction * actuator.rate * spare : border;
    return direction * (wanted - bound) >= 0 ? wanted : actuator.toward(now.jacket, bound, interval);
  }

  verdict({ nucleated }: ShapeMeasurement): Verdict {
    const late = nucleated - (this.early ?? nucleated);
    if (late <= this.limit) return { warnings: [] };
    const reason =
      this.fewest > this.limit
        ? `even the best temperature within the jacket's limits gives ${show(Math.round(this.fewest))}`
        : "the jacket is too slow to keep to it";
    const message = `the limit of ${show(this.limit)} nuclei in the second half is infeasible: ${reason}. ${show(Math.round(late))} formed.`;
    return { status: "infeasible", warnings: [{ code: "infeasible", message }] };
  }

  private rate(T: number, c: number): number {
    return this.setup.substance.nucleation(T, c) * this.setup.amount;
  }
}
