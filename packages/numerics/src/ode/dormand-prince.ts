import { VectorPool } from "./buffers";
import { allFinite, type OdeSystem, type StepMethod } from "./system";

/** The quartic term of the dense output. It vanishes for rates of degree two in time, and feels each stage. */
function bulge(k1: number, k3: number, k4: number, k5: number, k6: number, k7: number): number {
  const early = (-12715105075 / 11282082432) * k1 + (87487479700 / 32700410799) * k3 - (10690763975 / 1880347072) * k4;
  return early + (701980252875 / 199316789632) * k5 - (1453857185 / 822651844) * k6 + (69997945 / 29380423) * k7;
}

/** The explicit pair of orders 5 and 4, with PI step control and dense output of order 4. */
export class DormandPrince implements StepMethod {
  /** h |λ| for the dominant eigenvalue in the last attempt (Hairer's test). Stability ends near 3.3. */
  stiffness = 0;
  private previousError = 1e-4;
  private h = 0;
  private readonly pool = new VectorPool(8);
  private readonly system: OdeSystem;

  constructor(system: OdeSystem) {
    this.system = system;
  }

  attempt(h: number, end: number): number {
    const { system } = this;
    const { t, y, slope: k1, trial, trialSlope: k7 } = system;
    const n = y.length;
    const [k2, k3, k4, k5, k6, point] = this.pool.resize(n);
    this.stiffness = 0;
    for (let i = 0; i < n; i++) point[i] = y[i] + h * 0.2 * k1[i];
    if (!system.tryRates(t + 0.2 * h, point, k2)) return Infinity;
    for (let i = 0; i < n; i++) point[i] = y[i] + h * ((3 / 40) * k1[i] + (9 / 40) * k2[i]);
    if (!system.tryRates(t + 0.3 * h, point, k3)) return Infinity;
    for (let i = 0; i < n; i++) point[i] = y[i] + h * ((44 / 45) * k1[i] - (56 / 15) * k2[i] + (32 / 9) * k3[i]);
    if (!system.tryRates(t + 0.8 * h, point, k4)) return Infinity;
    for (let i = 0; i < n; i++) {
      const early = (19372 / 6561) * k1[i] - (25360 / 2187) * k2[i] + (64448 / 6561) * k3[i];
      point[i] = y[i] + h * (early - (212 / 729) * k4[i]);
    }
    if (!system.tryRates(t + (8 / 9) * h, point, k5)) return Infinity;
    for (let i = 0; i < n; i++) {
      const early = (9017 / 3168) * k1[i] - (355 / 33) * k2[i] + (46732 / 5247) * k3[i];
      point[i] = y[i] + h * (early + (49 / 176) * k4[i] - (5103 / 18656) * k5[i]);
    }
    if (!system.tryRates(end, point, k6)) return Infinity;
    for (let i = 0; i < n; i++) {
      const early = (35 / 384) * k1[i] + (500 / 1113) * k3[i] + (125 / 192) * k4[i];
      trial[i] = y[i] + h * (early - (2187 / 6784) * k5[i] + (11 / 84) * k6[i]);
    }
    return allFinite(trial) && system.tryRates(end, trial, k7) ? this.measure(h) : Infinity;
  }

  private measure(h: number): number {
    const { slope: k1, trial, trialSlope: k7 } = this.system;
    const [, k3, k4, k5, k6, point] = this.pool.vectors;
    const allowed = this.system.findAllowed(trial);
    let worst = 0;
    let rateGap = 0;
    let stateGap = 0;
    for (let i = 0; i < trial.length; i++) {
      const early = (71 / 57600) * k1[i] - (71 / 16695) * k3[i] + (71 / 1920) * k4[i];
      let error = Math.abs(early - (17253 / 339200) * k5[i] + (22 / 525) * k6[i] - k7[i] / 40);
      // The embedded formula sees as little as a hundredth of the error of a jump or a spike in the rate. These show
      // in a quartic term as large as the rate's whole variation.
      const roughness = Math.abs(bulge(k1[i], k3[i], k4[i], k5[i], k6[i], k7[i]));
      const variation =
        Math.abs(k3[i] - k1[i]) + Math.abs(k4[i] - k3[i]) + Math.abs(k5[i] - k4[i]) + Math.abs(k7[i] - k5[i]);
      if (roughness > 0.8 * variation) error += 0.2 * roughness;
      const weight = 1 / allowed[i];
      worst = Math.max(worst, error * weight);
      rateGap += Math.abs(k7[i] - k6[i]) * weight;
      stateGap += Math.abs(trial[i] - point[i]) * weight;
    }
    this.stiffness = stateGap > 0 ? (h * rateGap) / stateGap : 0;
    return Number.isNaN(worst) ? Infinity : h * worst;
  }

  accept(h: number, error: number): number {
    const { vectors } = this.pool;
    vectors[6].set(this.system.y);
    vectors[7].set(this.system.slope);
    this.h = h;
    const factor = 0.9 * error ** -0.17 * this.previousError ** 0.04;
    this.previousError = Math.min(1, Math.max(error, 1e-4));
    return Math.min(10, factor);
  }

  reject(error: number): number {
    return Math.max(0.2, 0.9 * error ** -0.2);
  }

  interpolate(theta: number, result: Float64Array): void {
    const [, k3, k4, k5, k6, , start, k1] = this.pool.vectors;
    const { y, slope: k7 } = this.system;
    const { h } = this;
    for (let i = 0; i < y.length; i++) {
      const change = y[i] - start[i];
      const bow = h * k1[i] - change;
      const skew = change - h * k7[i] - bow;
      const quartic = h * bulge(k1[i], k3[i], k4[i], k5[i], k6[i], k7[i]);
      result[i] = start[i] + theta * (change + (1 - theta) * (bow + theta * (skew + (1 - theta) * quartic)));
    }
  }
}
