import { findRoot, type Warning } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { Substance } from "../material/substance";
import type { Actuator } from "./actuator";
import type { ShapeMeasurement } from "./controller";

const INTERVALS = 42;
/** A set-point is missed beyond this share of it. */
const MISS = 0.01;
/** The share of the concentration over which a target's slope is taken. At a peak of the ratio, the target moves in jumps. */
const CHORD = 0.02;

/** The temperatures, within the jacket's range, at which the solution has a wanted property. */
export class Targets {
  private readonly rates: Float64Array;

  /** `sigmas` confines the search for a growth ratio. */
  constructor(
    private readonly substance: Substance,
    private readonly actuator: Actuator,
    private readonly sigmas?: readonly [number, number],
  ) {
    this.rates = new Float64Array(substance.names.length);
  }

  /** Of the first face over the second; NaN unless both grow. */
  ratio(T: number, c: number): number {
    const { rates } = this;
    this.substance.growth(T, c, rates);
    return rates[0] > 0 && rates[1] > 0 ? rates[0] / rates[1] : Number.NaN;
  }

  forSigma(sigma: number, c: number, near: number): number {
    return (
      this.solve((T) => this.substance.sigma(T, c) - sigma, near, [this.actuator.lowest, this.actuator.highest]) ?? near
    );
  }

  /** If the faces grow nowhere, the most supersaturated temperature. */
  forRatio(ratio: number, c: number, near: number): number {
    const range = this.range(c);
    const found = this.solve((T) => this.ratio(T, c) - ratio, near, range);
    return found ?? range[this.substance.solubility(range[0]) <= this.substance.solubility(range[1]) ? 0 : 1];
  }

  /** `forRatio`, and the kelvin a second by which it drifts while the concentration changes by `slope` a second. */
  movingTarget(ratio: number, c: number, slope: number, near: number): { target: number; drift: number } {
    const target = this.forRatio(ratio, c, near);
    return { target, drift: ((target - this.forRatio(ratio, (1 - CHORD) * c, target)) * slope) / (CHORD * c) };
  }

  /** Says which growth ratios there are at a concentration. */
  describeRatios(c: number): string {
    const [from, to] = this.range(c);
    const ratios = Array.from({ length: 201 }, (_, k) => this.ratio(from + ((to - from) * k) / 200, c)).filter(
      Number.isFinite,
    );
    const [first, second] = this.substance.names;
    if (ratios.length === 0)
      return `Within the limits, faces ${first} and ${second} never both grow at c = ${show(c)}.`;
    const [least, most] = [Math.min(...ratios), Math.max(...ratios)].map((ratio) => ratio.toPrecision(4));
    return `Within the limits, G${first}/G${second} runs from ${least} to ${most} at c = ${show(c)}.`;
  }

  /** A warning if the batch has ended further from its set-point than the share `allowed`. */
  missed(setPoint: number, meanAspect: number | null, c: number, allowed: number = MISS): Warning[] {
    if (meanAspect === null || Math.abs(meanAspect / setPoint - 1) <= allowed) return [];
    const message = `the mean aspect ratio ends at ${meanAspect.toPrecision(4)}, not at the set-point of ${show(setPoint)}. ${this.describeRatios(c)}`;
    return [{ code: "set-point-missed", message }];
  }

  /** A warning if a controller that only goes downhill rests at a limit, with its set-point beyond a peak of the ratio. */
  trapped(setPoint: number, { T, jacket, c }: ShapeMeasurement): Warning[] {
    const { lowest, highest } = this.actuator;
    const better = this.forRatio(setPoint, c, T);
    const gap = (at: number): number => Math.abs(this.ratio(at, c) / setPoint - 1);
    const isTrapped =
      Math.min(jacket - lowest, highest - jacket) < 1e-6 && gap(jacket) > 5 * MISS && gap(better) < MISS;
    const isAway =
      (this.ratio(jacket, c) - setPoint) * (this.ratio((jacket + better) / 2, c) - this.ratio(jacket, c)) > 0;
    if (!(isTrapped && isAway)) return [];
    const message = `the controller rests at ${show(jacket)} K, on the wrong side of a turn in the growth ratio: ${show(setPoint)} lies at ${better.toFixed(1)} K. Start nearer to that, or use mpc.`;
    return [{ code: "local-optimum", message }];
  }

  private range(c: number): [number, number] {
    const { lowest, highest } = this.actuator;
    if (!this.sigmas) return [lowest, highest];
    const [a, b] = this.sigmas.map((sigma) => this.forSigma(sigma, c, lowest));
    return [Math.min(a, b), Math.max(a, b)];
  }

  /** The root nearest to `near`, or else where the residual is least. The whole range is scanned: ratios have a peak. */
  private solve(residual: (T: number) => number, near: number, [from, to]: [number, number]): number | undefined {
    const spacing = (to - from) / INTERVALS;
    let best: number | undefined;
    let least = Infinity;
    let bracket: number | undefined;
    for (let k = 0, before = Number.NaN; k <= INTERVALS; k++) {
      const T = from + k * spacing;
      const value = residual(T);
      if (Math.abs(value) < least) [best, least] = [T, Math.abs(value)];
      const isNearer =
        bracket === undefined || Math.abs(T - spacing / 2 - near) < Math.abs(from + (bracket - 0.5) * spacing - near);
      if (value * before < 0 && isNearer) bracket = k;
      before = value;
    }
    if (bracket === undefined || least === 0) return best;
    const [lower, upper] = [from + (bracket - 1) * spacing, from + bracket * spacing];
    return findRoot((T) => residual(T) || 0, lower, upper, { absoluteTolerance: 1e-6 });
  }
}
