import { type Cloud, emptyCloud, type JointParticles } from "../../joint/instant";
import type { Orders } from "../../joint/orders";
import type { Points } from "../../population/population";
import { swarmMoment } from "./polynomial";
import { Swarm } from "./swarm";

/** A swarm as laws see it. A law may ask for a moment at every particle, so each is summed once. */
export class Census implements JointParticles {
  looks = 0;
  private swarm = new Swarm(1);
  private readonly known = new Map<number, number>();
  private spread: Cloud = emptyCloud(0, 0);

  load(swarm: Swarm): void {
    this.swarm = swarm;
    if (this.known.size > 0) this.known.clear();
  }

  /** In one coordinate. */
  points(): Points {
    this.looks++;
    const { count, sizes, weights } = this.swarm;
    return { sizes: sizes.subarray(0, count), numbers: weights.subarray(0, count) };
  }

  /** In one coordinate. */
  sizeMoment(order: number): number {
    this.looks++;
    const moment = this.known.get(order) ?? swarmMoment(this.swarm, [order]);
    this.known.set(order, moment);
    return moment;
  }

  moment(orders: Orders): number {
    this.looks++;
    let key = 0;
    for (const order of orders) key = order === (order & 15) ? 16 * key + order : Number.NaN;
    const moment = this.known.get(key) ?? swarmMoment(this.swarm, orders);
    if (key >= 0) this.known.set(key, moment);
    return moment;
  }

  cloud(): Cloud {
    this.looks++;
    const { swarm } = this;
    if (this.spread.points.length < swarm.count) this.spread = emptyCloud(2 * swarm.count, swarm.dimensions);
    const { spread } = this;
    spread.count = swarm.count;
    for (let i = 0; i < swarm.count; i++) {
      swarm.read(i, spread.points[i]);
      spread.numbers[i] = swarm.weights[i];
    }
    return spread;
  }
}
