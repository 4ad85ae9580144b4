import type { Random } from "@ostwald/numerics";
import { Swarm } from "../swarm/swarm";
import type { Inlet, System } from "../system";

/** The steepest tilt that leaves every weight positive. */
const MOST_TILT = 1.9;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/**
 * The particles that one inlet brings during one step. A particle of `age` a, between 0 and 1, stands at every time for
 * those that came a times the step so far ago, and so it moves at a times their speed. That keeps the equations smooth.
 */
export class Cohort {
  /** Where the particles start, and their weights for each unit that the inlet's rate adds up to. */
  readonly swarm: Swarm;
  readonly ages: number[] = [];
  /** The mass for each such unit. */
  mass = 0;

  constructor(
    readonly inlet: Inlet,
    private readonly system: System,
  ) {
    this.swarm = new Swarm(system.dimensions);
  }

  draw(count: number, random: Random): void {
    const { swarm, ages, inlet } = this;
    swarm.count = 0;
    inlet.source.draw(swarm, count, random);
    swarm.compact();
    const shift = random.uniform();
    ages.length = swarm.count;
    // A feed comes in order of size, which the ages must not follow.
    for (let k = 0; k < swarm.count; k++) {
      ages[k] = inlet.entry === "fed" ? (shift + k * GOLDEN) % 1 : (k + shift) / swarm.count;
    }
    this.mass = this.system.mass.total(swarm);
  }

  /**
   * Rates that changed within the step leave the mean age other than a half. This tilts the weights to that mean, and
   * keeps their total. Returns the tilt that was asked for.
   */
  tilt(meanAge: number): number {
    const { ages, swarm } = this;
    const wanted = 12 * (meanAge - 0.5);
    if (!Number.isFinite(wanted)) return 0;
    const slope = Math.min(Math.max(wanted, -MOST_TILT), MOST_TILT);
    let centre = 0;
    for (let k = 0; k < ages.length; k++) centre += swarm.weights[k] * ages[k];
    const scale = 1 / (1 + slope * (centre / swarm.number() - 0.5));
    for (let k = 0; k < ages.length; k++) swarm.weights[k] *= scale * (1 + slope * (ages[k] - 0.5));
    this.mass = this.system.mass.total(swarm);
    return wanted;
  }
}
