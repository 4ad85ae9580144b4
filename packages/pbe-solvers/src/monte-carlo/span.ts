import type { Flow } from "./flow/flow";
import type { Stage } from "./stage";
import { Swarm } from "./swarm/swarm";

/**
 * The vessel at any time within the last step, for stop conditions and delays. Where nothing is random the flow knows it.
 * Otherwise the swarms at the two ends are mixed, which keeps the ledger.
 */
export class Span {
  to = 0;
  /** Set if the whole step is this flow's. */
  flow: Flow | undefined;
  private from = 0;
  private readonly before: Swarm;
  private readonly within: Swarm;
  private readonly headBefore: Float64Array;
  private readonly headWithin: Float64Array;

  constructor(private readonly stage: Stage) {
    [this.before, this.within] = [0, 0].map(() => new Swarm(stage.system.dimensions));
    [this.headBefore, this.headWithin] = [0, 0].map(() => stage.head.slice());
  }

  open(t: number): void {
    this.from = t;
    this.before.copy(this.stage.swarm);
    this.headBefore.set(this.stage.head);
  }

  at(t: number): { swarm: Swarm; head: Float64Array } {
    const { stage, within, headBefore, headWithin } = this;
    if (t >= this.to) return stage;
    if (this.flow) this.flow.interpolate(t, within, headWithin);
    else {
      const share = (t - this.from) / (this.to - this.from);
      within.copy(this.before, 1 - share);
      within.append(stage.swarm, share);
      for (const [k, value] of headBefore.entries()) headWithin[k] = value + share * (stage.head[k] - value);
    }
    return { swarm: within, head: headWithin };
  }

  readonly sample = (t: number): Float64Array => {
    const { swarm, head } = this.at(t);
    this.stage.observer.load(t, swarm, head);
    return head;
  };
}
