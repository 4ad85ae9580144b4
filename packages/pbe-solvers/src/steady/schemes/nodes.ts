import { ComputationError } from "@ostwald/numerics";
import { heightAt, NODES, type Profile, SHARES } from "../../characteristics/cubics";
import { fewerNodes } from "../../moments/diagnostics/warnings";
import { emptyPoints } from "../../moments/stages/stage";
import { reduce, requireMoments, shapesOf } from "../../moments/stages/start";
import type { Coordinate } from "../../moments/terms/coordinate";
import { Sources } from "../../moments/terms/sources";
import { Hermite } from "../../moments/terms/test-functions";
import type { Points } from "../../population/population";
import type { Model } from "../../problem/model";
import type { Instant } from "../../run/instant";
import { FIRST_STATE, headLength, writeStateRates } from "../../run/ledger";
import type { FixedEquations, Placement } from "../scheme";

/** A quadrature of a profile without the points where a cubic dips. */
function positivePoints({ edges, moments, atoms }: Profile): Points {
  const sizes = Array.from(
    moments,
    (_, i) => edges[i >> 2] + 0.5 * (edges[(i >> 2) + 1] - edges[i >> 2]) * (1 + NODES[i & 3]),
  );
  const numbers = Array.from(moments, (_, i) => SHARES[i & 3] * heightAt(moments, i & ~3, NODES[i & 3]));
  return {
    sizes: Float64Array.from([...sizes, ...atoms.sizes]),
    numbers: Float64Array.from([...numbers, ...atoms.numbers], (number) => Math.max(number, 0)),
  };
}

/** The equations of QMOM in the weights and then the nodes. At rest, all its forms have the same roots and eigenvalues. */
function nodeEquations(model: Model, now: Instant, count: number, coordinate: Coordinate): FixedEquations {
  const head = headLength(model);
  const rule = emptyPoints(count);
  const particles = { points: (): Points => rule };
  const nodes = new Float64Array(count);
  const hermite = new Hermite(nodes);
  const sources = new Sources(model, count, shapesOf(model, 2 * count, coordinate));
  return {
    amounts: count,
    isDelicate: true,
    rates(y, dydt): void {
      let isRule = true;
      for (let i = 0; i < count; i++) {
        rule.numbers[i] = y[head + i];
        nodes[i] = y[head + count + i];
        rule.sizes[i] = coordinate.toSize(nodes[i]);
        isRule &&= rule.numbers[i] > 0 && (i === 0 ? nodes[0] >= 0 : nodes[i] > nodes[i - 1]);
      }
      now.set(0, particles, y, FIRST_STATE);
      if (!isRule) {
        dydt.fill(Number.NaN);
        return;
      }
      sources.evaluate(now, rule, count, dydt);
      writeStateRates(model, now, dydt);
      hermite.update();
      sources.project(hermite, coordinate, rule, count, dydt, head);
      for (let i = 0; i < count; i++) dydt[head + count + i] /= rule.numbers[i];
    },
    scales: (own) => own.map((value) => Math.abs(value) || 1),
  };
}

export function placementInNodes(asked: number, coordinate: Coordinate): Placement {
  return (model, near) => {
    requireMoments(model, 2 * asked);
    const { sizes, numbers } = reduce(positivePoints(near), asked, coordinate);
    const cells = sizes.length;
    if (cells === 0) {
      const detail = "the steady vessel holds no particles, so a quadrature has no nodes. Use auto.";
      throw new ComputationError("washed-out", detail, ["method"]);
    }
    const warnings = fewerNodes(asked, cells);
    const equations = (of: Model, now: Instant): FixedEquations => ({
      ...nodeEquations(of, now, cells, coordinate),
      warnings: () => warnings,
    });
    return { scheme: { cells, equations }, own: Float64Array.from([...numbers, ...sizes.map(coordinate.fromSize)]) };
  };
}
