import { gaussLegendre } from "@ostwald/numerics/internal";
import { expect, test } from "vitest";
import { CellPairs } from "../../src/characteristics/cell-pairs";
import { addSize, heightAt, NODES, SHARES, totalMass } from "../../src/characteristics/cubics";
import { prepare } from "../../src/problem/prepare";
import { Instant } from "../../src/run/instant";
import { seededRandom } from "../finite-volume/support";

/** The plain twin of the WebAssembly sum: a fine rule over one partner, and Gauss points between the cuts over the other. */
function birthsByTwin({ edges, moments }, kernel, power) {
  const births = { edges, moments: new Float64Array(moments.length) };
  const { nodes, weights } = gaussLegendre(6);
  const cells = edges.length - 1;
  const eachPoint = (cell, from, to, visit) => {
    const width = edges[cell + 1] - edges[cell];
    for (const [q, node] of nodes.entries()) {
      const x = from + ((to - from) * (1 + node)) / 2;
      visit(
        x,
        (weights[q] * (to - from) * heightAt(moments, 4 * cell, (2 * (x - edges[cell])) / width - 1)) / (2 * width),
      );
    }
  };
  const addPartners = (x, number) => {
    const partner = (edge) => Math.max(edge ** power - x ** power, 0) ** (1 / power);
    for (let cell = 0; cell < cells; cell++) {
      for (let target = 0; target < cells; target++) {
        const from = Math.max(partner(edges[target]), edges[cell]);
        const to = Math.min(partner(edges[target + 1]), edges[cell + 1]);
        if (to <= from) continue;
        eachPoint(cell, from, to, (y, other) =>
          addSize(births, target, (x ** power + y ** power) ** (1 / power), 0.5 * kernel(x, y) * number * other),
        );
      }
    }
  };
  for (let cell = 0; cell < cells; cell++) {
    const step = (edges[cell + 1] - edges[cell]) / 100;
    for (let i = 0; i < 100; i++) eachPoint(cell, edges[cell] + i * step, edges[cell] + (i + 1) * step, addPartners);
  }
  return births.moments;
}

test.each([
  ["volume", 1],
  ["length", 3],
])("pairs of cells in %s give the births of the twin, and keep number and mass", (coordinate, power) => {
  const random = seededRandom(power);
  const edges = Float64Array.of(1, 1.1, 1.15, 1.4, 1.45, 1.7, 2, 2.1, 2.4, 3, 4.5);
  // Only the cells up to size 2 are occupied, so that every product lands on the mesh.
  const moments = new Float64Array(40).map((_, i) =>
    i >= 24 ? 0 : i % 4 === 0 ? 1 + random() : 0.1 * (random() - 0.5),
  );
  const sizes = moments.map((_, i) => edges[i >> 2] + ((edges[(i >> 2) + 1] - edges[i >> 2]) * (1 + NODES[i & 3])) / 2);
  const numbers = moments.map((_, i) => SHARES[i & 3] * heightAt(moments, i & ~3, NODES[i & 3]));
  const kernel = (x, y) => 1 + x * y;
  const { model } = prepare({ coordinate, aggregation: kernel, time: { end: 1 } });
  const births = { edges, moments: new Float64Array(40) };
  const changes = new Float64Array(40);
  new CellPairs(model.aggregation, power).add(
    new Instant(model),
    { sizes, numbers },
    Array(40).fill(1e30),
    births,
    changes,
  );

  const deaths = -changes.reduce((sum, change) => sum + change);
  const expected = birthsByTwin({ edges, moments }, kernel, power);
  for (const [i, moment] of births.moments.entries())
    expect(Math.abs(moment - expected[i])).toBeLessThan(1e-4 * deaths);
  expect(births.moments.reduce((sum, a, i) => (i % 4 === 0 ? sum + a : sum), 0) / deaths).toBeCloseTo(0.5, 13);
  expect(
    totalMass(births, power) / changes.reduce((sum, change, i) => sum - change * sizes[i] ** power, 0),
  ).toBeCloseTo(1, 12);
});
