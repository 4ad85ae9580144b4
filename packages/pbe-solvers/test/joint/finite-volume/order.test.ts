import { expect, test } from "vitest";
import { auto, finiteVolume, solve } from "../../../src";
import { inTwo } from "../support";
import { bellBetween, errorAgainst } from "./support";

const time = { end: 1, outputs: [1] };
const seeds = { normal: { mean: [10, 12], sd: [1.5, 1.5] } };

function orderOf(problem, options, errorOf) {
  const [coarse, fine] = [100, 200].map((cells) =>
    errorOf(solve(inTwo({ time, ...problem }), finiteVolume({ ...options, grid: { to: 32, cells, ...options.grid } }))),
  );
  return Math.log2(coarse / fine);
}

const distance = (mean, sd) => (solution) => errorAgainst(solution, bellBetween(mean, sd));

test.each([
  ["van-leer", 1.8],
  ["mc", 1.8],
  ["minmod", 1.6],
  ["superbee", 1.5],
  ["lax-wendroff", 1.9],
  ["beam-warming", 1.9],
  ["fromm", 1.9],
  ["upwind", 0.85],
])("%s has at least the order %f where one size stretches and the other shrinks", (limiter, least) => {
  const stretch = Math.exp(0.5);
  const error = distance([10 * stretch, 9], [1.5 * stretch, 1.5]);
  expect(orderOf({ initial: seeds, growth: ["t*a", -3] }, { limiter }, error)).toBeGreaterThan(least);
});

test("a geometric grid has the second order", () => {
  const order = orderOf(
    { initial: seeds, growth: [6, 4] },
    { grid: { spacing: "geometric" } },
    distance([16, 16], [1.5, 1.5]),
  );
  expect(order).toBeGreaterThan(1.8);
});

test("where each rate depends on the other size, Strang has the second order and Godunov the first", () => {
  const problem = { initial: seeds, growth: ["16 - b", "a - 16"] };
  const [cos, sin] = [Math.cos(1), Math.sin(1)];
  const error = distance([16 - 6 * cos + 4 * sin, 16 - 6 * sin - 4 * cos], [1.5, 1.5]);
  expect(orderOf(problem, { splitting: "strang" }, error)).toBeGreaterThan(1.8);
  expect(orderOf(problem, { splitting: "godunov" }, error)).toBeCloseTo(1.1, 0);
});

test("dispersion with growth has the second order", () => {
  const problem = { initial: seeds, growth: [6, 4], dispersion: [1, "t"] };
  expect(orderOf(problem, {}, distance([16, 16], [Math.sqrt(4.25), Math.sqrt(3.25)]))).toBeGreaterThan(1.8);
});

test("a state that is coupled through an integral, with feed and removal, has the second order", () => {
  const problem = {
    initial: seeds,
    growth: ["5*c", "c*m10/m00"],
    removal: "c",
    feed: { rate: "2*t", distribution: seeds },
    states: { c: { initial: 1, rate: "-0.005*c*integral(a*b)" } },
  };
  const exact = solve(inTwo({ ...problem, time }), auto(), { tolerance: 1e-9 }).final;
  const error = ({ final }) =>
    Math.abs(final.states.c / exact.states.c - 1) + Math.abs(final.moments.m21 / exact.moments.m21 - 1);
  expect(orderOf(problem, {}, error)).toBeGreaterThan(1.7);
});
