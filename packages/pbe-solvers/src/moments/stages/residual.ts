import { GROWN, REMOVED } from "../../run/ledger";
import type { Closure } from "../closures/closure";
import type { Sources } from "../terms/sources";
import type { Powers } from "../terms/test-functions";

/**
 * What a closure's quadrature leaves out of the moments, as it does near the edge of the realizable ones and so at the
 * start from an empty vessel. That part grows at the straight line that best fits the growth rates and is lost at the
 * mean rate, which keeps linear growth and uniform removal exact whatever the closure does.
 */
export class Residual {
  private readonly values: Float64Array;

  constructor(
    private readonly closure: Closure,
    private readonly sources: Sources,
    private readonly powers: Powers,
    private readonly massPower: number,
  ) {
    this.values = new Float64Array(powers.count);
  }

  /** Adds to the rates of the moments, which begin at `offset`, and to those of the ledger. */
  addRates(moments: Float64Array, massUnit: number, dydt: Float64Array, offset: number): void {
    const { values, powers, sources, closure } = this;
    const { sizes, numbers } = closure.points;
    const mean = (powers.scale * moments[1]) / moments[0];
    let growth = 0;
    let loss = 0;
    let removal = 0;
    let variance = 0;
    let covariance = 0;
    values.set(moments);
    for (let i = 0; i < closure.count; i++) {
      powers.addValues(sizes[i], -numbers[i], values, 0);
      const share = numbers[i] / moments[0];
      growth += share * sources.growth[i];
      loss += share * sources.loss[i];
      removal += share * sources.removal[i];
    }
    for (let i = 0; i < closure.count; i++) {
      const gap = sizes[i] - mean;
      variance += numbers[i] * gap * gap;
      covariance += numbers[i] * gap * (sources.growth[i] - growth);
    }
    const spread = variance > 1e-12 * moments[0] * mean * mean;
    let slope = spread ? covariance / variance : mean > 0 ? (growth - sources.edgeGrowth) / mean : 0;
    let intercept = growth - slope * mean;
    if (closure.layer && sources.edgeGrowth < 0 && mean > 0) {
      // With no flux of its own through size zero it would outlast the particles, so it fades at their pace instead.
      loss += (3 * Math.abs(growth)) / mean;
      slope = intercept = 0;
    }
    for (let k = closure.matched; k < powers.count; k++) {
      const grown = k * (slope * values[k] + (k > closure.matched ? (intercept * values[k - 1]) / powers.scale : 0));
      const lost = (k === this.massPower ? removal : loss) * values[k];
      dydt[offset + k] += grown - lost;
      if (k !== this.massPower) continue;
      dydt[GROWN] += grown * massUnit;
      dydt[REMOVED] += lost * massUnit;
    }
  }
}
