// The WebAssembly kernels and the multipole method against plain sums in double precision.
import { describe, expect, test } from "vitest";
import { codeOf, expectClose, seededRandom } from "../../numerics/test/support";
import { meshSurface } from "../src";
import { gmres } from "../src/electrostatics/gmres";
import { addKernels, NearIntegrator } from "../src/electrostatics/near-integrals";
import { BodyOperator } from "../src/electrostatics/operator";
import { Panels } from "../src/electrostatics/panels";
import { directSum } from "../src/multipole/layer-sum";
import { sumBetweenTrees, sumWithinTree } from "../src/multipole/multipole-sum";
import { buildOctree, placePoints } from "../src/multipole/octree";
import { Patch } from "../src/surface/patch";

const random = seededRandom(1);
const noise = (length, scale = 1) => Float64Array.from({ length }, () => scale * (2 * random() - 1));
const SPHERES = [
  { centre: [0, 0, 0], radius: 5 },
  { centre: [2, 1, 7], radius: 4 },
  { centre: [-2, 3, 13], radius: 4 },
];
const panelsAt = (density) => new Panels(meshSurface({ spheres: SPHERES }, { density }));

/** The relative rms errors of the first and of the second half. */
function expectHalves(actual, expected, allowed) {
  for (const from of [0, expected.length / 2]) {
    const half = expected.subarray(from, from + expected.length / 2);
    const error = Math.hypot(...half.map((value, i) => value - actual[from + i])) / Math.hypot(...half);
    expect(error).toBeLessThan(allowed);
  }
}

/** The twin of directSum. */
function plainSum(targets, sources, kappa, densities) {
  const [m, n] = [targets.length / 7, sources.length / 7];
  const results = new Float64Array(2 * m);
  for (let i = 0; i < m; i++) {
    for (let j = 0; j < n; j++) {
      const d = [0, 1, 2].map((k) => targets[7 * i + k] - sources[7 * j + k]);
      const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
      const r = Math.hypot(...d);
      if (r === 0) continue;
      const normal = targets.subarray(7 * i + 3, 7 * i + 6);
      const dipole = sources.subarray(7 * j + 3, 7 * j + 6).map((part) => part * densities[j]);
      const charge = sources[7 * j + 6] * densities[n + j];
      const g = Math.exp(-kappa * r) / (4 * Math.PI * r);
      const [x, cx, cy] = [kappa * r, dot(d, normal) / r, dot(d, dipole) / r];
      results[i] += targets[7 * i + 6] * g * (charge + ((1 + x) * cy) / r);
      results[m + i] +=
        (g / r ** 2) * ((1 + x) * (dot(normal, dipole) - charge * cx * r) - (3 + 3 * x + x * x) * cx * cy);
    }
  }
  return results;
}

describe.each([0, 0.3])("with κ = %s", (kappa) => {
  test("the SIMD sum matches its twin, whatever the counts", () => {
    for (const [m, n] of [
      [1, 1],
      [7, 530],
      [34, 3],
    ]) {
      const [targets, sources, densities] = [noise(7 * m, 10), noise(7 * n, 10), noise(2 * n)];
      expectHalves(directSum(targets, sources, kappa, densities), plainSum(targets, sources, kappa, densities), 1e-5);
    }
    const [points, densities] = [noise(70, 10), noise(20)];
    expectHalves(directSum(points, points, kappa, densities), plainSum(points, points, kappa, densities), 1e-5);
  });

  test("the near integrals match a fine, even rule on the source", () => {
    const panels = panelsAt(0.5);
    const { points, rules } = panels;
    const integrator = new NearIntegrator(panels, kappa);
    const fine = new Float64Array(21 * 24 * 24);
    for (const source of [3, 100]) {
      const count = new Patch().load(panels.mesh, source).rule(24, fine);
      const [actual, expected] = [[], []];
      panels.forNear(panels.centroid(source), panels.radii[source], (target) => {
        if (target === source) return;
        const sums = integrator.correct(source, points, rules, target).slice();
        addKernels(points, 7 * target, points, 7 * source, kappa, 1, sums);
        const twin = new Float64Array(8);
        for (let k = 0; k < 3 * count; k++)
          addKernels(rules, 21 * target + 7 * (k % 3), fine, 7 * Math.floor(k / 3), kappa, 1, twin);
        actual.push(sums);
        expected.push(twin);
      });
      expect(actual.length).toBeGreaterThan(12);
      for (let k = 0; k < 8; k++) {
        const error = Math.hypot(...expected.map((twin, i) => twin[k] - actual[i][k]));
        expect(error / Math.hypot(...expected.map((twin) => twin[k]))).toBeLessThan(0.01);
      }
    }
  });

  test("the direct and the multipole product match the dense matrix", () => {
    const panels = panelsAt(2.5);
    const medium = { inside: 4, outside: 80, kappa };
    const [dense, multipole] = ["dense", "multipole"].map((method) => new BodyOperator(panels, medium, method));
    const x = noise(2 * panels.count).map((value) => value + 0.5);
    const expected = dense.matrix().apply(x);
    expectHalves(dense.product(x), expected, 1e-5);
    expectHalves(multipole.product(x), expected, 1e-3);
  });

  test("the multipole sums match the direct one, in one tree and between two that are turned", () => {
    const { points, count } = panelsAt(9);
    const tree = buildOctree(points);
    const densities = noise(2 * count).map((value) => value + 0.5);
    expectHalves(sumWithinTree(tree, kappa)(densities), directSum(points, points, kappa, densities), 1e-3);
    for (const x of [16, 70]) {
      const pose = { rotation: [0.6, -0.8, 0, 0.48, 0.36, -0.8, 0.64, 0.48, 0.6], translation: [x, 3, 1] };
      const expected = directSum(points, placePoints(pose, points), kappa, densities);
      expectHalves(sumBetweenTrees(tree, tree, pose, kappa)(densities), expected, 1e-3);
    }
  });
});

test("GMRES solves an unsymmetric system, and says when it cannot", () => {
  const product = (x) => x.map((value, i) => (2 + (i % 3)) * value - 0.7 * x[(i + 1) % x.length]);
  const known = noise(200);
  const x = gmres(product, product(known), 1e-12, { iterations: 0 });
  for (const [i, value] of known.entries()) expectClose(x[i], value, 0, 1e-10);
  const shift = (y) => y.map((_, i) => y[(i + 1) % y.length]);
  expect(codeOf(() => gmres(shift, new Float64Array(200).fill(1, 0, 1), 1e-6, { iterations: 0 }))).toBe(
    "not-converged",
  );
});
