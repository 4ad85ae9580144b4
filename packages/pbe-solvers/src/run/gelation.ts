import { ComputationError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { sizeOf } from "../population/population";
import type { Model } from "../problem/model";
import type { Conditions } from "../problem/problem";

/** The mean is timed over rises by this factor. */
const RISE = 2;
/** So many rises in a row must each come clearly sooner than the one before. */
const QUICKENING_RISES = 6;

/**
 * Notices aggregation that forms an infinite particle in a finite time. Two things must hold: the mass-weighted mean mass
 * rises ever faster, and the kernel goes on growing faster than the mass far beyond the present sizes.
 */
export class GelationWatch {
  private level = 0;
  private levelTime = 0;
  private lastInterval = Infinity;
  private quickening = 0;
  private lastMean = 0;
  private lastTime = 0;

  constructor(private readonly model: Model) {}

  check(t: number, now: Conditions): void {
    const { massPower, aggregation, end } = this.model;
    if (!aggregation?.dependsOnSize) return;
    const mean = now.moment(2 * massPower) / now.moment(massPower);
    if (!(mean > 0 && mean < Infinity)) return;
    if (this.level === 0 || mean < this.level / RISE) {
      this.level = mean;
      this.levelTime = t;
      this.quickening = 0;
    }
    while (mean >= RISE * this.level) {
      this.level *= RISE;
      // Near a gel point the inverse of the mean is close to linear in time.
      const share = (1 / this.lastMean - 1 / this.level) / (1 / this.lastMean - 1 / mean);
      const reached = this.lastTime + share * (t - this.lastTime);
      const interval = reached - this.levelTime;
      const ratio = interval / this.lastInterval;
      this.quickening = ratio < 0.95 ? this.quickening + 1 : 0;
      this.levelTime = reached;
      this.lastInterval = interval;
      const gelTime = reached + (interval * ratio) / (1 - ratio);
      if (this.quickening >= QUICKENING_RISES && gelTime <= end * (1 + 1e-3) && kernelGels(this.model, now, mean)) {
        if (!this.model.stopWhen || gelTime - t < 1e-4 * t) throw gelation(Math.max(gelTime, t));
      }
    }
    this.lastMean = mean;
    this.lastTime = t;
  }
}

/** Whether, far above `mass`, the kernel has a degree above one and breakage does not keep up with it. */
export function kernelGels({ aggregation, breakage, massPower }: Model, now: Conditions, mass: number): boolean {
  if (!aggregation) return false;
  const near = sizeOf(1e9 * mass, massPower);
  const far = sizeOf(1e12 * mass, massPower);
  const kernel = aggregation.unchecked(now);
  // Unequal partners, because some kernels vanish for equal ones.
  const rise = kernel(far, far / 2) / kernel(near, near / 2);
  if (!(rise > 1.01e3)) return false;
  const rate = breakage?.rate.unchecked(now);
  return !(rate && rate(far, 0) / rate(near, 0) >= 0.99e-3 * rise);
}

export function gelation(t: number): ComputationError {
  const detail =
    `gelation at about t = ${show(Number(t.toPrecision(3)))}: the kernel grows faster than the particles' mass, so an ` +
    "infinite particle forms and the balance has no solution beyond. End the run earlier, or limit the kernel.";
  return new ComputationError("gelation", detail, ["aggregation"]);
}
