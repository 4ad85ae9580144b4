import { lnGamma } from "@ostwald/numerics/internal";
import { expect, test } from "vitest";
import { momentsOf } from "../../src";
import { expectHonest, inLength, run } from "./support";

const errorIn = (value, exact) => Math.abs(value / exact - 1);

test.each([
  ["integral(if(x > 3.3, 1, 0))", Math.exp(-3.3)],
  ["integral(x^(2/3))", Math.exp(lnGamma(5 / 3))],
  ["integral(x^(-0.5))", Math.sqrt(Math.PI)],
  ["integral(exp(-((x - 2)/0.02)^2))", 0.02 * Math.sqrt(Math.PI) * Math.exp(-2 + 1e-4)],
  [(now) => now.integral(Math.sqrt), Math.sqrt(Math.PI) / 2],
])("the mesh resolves %s", (rate, exact) => {
  for (const distribution of [true, false]) {
    const problem = inLength({ initial: { density: "exp(-x)" }, states: { a: { initial: 0, rate } } }, 1);
    const solution = run(problem, { distribution, tolerance: 1e-4 });
    expectHonest(solution, errorIn(solution.final.states.a, exact), 1e-4);
  }
});

test.each([
  [{ growth: 1, removal: "5*(x > 4)*(x < 4.2)" }, 0, Math.exp(-1)],
  [{ growth: "1 - 0.9*(x > 4)*(x < 4.2)" }, 1, 9.2],
])("a single size does not leap over the window in %j", (processes, order, exact) => {
  const solution = run(inLength({ initial: { monodisperse: { size: 1 } }, ...processes }, 10));
  expectHonest(solution, errorIn(solution.final.moments[order], exact), 1e-3);
});

test.each([
  ["if((t - 1234.5)^2 < 0.04, 1, 0)", 0.4],
  ["(tanh((t - 1234.3)/0.001) - tanh((t - 1234.7)/0.001))/2", 0.4],
  ["(T < 318)*(T > 317)", 100],
  ["exp(-((T - 317.655)/0.2)^2)", 20 * Math.sqrt(Math.PI)],
])("nucleation in the window %s is not stepped over", (window, duration) => {
  const states = { T: { initial: 330, rate: -0.01 } };
  const problem = inLength({ growth: 1e-8, nucleation: { rate: `1e3 + 1e9*(${window})` }, states }, 3600);
  for (const distribution of [true, false]) {
    const solution = run(problem, { distribution });
    expectHonest(solution, errorIn(solution.final.moments[0], 3.6e6 + 1e9 * duration), 1e-3);
  }
});

test("a narrow density with smooth sides is found", () => {
  const density = "(tanh((x - 4.9)/0.001) - tanh((x - 5.1)/0.001))/2";
  expect(momentsOf({ density }, "length", 1)[0]).toBeCloseTo(0.2, 9);
});

test("growth that is over early in a very long run is not stepped over", () => {
  const solution = run(inLength({ initial: { monodisperse: { size: 1 } }, growth: "t^2*exp(-t)" }, 1e7));
  expectHonest(solution, errorIn(solution.final.moments[1], 3), 1e-3);
});

test("a law that acts on the far tail alone starts from an accurate tail", () => {
  const problem = inLength({ initial: { density: "exp(-x)" }, growth: "if(x > 18, x, 0)" }, 6);
  const solution = run(problem, { distribution: false });
  const tail = Math.exp(-18) * (18 ** 3 + 3 * 18 ** 2 + 6 * 18 + 6);
  expectHonest(solution, errorIn(solution.final.moments[3], 6 + tail * Math.expm1(18)), 1e-3);
});
