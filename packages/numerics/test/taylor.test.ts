import { expect, test } from "vitest";
import { type Expression, parseExpression as parse } from "../src";
import { compileExpression, seriesValue, TaylorTape, taylorExpression } from "../src/internal";
import { expectClose } from "./support";

const ORDER = 20;

/** The series of a formula along x = start + speed s, where the input g is the constant 1.7. */
function expand(formula, start, speed = 1) {
  const tape = new TaylorTape(ORDER);
  const [x, g] = [tape.input(), tape.input()];
  const series = taylorExpression(tape, typeof formula === "string" ? parse(formula) : formula, ["x"], () => g)(x);
  x.set([start, speed]);
  g[0] = 1.7;
  tape.beginStep();
  for (let k = 0; k <= ORDER; ) k = tape.evaluate(k) ? k + 1 : 0;
  return { series, switches: tape.switches, head: [...series.subarray(0, 4)].map((value) => value + 0) };
}

test.each([
  "(x^3 - 2 * x) / (1 + x^2) - x / 3",
  "exp(-x^2) * ln(x) + log10(2 + x)",
  "tanh(x^2) + erf(-x * x)",
  "sqrt(1 + x) + x^(2/3) + x^-1.37 + (-x)^-2",
  "x^x + 2^x + x^g",
  "abs(1 - 3 * x) + min(x, x^2, 5) + max(x, g) + if(x > 2, ln(-x), x) + (x != 3)",
])("the series of %s sums to its value nearby", (text) => {
  const { series } = expand(text, 0.8);
  const value = compileExpression(parse(text), ["x"]).bind(Float64Array.of(1.7));
  for (const s of [-0.1, 0, 0.1]) expectClose(seriesValue(series, ORDER, s), value(0.8 + s, 0), 1e-13);
});

test("high coefficients are exact", () => {
  const { series } = expand("ln(1 + x)", 0);
  for (let k = 1; k <= ORDER; k++) expectClose(series[k], (-1) ** (k + 1) / k, 1e-15);
});

test("a tie takes the branch that holds just afterwards", () => {
  expect(expand("abs(x)", 0, -2).head).toEqual([0, 2, 0, 0]);
  expect(expand("if(x^2 > 0, 5 + x, 7)", 0).head).toEqual([5, 1, 0, 0]);
  expect(expand("if(x >= 1, 5, 7)", 1, -1).head).toEqual([7, 0, 0, 0]);
  expect(expand("if(x, 5, 7)", 0, 0).head).toEqual([7, 0, 0, 0]);
  const { switches } = expand("if(x > 3, 1, 0)", 1);
  expect(switches.map(({ series, side }) => [series[0], series[1], side])).toEqual([[-2, 1, -1]]);
});

test("powers of zero have a series where one exists, and are NaN where none does", () => {
  expect(expand("max(x, 0)^g + max(x, 0)^1.5", -1).head).toEqual([0, 0, 0, 0]);
  expect(expand("(x + x^2)^(g + 0.3)", 0).head).toEqual([0, 0, 1, 2]);
  expect(expand("x^g", 0).head).toEqual([0, 0, NaN, NaN]);
});

test("a table follows its segment in either direction and bounds it with switches", () => {
  const table: Expression = { kind: "table", argument: parse("x"), knots: [0, 2, 2, 4], values: [1, 3, 10, 20] };
  expect(expand(table, 2).head).toEqual([10, 5, 0, 0]);
  expect(expand(table, 9).head).toEqual([20, 0, 0, 0]);
  const backwards = expand(table, 2, -1);
  expect(backwards.head).toEqual([3, -1, 0, 0]);
  expect(backwards.switches.map(({ series }) => series[0])).toEqual([2, 0]);
});

test("instances share what they have in common", () => {
  const tape = new TaylorTape(4);
  const [a, b, c, temperature] = Array.from({ length: 4 }, () => tape.input());
  const kernel = taylorExpression(tape, parse("exp(-1 / T) * (x^0.4 + y^0.4)"), ["x", "y"], () => temperature);
  expect(kernel(a, b)).toBe(kernel(b, a));
  kernel(a, c);
  const { length } = tape;
  kernel(b, c);
  expect(tape.length - length).toBe(2);
});

test("order by order, the tape integrates y' = 1 + y²", () => {
  const tape = new TaylorTape(ORDER);
  const y = tape.input();
  const f = tape.sum([tape.constant(1), tape.dot([y, y], [y, y])], [1, 0.5]);
  for (let step = 0; step < 10; step++) {
    tape.beginStep();
    for (let k = 0; k < ORDER; k++) {
      tape.evaluate(k);
      y[k + 1] = f[k] / (k + 1);
    }
    y[0] = seriesValue(y, ORDER, 0.1);
  }
  expectClose(y[0], Math.tan(1), 1e-14);
});
