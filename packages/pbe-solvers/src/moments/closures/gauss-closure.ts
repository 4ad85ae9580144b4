import { type BatchInverter, createBatchInverter, type RuleArrays } from "@ostwald/quadrature";
import type { Points } from "../../population/population";
import { emptyPoints, type Run } from "../stages/stage";
import type { Closure } from "./closure";

/** By how much one node may overshoot the highest moment before it counts as an artefact. */
const OVERSHOOT = 1e4;

/** The Gauss rule of the moments, or the largest rule that they allow. */
export class GaussClosure implements Closure {
  readonly momentCount: number;
  readonly points: Points;
  count = 0;
  matched = 0;

  private readonly invert: BatchInverter;
  private readonly rule: RuleArrays;
  /** The moments, made unrealizable from the first that is not to be trusted. */
  private readonly trusted: Float64Array;
  private anchored?: { readonly scale: number; readonly invert: BatchInverter; readonly moments: Float64Array };

  /** With `laguerre`, the moments are those of the Laguerre polynomials. */
  constructor(
    private readonly run: Run,
    private readonly laguerre: boolean = false,
  ) {
    this.momentCount = 2 * run.nodes;
    this.trusted = new Float64Array(this.momentCount);
    this.points = emptyPoints(run.nodes);
    this.invert = createBatchInverter(run.nodes, laguerre ? { basis: { kind: "laguerre", scale: 1 } } : {});
    const { sizes, numbers } = this.points;
    this.rule = { nodes: sizes, weights: numbers, counts: new Uint8Array(1), statuses: new Uint8Array(1) };
  }

  close(moments: Float64Array, scale: number): void {
    const { rule } = this;
    const { model, coordinate, nodes } = this.run;
    const flagged = this.invert(moments, rule) > 0;
    this.count = rule.counts[0];
    this.matched = 2 * this.count;
    if (flagged && this.count > 0 && nodes > 1 && !this.laguerre) {
      this.trusted.set(moments);
      if (model.nucleation) this.anchor(scale);
      this.dropStrays(moments);
    }
    for (let i = 0; i < this.count; i++) rule.nodes[i] = coordinate.toSize(Math.max(rule.nodes[i] * scale, 0));
  }

  /**
   * Fresh nuclei put the moments on the edge of the realizable, and the least error takes them over it. The Gauss rule
   * would then lose the nuclei's node at a stroke. One with a node fixed at their size goes on smoothly.
   */
  private anchor(scale: number): void {
    const { model, coordinate, nodes } = this.run;
    if (this.anchored?.scale !== scale) {
      const lower = coordinate.fromSize(model.nucleation?.size ?? 0) / scale;
      const invert = createBatchInverter(nodes, { support: [lower, Infinity], fixedEnds: "lower" });
      this.anchored = { scale, invert, moments: new Float64Array(2 * nodes - 1) };
    }
    const { anchored, rule } = this;
    for (let k = 0; k < anchored.moments.length; k++) anchored.moments[k] = this.trusted[k];
    anchored.invert(anchored.moments, rule);
    if (rule.counts[0] > this.count) {
      this.count = rule.counts[0];
      this.matched = 2 * this.count - 1;
    } else this.invert(this.trusted, rule);
  }

  /**
   * A smaller rule falls short of the higher moments. Errors in the last that it does match can put a node far beyond
   * all particles instead, whose rates would drown the others.
   */
  private dropStrays(moments: Float64Array): void {
    const { rule, trusted } = this;
    const top = moments.length - 1;
    const bound = OVERSHOOT * Math.max(moments[top], moments[0] * (moments[1] / moments[0]) ** top);
    while (this.count > 1 && rule.weights[this.count - 1] * rule.nodes[this.count - 1] ** top > bound) {
      trusted[2 * this.count - 2] = -moments[0];
      this.invert(trusted, rule);
      this.count = rule.counts[0];
      this.matched = 2 * this.count;
    }
  }
}
