import { checkpoint, type RunControl } from "../run-control";
import { DenseQp } from "./dense-qp";
import { SqpCurvature } from "./sqp-curvature";
import type { SqpModel } from "./sqp-model";
import { SqpPoint } from "./sqp-point";
import { SqpStep } from "./sqp-step";
import type { MinimizeStatus } from "./types";

export interface SqpSettings extends RunControl {
  readonly tolerance: number;
  /** The relative violation allowed in a hard row. */
  readonly feasibility: number;
  readonly maxIterations: number;
  /** Stop after one step, and leave `optimality` as it was before that. */
  readonly singleStep?: boolean;
}

/** `failed`: the model has no finite values, or no derivatives, at the start. */
export type SqpStatus = MinimizeStatus | "failed";

/** So many steps in a row that gain nothing are a stall. */
const MOST_IDLE_STEPS = 4;
/** So many more steps may follow a small residual, to descend a valley too flat for it to show. */
const MOST_POLISHING_STEPS = 10;

/** Sequential quadratic programming with elastic constraints, and its workspace. */
export class Sqp {
  /** Set `x` before `solve`, and `multipliers` too: to zero, or to a guess. Both hold the answer afterwards. */
  readonly point: SqpPoint;
  iterations = 0;
  optimality = 0;
  private readonly qp: DenseQp;
  private readonly curvature: SqpCurvature;
  private readonly step: SqpStep;

  constructor(private readonly model: SqpModel) {
    this.point = new SqpPoint(model);
    this.qp = new DenseQp(model.n, model.m);
    this.curvature = new SqpCurvature(model, this.point, this.qp);
    this.step = new SqpStep(model, this.point, this.qp);
  }

  /** Whether the last subproblem could not meet the hard rows. */
  get blocked(): boolean {
    return this.step.blocked;
  }

  solve(settings: SqpSettings): SqpStatus {
    const { model, point, qp, curvature, step } = this;
    const { tolerance, feasibility, maxIterations } = settings;
    this.iterations = 0;
    point.objective = model.evaluate(point.x, point.rows);
    if (Number.isNaN(point.objective) || !point.linearize()) return "failed";
    point.objectiveScale = 0;
    qp.multipliers.set(point.multipliers);
    this.restart();
    let restartedAt = 0;
    let idle = 0;
    let polishing = 0;
    let best = Infinity;
    for (;;) {
      checkpoint(settings, this.iterations / (maxIterations + 1));
      qp.rows.set(point.jacobian);
      const proposed = curvature.load() && step.propose(curvature.stiffening);
      if (!proposed) step.multipliers.set(point.multipliers);
      const violation = point.violation();
      const feasible = violation <= feasibility;
      this.judge(tolerance, !model.newton && this.iterations > restartedAt);
      const stationary = this.optimality <= tolerance;
      polishing = stationary ? polishing + 1 : 0;
      const visible = step.length > (this.iterations === 0 ? 1e-15 : 1e-3 * tolerance);
      const worthwhile = step.promised > 0.01 * tolerance * Math.abs(point.objective) && visible;
      if (stationary && feasible && (!worthwhile || polishing > MOST_POLISHING_STEPS)) return this.finish("optimal");
      if (stationary && !feasible && step.blocked) return this.finish("infeasible");
      if (this.iterations >= maxIterations) return this.finish(stationary && feasible ? "optimal" : "iteration-limit");

      const error = Math.max(this.optimality, violation);
      idle = step.gained || error < best / 2 ? 0 : idle + 1;
      best = Math.min(best, error);
      if (!proposed || idle > MOST_IDLE_STEPS || !step.search()) {
        if (stationary && feasible) return this.finish("optimal");
        const tried = this.iterations - restartedAt <= (restartedAt > 0 ? 2 * MOST_IDLE_STEPS : 0);
        if (tried || !this.revisit()) return this.finish(!feasible && step.blocked ? "infeasible" : "stalled");
        this.restart();
        restartedAt = this.iterations;
        idle = 0;
        continue;
      }
      this.iterations++;
      if (settings.singleStep) return this.finish("iteration-limit");
      if (!model.newton) curvature.remember();
      if (!point.linearize()) return this.finish("stalled");
      if (!model.newton) {
        curvature.update(step.step);
        point.rescale();
      } else if (polishing > 0 || point.optimality(point.multipliers, qp.penalty, tolerance) > tolerance) {
        // Otherwise the old Hessian will do to confirm the answer.
        curvature.measure();
        curvature.adopt(false);
      }
    }
  }

  private restart(): void {
    this.curvature.measure();
    this.curvature.adopt(true);
    this.step.reset();
  }

  /** Brings the model back from a trial point. */
  private revisit(): boolean {
    const { point } = this;
    return !Number.isNaN(this.model.evaluate(point.x, point.rows)) && point.linearize();
  }

  /** A small residual counts only against curvature that was measured near the point. */
  private judge(tolerance: number, stale: boolean): void {
    const { point, step, qp } = this;
    this.optimality = point.optimality(step.multipliers, qp.penalty, tolerance);
    if (!stale || (this.optimality > tolerance && step.length > 100 * tolerance)) return;
    this.curvature.measure();
    this.optimality = point.optimality(step.multipliers, qp.penalty, tolerance);
  }

  private finish(status: SqpStatus): SqpStatus {
    const { point } = this;
    const { n, lower, upper, scale } = this.model;
    const { multipliers, x } = point;
    multipliers.set(this.step.multipliers);
    point.lagrangianSlope(multipliers, multipliers);
    for (let j = 0; j < n; j++) {
      const room = multipliers[j] > 0 ? x[j] - lower[j] : upper[j] - x[j];
      if (room > 1e-8 * scale[j]) multipliers[j] = 0;
    }
    return status;
  }
}
