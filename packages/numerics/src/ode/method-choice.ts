import { factoringCost } from "./radau/radau";
import type { OdeMethod } from "./types";

const EXPLICIT_STEP_COST = 6;
const STABILITY_LIMIT = 3.3;
/** A stiff component that is driven hard holds h |λ| about this far inside the limit, for the sake of accuracy. */
const MILD_STIFFNESS = 0.15;
/** The evidence of stiffness, or of Newton's method limiting the step, on which to act. */
const ENOUGH_EVIDENCE = 5;
/** How many implicit steps' worth of work is wasted before a change, and risked after it. */
const PATIENCE = 5;

/**
 * Chooses between the explicit method, the implicit one with a few columns of the Jacobian and that with all of them.
 * A dearer one is taken only once the cheaper has wasted as much as trying it would cost. All costs are counted in
 * evaluations of the rates, never in time, so that results are reproducible.
 */
export class MethodChoice {
  implicit: boolean;
  /** Whether the hinted columns have proved too few. */
  needsFullJacobian = false;
  private size = 0;
  private hinted = 0;
  private evidence = 0;
  private wasted = 0;
  /** The explicit work since h |λ| was last small, and the running mean of h |λ|. */
  private suspectWork = 0;
  private explicitStiffness = 0;
  /** What the implicit method may still lose against the explicit one, and what it has gained in this spell. */
  private credit = 0;
  private gain = 0;
  private failuresInSpell = 0;
  private hintFailed = false;
  /** Doubles after each implicit spell that did not pay. */
  private reluctance = 1;
  private readonly adapts: boolean;

  constructor(method: OdeMethod) {
    this.implicit = method === "radau";
    this.adapts = method === "auto";
  }

  resize(size: number, hinted: number): void {
    this.size = size;
    this.hinted = hinted;
  }

  get usesHint(): boolean {
    return this.hinted > 0 && !this.needsFullJacobian;
  }

  /** By how much an implicit step must be longer than an explicit one to cost the same. */
  get breakEven(): number {
    return this.stepCost(this.usesHint) / EXPLICIT_STEP_COST;
  }

  private stepCost(withHint: boolean): number {
    const columns = withHint ? this.hinted : this.size;
    return 12 + columns + factoringCost(this.size, columns);
  }

  /** Notes an explicit attempt with h |λ| = `stiffness`. */
  noteExplicit(stiffness: number, accepted: boolean): void {
    if (stiffness > 0.75 * STABILITY_LIMIT) this.evidence = Math.min(this.evidence + 1, 3 * ENOUGH_EVIDENCE);
    else if (accepted) this.evidence = Math.max(this.evidence - 0.25, 0);
    this.wasted = this.evidence > 0 ? this.wasted + EXPLICIT_STEP_COST : 0;
    this.explicitStiffness += 0.2 * (Math.min(stiffness, STABILITY_LIMIT) - this.explicitStiffness);
    this.suspectWork = this.explicitStiffness > MILD_STIFFNESS ? this.suspectWork + EXPLICIT_STEP_COST : 0;
  }

  /** Returns whether the choice has changed. */
  afterExplicitStep(stepsLeft: number): boolean {
    if (!this.adapts) return false;
    const ahead = stepsLeft * EXPLICIT_STEP_COST;
    // Mild stiffness may be none at all, so it must last, and promise to last, several times as long.
    const isDue = (withHint: boolean): boolean =>
      (this.evidence >= ENOUGH_EVIDENCE && this.isWorthTrying(withHint, this.wasted, ahead)) ||
      this.isWorthTrying(withHint, this.suspectWork / 5, ahead / 20);
    const full = (this.hinted === 0 || this.hintFailed) && isDue(false);
    if (!full && !(this.hinted > 0 && isDue(true))) return false;
    this.implicit = true;
    this.needsFullJacobian = full && this.hinted > 0;
    this.beginSpell();
    return true;
  }

  /** Notes an implicit step that took `work` and met `failures` of Newton's method; `stiffness` is its h |λ|. */
  afterImplicitStep(work: number, failures: number, stiffness: number, stepsLeft: number): boolean {
    this.failuresInSpell += failures;
    this.evidence = Math.max(0, Math.min(this.evidence + (failures > 0 ? 1 : -0.1), 3 * ENOUGH_EVIDENCE));
    this.wasted = this.evidence > 0 ? this.wasted + work : 0;
    if (this.usesHint && this.evidence >= ENOUGH_EVIDENCE && this.isWorthTrying(false, this.wasted, stepsLeft * work)) {
      this.needsFullJacobian = true;
      this.beginSpell();
      return true;
    }
    if (!this.adapts) return false;
    const saved = EXPLICIT_STEP_COST * Math.max(1, stiffness / Math.max(this.explicitStiffness, MILD_STIFFNESS)) - work;
    this.gain += saved;
    this.credit = Math.min(this.credit + saved, this.fullCredit());
    if (this.credit >= 0) return false;
    this.implicit = false;
    this.reluctance = this.gain > 0 ? 1 : 2 * this.reluctance;
    if (this.usesHint && this.gain <= 0 && this.failuresInSpell > 0) this.hintFailed = true;
    this.evidence = this.wasted = this.suspectWork = 0;
    return true;
  }

  private isWorthTrying(withHint: boolean, wasted: number, workAhead: number): boolean {
    const cost = this.stepCost(withHint);
    // Failures of the hint say nothing against the full Jacobian.
    const reluctance = withHint || !this.usesHint ? this.reluctance : 1;
    return wasted >= PATIENCE * reluctance * cost && workAhead >= 2 * cost;
  }

  /** The first steps of a spell have no guess to start from, and may need Newton's method proper. */
  private fullCredit(): number {
    return PATIENCE * this.stepCost(this.usesHint) + 200;
  }

  private beginSpell(): void {
    this.credit = this.fullCredit();
    this.evidence = this.wasted = this.gain = this.failuresInSpell = 0;
  }
}
