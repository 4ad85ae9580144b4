import { InputError } from "@ostwald/numerics";
import { momentOf, type Points } from "../../population/population";
import { Instant } from "../../run/instant";
import { FIRST_STATE } from "../../run/ledger";
import { leadingMoments } from "../closed/closed-equations";
import { meanSize, type Run } from "../stages/stage";
import { pointsIn, reduce } from "../stages/start";
import { SIZE } from "../terms/coordinate";
import { Sources } from "../terms/sources";
import { Powers } from "../terms/test-functions";

/** The double sum of aggregation is taken over a rule with this many nodes more. */
const EXTRA_NODES = 8;

/**
 * Grosch's (2007) table 1, for the one distribution that is known in full, that at the start: the largest relative error
 * that the rule makes in the rates of the moments that are followed, and in m0 to m5.
 */
export function startingErrors(run: Run, rule: Points): Record<string, number> {
  const { model, coordinate, nodes } = run;
  if (model.initial.knownMoments || !(meanSize(rule) > 0)) return {};
  const exact = leadingMoments(model.initial, 6);
  const momentError = Math.max(...exact.map((moment, k) => Math.abs(momentOf(rule, k) / moment - 1)));

  const now = new Instant(model);
  const tests = new Powers(2 * nodes, coordinate === SIZE ? meanSize(rule) : 1);
  const fromSize = (x: number): number => coordinate.fromSize(x) + coordinate.origin;
  const ratesOn = (quadrature: Points): Float64Array => {
    const count = quadrature.sizes.length;
    const sources = new Sources(model, count, run.shapes);
    const rates = new Float64Array(FIRST_STATE + tests.count);
    sources.evaluate(now, quadrature, count, rates);
    sources.project(
      tests,
      coordinate === SIZE ? SIZE : { ...coordinate, fromSize },
      quadrature,
      count,
      rates,
      FIRST_STATE,
    );
    return rates.subarray(FIRST_STATE);
  };
  try {
    const points = pointsIn(coordinate, model.initial);
    const fine = ratesOn(model.aggregation ? reduce(points, nodes + EXTRA_NODES, SIZE) : points);
    const moments = new Float64Array(tests.count);
    for (const [i, x] of rule.sizes.entries()) tests.addValues(fromSize(x), rule.numbers[i], moments, 0);
    // A rate too slow to matter within the run, such as that of a conserved moment, is no measure.
    const errors = ratesOn(rule).map(
      (rate, k) => Math.abs(rate - fine[k]) / Math.max(Math.abs(fine[k]), Math.abs(moments[k]) / model.end) || 0,
    );
    const quadratureError = Math.max(...errors);
    return Number.isFinite(quadratureError) ? { quadratureError, momentError } : { momentError };
  } catch (error) {
    // A law may have no value in a far tail that no node ever visits.
    if (error instanceof InputError) return { momentError };
    throw error;
  }
}
