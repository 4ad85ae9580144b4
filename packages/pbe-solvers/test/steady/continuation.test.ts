import { findRoot } from "@ostwald/numerics";
import { expect, test } from "vitest";
import { continueSteady, qmom } from "../../src";
import reference from "../reference/steady.json";
import { expectClose, expectMoments, MSMPR, seeded, withFines } from "./support";

const hopfCase = reference["msmpr-fines-hopf"];
const kindsOf = ({ bifurcations }) => bifurcations.map(({ kind }) => kind);

test("fines removal sets the crystallizer oscillating at the root of its characteristic equation", () => {
  const branch = continueSteady(withFines, { from: 0, to: 5, points: 21 });
  const [{ parameter, period, wasStable }] = branch.bifurcations;
  expect([branch.status, ...kindsOf(branch), wasStable]).toEqual(["completed", "hopf", true]);
  expect(branch.errorEstimate).toBeLessThan(1e-3);
  expectClose(parameter, hopfCase.hopf_F, branch.errorEstimate);
  expectClose(period, hopfCase.period, branch.errorEstimate);
  for (const { F, mu, leading_eigenvalue } of hopfCase.steady) {
    const point = branch.points.find((row) => row.parameter === F);
    expectMoments(point, mu, branch.errorEstimate);
    expect(Object.values(point.eigenvalue)).toEqual(leading_eigenvalue.map((part) => expect.closeTo(part, 3)));
  }
});

test.each([2, 3, 4, 5, 6])("QMOM with %d nodes has the Hopf point of its closure", (nodes) => {
  const known = hopfCase.qmom[`N=${nodes}`];
  const { points, bifurcations } = continueSteady(withFines, { from: 0, to: 5, points: 21 }, qmom({ nodes }));
  expect(bifurcations.map(({ parameter }) => parameter)).toEqual(known.hopf_F.map((F) => expect.closeTo(F, 4)));
  const atTwo = points.find(({ parameter }) => parameter === 2);
  expectMoments(atTwo, known["mu_at_F=2"], 1e-7);
});

test("nucleation of an order above 21 oscillates at a constant magma density", () => {
  // With G = 1/m2 and B = G^i, the characteristic equation is s^3 + 4 s^2 + 6 s + 3 + i = 0.
  const at = (order) => ({
    ...MSMPR,
    growth: "2/m2",
    nucleation: { rate: `(2/m2)^${order}` },
    initial: { density: "exp(-x)" },
  });
  const [hopf] = continueSteady(at, { from: 10, to: 30, points: 4 }).bifurcations;
  expectClose(hopf.parameter, 21, 1e-4);
  expectClose(hopf.period, (2 * Math.PI) / Math.sqrt(6), 1e-4);
});

test("a delay counts in stability, from a lag of zero on", () => {
  // Disturbances of m0 follow s + 1 + 3 exp(-s lag) = 0.
  const at = (lag) => ({ ...MSMPR, nucleation: { rate: `exp(3*(1 - delayed(m0, ${lag})))` } });
  const [hopf] = continueSteady(at, { from: 0, to: 1, points: 6 }).bifurcations;
  expectClose(hopf.parameter, Math.acos(-1 / 3) / Math.sqrt(8), 1e-4);
  expectClose(hopf.period, (2 * Math.PI) / Math.sqrt(8), 1e-4);
});

const cubic = (p) => ({ ...MSMPR, growth: "exp(z/4)", states: { z: { initial: -2, rate: `${p} + z - z^3` } } });

test("a branch is followed round both of its folds", () => {
  const branch = continueSteady(cubic, { from: -1, to: 1, points: 11 });
  const fold = 2 / Math.sqrt(27);
  expect(kindsOf(branch)).toEqual(["fold", "fold"]);
  expect(branch.bifurcations.map(({ parameter }) => parameter)).toEqual([fold, -fold].map((p) => expect.closeTo(p, 6)));
  for (const { states, eigenvalue } of branch.points) expect(eigenvalue.real > 0).toBe(3 * states.z ** 2 < 1);
  const end = findRoot((z) => 1 + z - z ** 3, 1, 2);
  expectClose(branch.points.at(-1).states.z, end, 1e-8);
});

test("a branch that turns back out of the range says so", () => {
  const { points, warnings } = continueSteady(cubic, { from: 0, to: 1, points: 11 }, qmom());
  expect([points.at(-1).parameter, points.at(-1).states.z]).toEqual([0, expect.closeTo(0, 8)]);
  expect(warnings.map(({ code }) => code)).toEqual(["branch-returns"]);
});

test("washout is a branch point", () => {
  const branch = continueSteady(seeded, { from: 0.5, to: 0.1, points: 5 });
  expect(kindsOf(branch)).toEqual(["branch-point"]);
  expectClose(branch.bifurcations[0].parameter, 1 / 6, 1e-3);
  expect(branch.points.at(-1).moments[0]).toBe(0);
});

test("the cells follow a cut size that moves", () => {
  const at = (cut) => ({ ...MSMPR, removal: `if(x < ${cut}, 5, 1)` });
  for (const point of continueSteady(at, { from: 0, to: 2, points: 11 }).points) {
    expectMoments(point, [0.2 + 0.8 * Math.exp(-5 * point.parameter)], 1e-5);
  }
});

test("a continuation that stalls keeps its points and names the cause", () => {
  const at = (p) => ({ ...MSMPR, nucleation: { rate: `if(m0 > 1.5, -1, ${p})` } });
  const { status, failure, points } = continueSteady(at, { from: 1, to: 2, points: 5 }, qmom());
  expect(status).toBe("stalled");
  expect(failure.message).toMatch(/stalled at 1\.(5|4999).*nucleation.rate/);
  expect(points.slice(0, 2).map(({ parameter }) => parameter)).toEqual([1, 1.25]);
});

test("an empty range is refused, and a run can be cancelled", () => {
  expect(() => continueSteady(cubic, { from: 1, to: 1 })).toThrow(/^range.to: /);
  const signal = { aborted: false };
  const onProgress = () => Object.assign(signal, { aborted: true });
  expect(() => continueSteady(cubic, { from: 0, to: 1 }, qmom(), { signal, onProgress })).toThrow(/cancelled/);
});
