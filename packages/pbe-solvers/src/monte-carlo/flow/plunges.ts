import type { PointFunction } from "../../joint/problem/model";
import type { Swarm } from "../swarm/swarm";

/** Only a particle below this share of the typical size, and within this many steps of zero, is taken in hand. */
const SMALL = 0.2;
const STEPS_LEFT = 2;

/**
 * Particles that shrink ever faster, as in Ostwald ripening, and are about to vanish. Following each to its end would take
 * dozens of steps. They get the constant speed that brings them to zero at the same time.
 */
export class Plunges {
  private readonly particles: number[] = [];
  private readonly speeds: number[] = [];

  /** `leastPower` is the p of a speed like x^-p above which the integrator needs this help. */
  constructor(
    private readonly axis: number,
    private readonly leastPower: number,
  ) {}

  find(swarm: Swarm, growth: PointFunction, typicalSize: number, step: number): void {
    const { axis, particles, speeds } = this;
    const point = new Float64Array(swarm.dimensions);
    particles.length = 0;
    speeds.length = 0;
    for (let i = 0; i < swarm.count; i++) {
      const size = swarm.sizes[i * swarm.dimensions + axis];
      if (!(size < SMALL * typicalSize)) continue;
      swarm.read(i, point);
      const speed = growth(point, point);
      if (!(speed < 0)) continue;
      point[axis] = size / 2;
      const power = Math.log2(growth(point, point) / speed);
      const meanSpeed = (1 + power) * speed;
      if (!(power > this.leastPower && power < Infinity && size < -meanSpeed * STEPS_LEFT * step)) continue;
      particles.push(i);
      speeds.push(meanSpeed);
    }
  }

  /** Writes their speeds among those of all particles, which start at `first`. */
  apply(values: Float64Array, first: number): void {
    for (let k = 0; k < this.particles.length; k++) values[first + this.particles[k]] = this.speeds[k];
  }
}
