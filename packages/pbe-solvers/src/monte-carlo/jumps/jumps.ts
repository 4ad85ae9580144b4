import { ComputationError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { bookGrowth } from "../../run/ledger";
import type { Stage } from "../stage";
import { Swarm } from "../swarm/swarm";
import { Events, type Tally } from "./events";
import { Probe } from "./probe";
import { walk } from "./random-walk";
import { RunawayWatch } from "./runaway";

/** The swarm is tended after this many events for each particle. */
const SPELL = 0.3;
const MOST_TRIALS_EACH = 3e4;
/** A run that has spent a tenth of its trials on this share of the time is ended at once. */
const HOPELESS = 1e-5;
/** The error of the midpoint rule in time that a step may have, as a share of its events and per particle. */
const CURVATURE = 3e-4;
const NEGLIGIBLE = 1e-6;

/** The random processes: aggregation, breakage and dispersion. They keep a clock of their own. */
export class Jumps {
  t = 0;
  /** The share of the particles that changes per unit time, and the relative change of the laws per unit time. */
  private pace = 0;
  private drift = 0;
  private readonly events: Events;
  /** The particles as the laws see them, which must not move while events happen. */
  private readonly seen: Swarm;
  private readonly trial: Swarm;
  private readonly probe: Probe;
  private readonly runaway: RunawayWatch;
  private probed: { t: number; rate: number } | undefined;
  /** Whether the laws depend on the particles. */
  private feedsBack = false;

  constructor(
    private readonly stage: Stage,
    caution: number,
  ) {
    const { system, random } = stage;
    this.events = new Events(system, caution, random);
    [this.seen, this.trial] = [0, 0].map(() => new Swarm(system.dimensions));
    this.probe = new Probe(system);
    this.runaway = new RunawayWatch(system);
  }

  get tally(): Readonly<Tally> {
    return this.events.tally;
  }

  /** The longest step in which the particles, and the rates that act on them, change by about `share`. */
  longestStep(share: number): number {
    return share / Math.max(this.pace, Math.sqrt(this.pace * this.drift));
  }

  /** Shortens a step from `t` until the laws' own change with time is resolved, as on the flank of a pulse. */
  resolved(t: number, step: number): number {
    const { observer, swarm, head } = this.stage;
    if (!this.probed) return step;
    const rateAt = (time: number): number => {
      observer.load(time, swarm, head);
      return this.probe.rate(observer.now);
    };
    const start = rateAt(t);
    let end = rateAt(t + step);
    for (let size = step; ; size /= 2) {
      const middle = rateAt(t + size / 2);
      const error = Math.abs(start + end - 2 * middle) / 24;
      if (!(error > CURVATURE * Math.max(start, end) + NEGLIGIBLE / size) || size < 1e-9 * t) return size;
      end = middle;
    }
  }

  runTo(to: number): void {
    const { swarm, observer, head, system } = this.stage;
    const [from, duration] = [this.t, to - this.t];
    if (!(duration > 0)) return;
    this.t = to;
    if (swarm.count === 0) return;
    const middle = from + duration / 2;
    const looks = observer.looks();
    this.seen.copy(swarm);
    observer.load(middle, this.seen, head);
    if (this.feedsBack) {
      // A trial run to the middle of the interval gives the laws their conditions to second order.
      this.trial.copy(swarm);
      this.advance(this.trial, from, duration / 2);
      this.seen.copy(this.trial);
      observer.load(middle, this.seen, head);
    }
    this.watchLaws(middle);
    const { turnover } = this.tally;
    const mass = system.dispersion ? system.mass.total(swarm) : 0;
    this.advance(swarm, from, duration);
    if (system.dispersion) bookGrowth(system.vessel, head, system.mass.total(swarm) - mass);
    this.pace = (this.tally.turnover - turnover) / (swarm.count * duration);
    this.feedsBack ||= observer.looks() > looks;
  }

  private advance(swarm: Swarm, from: number, duration: number): void {
    const { system, observer, resampler, random, target } = this.stage;
    const { aggregation, breakage, dispersion } = system;
    const { events, tally } = this;
    const collides = aggregation !== undefined || breakage !== undefined;
    // Either order is right to first order only, and their mean to second.
    const walksFirst = dispersion && random.uniform() < 0.5;
    const walkAll = (): void => {
      const axes = [...(dispersion?.entries() ?? [])];
      for (const [d, law] of walksFirst ? axes : axes.reverse())
        if (law) walk(swarm, d, law, observer.now, duration, random);
    };
    if (walksFirst) walkAll();
    events.bind(observer.now);
    for (let left = collides ? duration : 0; left > 0; ) {
      left = events.run(swarm, left, Math.ceil(SPELL * target));
      resampler.tend(swarm);
      const t = from + duration - left;
      this.runaway.check(t, swarm, observer.now);
      const each = Math.round(tally.trials / target);
      if (each < MOST_TRIALS_EACH * (t < HOPELESS * system.vessel.end ? 0.1 : 1)) continue;
      const detail =
        `by t = ${show(t)} of ${show(system.vessel.end)} each particle has had ${each} trials. Aggregation or ` +
        "breakage is too fast to follow event by event: check the rates and their units, or use auto.";
      throw new ComputationError("too-many-steps", detail);
    }
    if (!walksFirst) walkAll();
  }

  /** Follows the probe's rate from interval to interval, which shows how fast the states change it. */
  private watchLaws(t: number): void {
    const { probe, probed, stage } = this;
    if (probed) {
      const rate = probe.rate(stage.observer.now);
      this.drift = Math.abs(rate - probed.rate) / Math.max(rate, probed.rate) / (t - probed.t) || 0;
    }
    probe.take(stage.swarm);
    this.probed = { t, rate: probe.rate(stage.observer.now) };
  }
}
